import type { Standstill, Verdict } from '../rehearsal.js';
import type { Profile } from '../run/profiles.js';
import type { Outcome } from '../run/rehearsal-run.js';
import type { NodeLabel } from '../timeline.js';
import type { FatalFault } from './exploration.js';
import { describeDeviation, faultsOf, type Trial } from './trial.js';

/** The first trial that showed something, and the nodes of its rehearsal. */
export interface Witness {
  readonly trial: Trial;
  readonly profiles: readonly Profile[];
}

const isHang = ({ standstill, nodes }: Outcome): boolean => nodes[(standstill?.node.uid ?? 0) - 1]?.hangs ?? false;

/** What the rehearsals of a search have shown. Trials come smallest first, so the first to show a thing is kept. */
export class Findings {
  readonly verdicts: (Verdict & { witness?: Witness })[];
  readonly fatalFaults = new Map<string, FatalFault>();
  readonly fatalHangs = new Map<string, NodeLabel>();
  readonly endless = new Map<string, Standstill & Witness>();
  private readonly ticked = new Set<number>();

  constructor(private readonly baseline: Outcome) {
    this.verdicts = baseline.verdicts.map(({ expectation }) => ({ expectation, outcome: 'untested' }));
  }

  /** Whether it has a standstill or a broken expectation that is not known yet. */
  isNews({ standstill, verdicts }: Outcome): boolean {
    const path = standstill?.node.path;
    if (path !== undefined && !this.endless.has(path) && !this.fatalHangs.has(path)) return true;
    return verdicts.some(({ outcome }, i) => outcome === 'broken' && !this.verdicts[i].witness);
  }

  add(trial: Trial, outcome: Outcome): void {
    const { status, reason = '', standstill, verdicts, nodes } = outcome;
    const witness = (): Witness => ({ trial, profiles: nodes.map(({ profile }) => profile) });
    for (const { wasTicked, node } of nodes) if (wasTicked) this.ticked.add(node.uid);
    for (const [i, verdict] of verdicts.entries()) {
      if (this.verdicts[i].witness || verdict.outcome === 'untested') continue;
      this.verdicts[i] = verdict.outcome === 'broken' ? { ...verdict, witness: witness() } : verdict;
    }
    const [fault] = trial.length === 1 ? faultsOf(trial) : [];
    if (fault && status === 'FAILED' && this.baseline.status !== 'FAILED') {
      const node = fault.profile.label;
      if (!this.fatalFaults.has(node.path))
        this.fatalFaults.set(node.path, { node, cause: describeDeviation(fault), reason });
    }
    if (!standstill) return;
    const { node } = standstill;
    if (isHang(outcome)) this.fatalHangs.set(node.path, node);
    else if (!this.endless.has(node.path)) this.endless.set(node.path, { ...standstill, ...witness() });
  }

  /** The topmost of these nodes that no rehearsal has ticked. */
  neverReached(profiles: readonly Profile[]): NodeLabel[] {
    const wasTicked = (profile: Profile | undefined): boolean =>
      profile === undefined || this.ticked.has(profile.label.uid);
    return profiles.filter((profile) => !wasTicked(profile) && wasTicked(profile.parent)).map(({ label }) => label);
  }
}
