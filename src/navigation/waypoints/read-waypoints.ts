import type { Pose } from '../../geometry/pose.js';
import { readPose } from '../../geometry/read-pose.js';
import { readText } from '../../platform/read-file.js';
import { type Diagnostic, errorAt, InputError, messageOf } from '../../text/diagnostic.js';
import { parseYaml } from '../../text/parse-yaml.js';
import { hasEnoughProblems, throwProblems } from '../../text/problems.js';
import { readCsv, type WrittenWaypoint } from './read-csv.js';

const MOST_BYTES = 4_000_000;
const COMMENT_LINE = /^[ \t]*\/\/.*/gm;

/** Reads a waypoint file: JSON or YAML, or a table. Its content tells which. */
export function readWaypointsSync(file: string): Pose[] {
  const text = readText(file, { maxBytes: MOST_BYTES }).replace(COMMENT_LINE, '');
  const lines = text.split('\n');
  const fence = lines.findIndex((line) => line.startsWith('```'));
  if (fence >= 0) {
    throw InputError.at({ file, line: fence + 1 }, 'bad-row', 'This is a Markdown code fence. Remove its lines.');
  }
  const firstLine = lines.find((line) => !/^\s*(#|$)/.test(line)) ?? '';
  const isTable = !/^\s*([[{]|-(\s|--|$)|\w+:)/.test(firstLine);
  const written = isTable ? readCsv(text, file) : readList(text, file);
  if (written.length === 0) throw InputError.at({ file }, 'no-waypoints', 'The file holds no waypoints. Add some.');

  const waypoints: Pose[] = [];
  const problems: Diagnostic[] = [];
  for (const [index, { value, place }] of written.entries()) {
    try {
      waypoints.push(readPose(value));
    } catch (error) {
      problems.push(errorAt(place, 'bad-pose', `Waypoint ${index + 1}: ${messageOf(error)}`));
      if (hasEnoughProblems(problems)) break;
    }
  }
  throwProblems(problems);
  return waypoints;
}

/** A list of poses, at the top or under one key. Nav2's panel in RViz saves them by name, with w first. */
function readList(text: string, file: string): WrittenWaypoint[] {
  const { data, positionOf } = parseYaml(text, file);
  const key = ['waypoints', 'poses', 'goals'].find((name) => Object.hasOwn(Object(data), name));
  const list: unknown = key ? Reflect.get(Object(data), key) : data;
  const placeOf = (item: PropertyKey) => positionOf(key ? [key, item] : [item]);
  if (Array.isArray(list)) return list.map((value, index) => ({ value, place: placeOf(index) }));
  if (!key) {
    const message = 'This is not a waypoint file. Write a list of poses, each with a position and an orientation.';
    throw InputError.at({ file }, 'no-waypoints', message);
  }
  return Object.entries<Record<string, unknown> | null>(Object(list)).map(([name, value]) => {
    const place = placeOf(name);
    if (!Array.isArray(value?.pose) || !Array.isArray(value.orientation)) return { value, place };
    const [w, ...xyz] = value.orientation;
    return { value: { name, position: value.pose, orientation: [...xyz, w] }, place };
  });
}
