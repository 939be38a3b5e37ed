/** Poses in a YAML or JSON file, where the text shows mistakes that the values no longer do. */
import { type Diagnostic, InputError, warningAt } from '../text/diagnostic.js';
import type { ParsedYaml, YamlPath } from '../text/parse-yaml.js';
import { readFieldName } from './field-names.js';
import type { Pose } from './pose.js';
import { type Fields, isFields } from './pose-values.js';
import { readPoseFrom } from './read-pose.js';
import { mayQualify, passedOver, type Warn } from './stated-pose.js';

/**
 * The pose that stands at this path of a YAML file. Throws if the value is no pose, or could be another. With `warn`,
 * fields that cannot change the pose are passed over.
 */
export function readWrittenPose(value: unknown, parsed: ParsedYaml, path: YamlPath, warn?: Warn): Pose {
  refuseDecimalCommas(value, parsed, path);
  return readPoseFrom(warn ?? 'file', value);
}

/** `[1,5, 2,5]` is four numbers to YAML, and two to whoever typed it. */
function refuseDecimalCommas(value: unknown, parsed: ParsedYaml, path: YamlPath): void {
  if (isFields(value)) for (const key in value) refuseDecimalCommas(value[key], parsed, [...path, key]);
  if (!Array.isArray(value)) return;
  let [typed, end] = ['', ''];
  for (const index of value.keys()) {
    const { line, column } = parsed.positionOf([...path, index]);
    const text = parsed.textOf([...path, index]) ?? '?';
    typed += (`${line}:${column - 1}` === end ? ',' : ' ') + text;
    end = `${line}:${column + text.length}`;
  }
  const groups = typed.trim().split(' ');
  if (groups.length > 1 && typed.includes(',') && groups.every((group) => /^[+-]?\d+(,\d+)?$/.test(group))) {
    const advice = 'Write decimals with a point, and a space after every comma.';
    throw new Error(`[${groups.join(', ')}] may have decimal commas. ${advice}`);
  }
}

/**
 * The frame that the top of a file gives to all its poses. Besides the key that holds them it may have a version, a
 * name and notes.
 *
 * @throws InputError for any other key, which would go unheeded. With `warnings`, only for one such as a unit.
 */
export function frameForAll(
  { data, positionOf }: ParsedYaml,
  posesKey: string,
  warnings?: Diagnostic[],
): string | undefined {
  let frame: unknown;
  for (const [key, value] of Object.entries(data as Fields)) {
    const part = readFieldName(key)?.part;
    if (key === 'header' && isFields(value)) frame = value.frame_id;
    else if (part === 'frame') frame = value;
    else if (![posesKey, 'version'].includes(key) && part !== 'note' && part !== 'name' && part !== 'id') {
      const message = `"${key}" means nothing beside "${posesKey}". Remove it or, to have it passed over, call it "_${key}".`;
      const place = positionOf([key], 'key');
      if (!warnings || mayQualify(key)) throw InputError.at(place, 'unknown-key', message);
      warnings.push(warningAt(place, 'unknown-key', passedOver(key)));
    }
  }
  return typeof frame === 'string' ? frame : undefined;
}
