import type { SourcePosition } from '../../text/diagnostic.js';

/** A charger rota: a cycle of 24 hours, in which each entry holds until the robot's next one. */
export interface Rota {
  readonly file: string;
  /** Their names, in the file's order. */
  readonly fleets: readonly string[];
  /** @internal In the order of time. */
  readonly entries: readonly RotaEntry[];
  /** @internal */
  readonly parking: readonly { readonly waypoint: string; readonly position: SourcePosition }[];
}

/** Where one robot is to be. At a `parking` waypoint it waits; anywhere else it charges. */
export interface ChargerAssignment {
  readonly fleet: string;
  readonly robot: string;
  readonly waypoint: string;
  readonly mode: 'charge' | 'wait';
}

export interface RotaEntry {
  /** Milliseconds since midnight. */
  readonly time: number;
  readonly assignment: ChargerAssignment;
  readonly position: SourcePosition;
}

export const robotKey = ({ fleet, robot }: ChargerAssignment): string => JSON.stringify([fleet, robot]);

/** @internal The entry in force for each robot, by replaying from 00:00. With `carryOver`, the day before is replayed first. */
export function entriesInForce({ entries }: Rota, time: number, carryOver: boolean): Map<string, RotaEntry> {
  const replayed = [...(carryOver ? entries : []), ...entries.filter((entry) => entry.time <= time)];
  return new Map(replayed.map((entry) => [robotKey(entry.assignment), entry]));
}
