import { type Diagnostic, errorAt, warningAt } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { formatTimeOfDay } from '../time-of-day.js';
import { entriesInForce, type Rota, type RotaEntry, robotKey } from './rota.js';

const MOST_SUGGESTIONS = 20;

/**
 * Finds two robots on one charger, at any time of any day and across fleets. Warns of two on one parking place, and
 * of a parking place that nothing uses.
 */
export function checkRota(rota: Rota): Diagnostic[] {
  return [...clashes(rota), ...unusedParking(rota)].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

/** A first day has only a part of the assignments of later days, so one later day shows every clash. */
function clashes(rota: Rota): Diagnostic[] {
  const inForce = entriesInForce(rota, -1, true);
  const occupants = new Map(rota.entries.map(({ assignment }) => [assignment.waypoint, new Set<RotaEntry>()]));
  const at = (entry?: RotaEntry) => occupants.get(entry?.assignment.waypoint ?? '') ?? new Set<RotaEntry>();
  for (const entry of inForce.values()) at(entry).add(entry);
  const moments = new Map<number, RotaEntry[]>();
  for (const entry of rota.entries) if (!moments.get(entry.time)?.push(entry)) moments.set(entry.time, [entry]);

  const problems: Diagnostic[] = [];
  for (const entries of moments.values()) {
    // All of one moment's robots leave before any arrives, so that two may swap.
    for (const { assignment } of entries) {
      const left = inForce.get(robotKey(assignment));
      if (left) at(left).delete(left);
    }
    for (const entry of entries) {
      const [other] = at(entry);
      if (other) problems.push(describeClash(entry, other));
      at(entry).add(entry);
      inForce.set(robotKey(entry.assignment), entry);
    }
  }
  return problems;
}

function describeClash({ time, assignment, position }: RotaEntry, other: RotaEntry): Diagnostic {
  const { fleet, robot, waypoint, mode } = assignment;
  const holder = `"${other.assignment.robot}"${other.assignment.fleet === fleet ? '' : ` of "${other.assignment.fleet}"`}`;
  const since = `${formatTimeOfDay(other.time)}${other.time > time ? ' the day before' : ''}`;
  const message = `At ${formatTimeOfDay(time)} "${robot}" is sent to "${waypoint}", where ${holder} has been since ${since} (line ${other.position.line}). Send one of them elsewhere.`;
  return mode === 'charge'
    ? errorAt(position, 'charger-clash', message)
    : warningAt(position, 'parking-clash', message);
}

function unusedParking({ entries, parking }: Rota): Diagnostic[] {
  const used = new Set(entries.map(({ assignment }) => assignment.waypoint));
  const chargers = entries.filter(({ assignment }) => assignment.mode === 'charge').map((e) => e.assignment.waypoint);
  return parking
    .filter(({ waypoint }) => !used.has(waypoint))
    .map(({ waypoint, position }, index) => {
      const advice = didYouMean(waypoint, index < MOST_SUGGESTIONS ? new Set(chargers) : []);
      return warningAt(position, 'unused-parking', `No robot is ever sent to "${waypoint}".${advice}`);
    });
}
