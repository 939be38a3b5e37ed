import { type Diagnostic, errorAt, InputError, messageOf } from '../../text/diagnostic.js';
import { parseYaml } from '../../text/parse-yaml.js';
import { hasEnoughProblems, throwProblems } from '../../text/problems.js';
import type { Pose } from '../pose.js';
import { isFields } from '../pose-values.js';
import { inFrame } from '../read-pose.js';
import { frameForAll, readWrittenPose } from '../written-pose.js';
import { readCsv, type WrittenWaypoint } from './read-csv.js';

const LIST_KEYS = ['waypoints', 'poses', 'goals'];
const COMMENT_LINE = /^[ \t]*\/\/.*/gm;

/** The waypoints of a text in JSON or YAML, or of a table. Its content tells which. Throws an InputError. */
export function parseWaypoints(source: string, { file }: { readonly file: string }): Pose[] {
  const text = source.replace(COMMENT_LINE, '');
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
  for (const [index, { read, place }] of written.entries()) {
    try {
      waypoints.push(read());
    } catch (error) {
      problems.push(errorAt(place, 'bad-pose', `Waypoint ${index + 1}: ${messageOf(error)}`));
      if (hasEnoughProblems(problems)) break;
    }
  }
  throwProblems(problems);
  return waypoints;
}

/** A list of poses, at the top or under one key. There they may also stand by name, in the order of the file. */
function readList(text: string, file: string): WrittenWaypoint[] {
  const parsed = parseYaml(text, file);
  const { data } = parsed;
  const key = isFields(data) ? LIST_KEYS.find((name) => Object.hasOwn(data, name)) : undefined;
  if (!key && !Array.isArray(data)) {
    const message = 'This is not a waypoint file. Write a list of poses, each with a position and an orientation.';
    throw InputError.at({ file }, 'no-waypoints', message);
  }
  const list: unknown = key ? Reflect.get(Object(data), key) : data;
  const frame = key && frameForAll(parsed, key);
  const isNamed = isFields(list);
  const waypoints = Object.entries(isNamed || Array.isArray(list) ? list : []).map(([name, value]) => {
    const path = key ? [key, name] : [name];
    const read = (): Pose => {
      const pose = inFrame(readWrittenPose(isNamed ? fromRviz(value) : value, parsed, path), frame);
      return isNamed ? { name, ...pose } : pose;
    };
    return { read, place: parsed.positionOf(path, isNamed ? 'key' : 'value') };
  });
  // An object lists the names that are numbers first.
  return isNamed ? waypoints.sort(({ place: a }, { place: b }) => a.line - b.line || a.column - b.column) : waypoints;
}

/** Nav2's panel in RViz saves a position as `pose`, and its quaternion with w first. */
function fromRviz(value: unknown): unknown {
  if (!isFields(value) || !Array.isArray(value.pose) || !Array.isArray(value.orientation)) return value;
  const { pose, orientation, ...rest } = value;
  return { ...rest, position: pose, orientation: [...orientation.slice(1), orientation[0]] };
}
