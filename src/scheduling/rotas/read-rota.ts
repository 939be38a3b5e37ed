import { z } from 'zod';
import { readText } from '../../platform/read-file.js';
import { type Diagnostic, errorAt } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import { closest } from '../../text/suggest.js';
import { formatTimeOfDay, notATimeOfDay, parseTimeOfDay } from '../time-of-day.js';
import type { Rota, RotaEntry } from './rota.js';

export const MAX_ROTA_BYTES = 4_000_000;

const name = z.string().trim().min(1);
const fleetSchema = z.record(z.string(), z.record(name, name).nullable()).nullable();
const schema = z
  .object({ parking: z.union([z.array(name), name]).nullish() })
  .catchall(z.union([fleetSchema, z.array(z.unknown())]));

/**
 * Reads a charger rota in the YAML of Open-RMF. Times need no quotes and no leading zero.
 *
 * @throws InputError if the text is not a rota.
 */
export function parseRota(text: string, { file = 'rota' }: { readonly file?: string } = {}): Rota {
  const { data, positionOf } = parseYamlAs(text, schema, { file });
  const { parking: listed, ...fleets } = data;
  const parking = [listed ?? []]
    .flat()
    .map((waypoint, index) => ({ waypoint, position: positionOf(['parking', index]) }));
  const waiting = new Set(parking.map(({ waypoint }) => waypoint));
  const problems: Diagnostic[] = [];
  const entries: RotaEntry[] = [];
  for (const [fleet, timetable] of Object.entries(fleets)) {
    if (Array.isArray(timetable)) {
      const advice = closest(fleet, ['parking']) ? 'Did you mean "parking"?' : 'Write each time as a key, without "-".';
      problems.push(errorAt(positionOf([fleet], 'key'), 'bad-value', `The fleet "${fleet}" is a list. ${advice}`));
      continue;
    }
    const lines = new Map<number, number>();
    for (const [typed, robots] of Object.entries(timetable ?? {})) {
      const at = positionOf([fleet, typed], 'key');
      const time = parseTimeOfDay(typed);
      if (time === undefined) problems.push(errorAt(at, 'bad-time', notATimeOfDay(typed)));
      else if (lines.has(time)) {
        const message = `${formatTimeOfDay(time)} is already on line ${lines.get(time)}. Join the two entries.`;
        problems.push(errorAt(at, 'duplicate-key', message));
      } else {
        lines.set(time, at.line);
        for (const [robot, waypoint] of Object.entries(robots ?? {})) {
          const assignment = { fleet, robot, waypoint, mode: waiting.has(waypoint) ? 'wait' : 'charge' } as const;
          entries.push({ time, assignment, position: positionOf([fleet, typed, robot]) });
        }
      }
    }
  }
  throwProblems(problems);
  return { file, fleets: Object.keys(fleets), entries: entries.sort((a, b) => a.time - b.time), parking };
}

/**
 * Reads a charger rota from a file.
 *
 * @throws InputError if it cannot be read, or is not a rota.
 */
export async function readRota(path: string): Promise<Rota> {
  return parseRota(readText(path, { maxBytes: MAX_ROTA_BYTES }), { file: path });
}
