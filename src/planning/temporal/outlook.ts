import { NOISE, substitute } from './formula.js';
import { DURATION } from './linear.js';
import type { PartialPlan } from './partial-plan.js';
import type { NumericProposition } from './relaxation.js';
import type { Schedule } from './schedule.js';
import type { Variable } from './task.js';

/** The range of each tracked fluent after a partial plan, over all its schedules. */
export class Outlook {
  readonly fluents: readonly Variable[];
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** Whether any of them depends on the schedule. */
  uncertain = false;

  constructor(
    readonly plan: PartialPlan,
    private readonly schedule: Schedule,
  ) {
    const { isFluent, tracked } = plan.task;
    this.fluents = [...isFluent.keys()].filter((variable) => isFluent[variable] && tracked[variable]);
    this.least = new Float64Array(isFluent.length);
    this.most = new Float64Array(isFluent.length);
  }

  /** To be called when the plan has changed. */
  update(): void {
    const { values, slopes } = this.plan.valuation;
    this.uncertain = false;
    for (const variable of this.fluents) {
      const value = values[variable];
      if (typeof value === 'number' && slopes[variable] === 0) this.least[variable] = this.most[variable] = value;
      else {
        [this.least[variable], this.most[variable]] = this.schedule.rangeOf(variable);
        this.uncertain = true;
      }
    }
  }

  /** Whether a running step changes the fluent continuously. */
  isFlowing(fluent: Variable): boolean {
    return this.plan.running.some(({ action }) => action.flows.some(({ variable }) => variable === fluent));
  }

  /** How far a bound is from holding at best: 0 if it may hold now, and 1 if the distance is not known. */
  deficit({ linear, fluents, excess, margin }: NumericProposition): number {
    if (this.plan.running.length > 0 && fluents.some((fluent) => this.isFlowing(fluent))) return 0;
    let best = linear?.constant ?? 0;
    if (linear && !linear.weights.has(DURATION)) {
      for (const [fluent, weight] of linear.weights)
        best += weight * (weight > 0 ? this.most[fluent] : this.least[fluent]);
    } else {
      if (fluents.some((fluent) => this.least[fluent] < this.most[fluent])) return 0;
      const value = substitute(excess, (leaf) => (leaf.kind === 'fluent' ? this.most[leaf.variable] : leaf));
      if (typeof value !== 'number') return 0;
      best = value;
    }
    const slack = this.uncertain ? 1e-6 : NOISE;
    return best >= margin - slack ? 0 : margin - best || 1;
  }
}
