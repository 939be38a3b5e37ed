import { hasEnded, type MissionSummary } from '../../protocol.js';

/** Which mission is on view while none is named in the address. */
export interface Following {
  readonly id: string | undefined;
  /** Whether the person has used its view. It then stays while it runs, and until another begins. */
  readonly isHeld: boolean;
  /** The missions that were under way at the last look. */
  readonly begun: readonly string[];
}

export const NOT_FOLLOWING: Following = { id: undefined, isHeld: false, begun: [] };

/** Moves on to a mission that has just begun, and from one that has ended to one that runs. A pause moves nothing. */
export function follow(before: Following, missions: readonly MissionSummary[]): Following {
  const begun = missions.filter((each) => !hasEnded(each) && each.status !== 'QUEUED').map(({ id }) => id);
  const fresh = begun.findLast((id) => !before.begun.includes(id));
  const shown = missions.find(({ id }) => id === before.id)?.id;
  const runs = shown !== undefined && begun.includes(shown);
  const stays = before.isHeld ? runs || (shown !== undefined && !fresh) : runs && !fresh;
  if (stays) return { ...before, begun };
  return { id: fresh ?? begun.at(-1) ?? missions[0]?.id, isHeld: false, begun };
}
