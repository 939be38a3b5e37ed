import type { Profile } from '../run/profiles.js';
import type { Fault } from '../scenario/scenario.js';
import { formatTime } from '../time.js';

/** A fault that the search has put on one node. */
export interface PlacedFault extends Fault {
  readonly profile: Profile;
}

/** One way in which a rehearsal departs from its scenario: a fault, or a cancel at a time. */
export type Deviation = PlacedFault | number;

/** The deviations of one rehearsal, in the order in which they come. */
export type Trial = readonly Deviation[];

export const faultsOf = (trial: Trial): PlacedFault[] => trial.filter((each) => typeof each !== 'number');

export const cancelOf = (trial: Trial): number | undefined => trial.find((each) => typeof each === 'number');

/** Such as "Grasp fails at call 2". */
export function describeDeviation(deviation: Deviation): string {
  if (typeof deviation === 'number') return `a cancel at ${formatTime(deviation)}`;
  const { profile, result, at, call, lasting } = deviation;
  const asAction = result === 'hang' ? 'hangs' : result === 'failure' ? 'fails' : 'succeeds';
  const what = profile.isCondition ? `is ${result === 'success'}` : asAction;
  const when = at > 0 ? formatTime(at) : call > 1 ? `call ${call}` : undefined;
  if (lasting) return `${profile.label.path} ${what} ${when ? `from ${when} on` : 'every time'}`;
  return `${profile.label.path} ${what}${when ? ` at ${when}` : ''}`;
}
