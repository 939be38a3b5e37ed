import { NO_DURATION, type TickRange, tickRange } from './duration.js';
import { addScaled, unknown } from './linear.js';
import type { Network } from './network.js';
import type { Step } from './step.js';
import { type Action, type DurationLimit, TICKS_PER_UNIT } from './task.js';
import type { Moment, Valuation } from './valuation.js';

/** Gives the steps of a partial plan their points in its network, and keeps their durations within their limits. */
export class StepTimes {
  /** `inTime` is told whether each new edge left the network consistent, and passes that on. */
  constructor(
    private readonly network: Network,
    private readonly valuation: Valuation,
    private readonly dependsOnTime: boolean,
    private readonly inTime: (consistent: boolean) => boolean,
  ) {}

  /** A new step of the action, confined to its windows. Undefined if no duration fits. */
  add(action: Action): Step | undefined {
    const start = this.network.addPoint();
    let step: Step = { action, start, end: start, duration: 0 };
    if (action.end) {
      const end = this.network.addPoint();
      const moment = { time: this.dependsOnTime ? unknown(start) : 0, duration: Number.NaN };
      const { least, most } = this.#ticks(action.start.limits, moment);
      const fixed = least === 0 ? NO_DURATION : least / TICKS_PER_UNIT;
      step = { action, start, end, duration: least === most ? fixed : unknown(end) };
      if (!this.limit(step, action.start.limits, moment)) return undefined;
    }
    for (const { covers, spans } of action.windows) {
      this.network.confine(covers === 'end' ? step.end : start, covers === 'start' ? start : step.end, spans);
    }
    return step;
  }

  /** Keeps a step's duration within limits: by edges where they are numbers, and by rows where they depend on time. */
  limit({ start, end, duration }: Step, limits: readonly DurationLimit[], moment: Moment): boolean {
    const { least, most } = this.#ticks(limits, moment);
    if (least > most) return false;
    if (!this.inTime(this.network.order(start, end, Math.max(1, least)))) return false;
    if (most < Infinity && !this.inTime(this.network.order(end, start, -Math.max(1, most)))) return false;
    return limits.every(({ comparator, value }) => {
      const bound = this.valuation.evaluate(value, moment);
      if (typeof bound === 'number') return true;
      const excess = addScaled(duration, -1, bound);
      const longEnough = comparator === '<=' || this.valuation.demand(excess, -NO_DURATION);
      return longEnough && (comparator === '>=' || this.valuation.demand(addScaled(0, -1, excess), -NO_DURATION));
    });
  }

  #ticks(limits: readonly DurationLimit[], moment: Moment): TickRange {
    return tickRange(limits, (quantity) => {
      const value = this.valuation.evaluate(quantity, moment);
      return typeof value === 'number' ? value : undefined;
    });
  }
}
