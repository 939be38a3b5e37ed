import { z } from 'zod';
import { parsePose } from '../geometry/read-pose.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import { parseYamlAs } from '../text/read-yaml.js';
import { closest } from '../text/suggest.js';
import { PoseDatabase, SECTIONS } from './database.js';
import { isRecord } from './json-port.js';

function readAs<T>(read: (value: unknown) => T) {
  return z.unknown().transform((value, context) => {
    try {
      return read(value);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
      return z.NEVER;
    }
  });
}

const section = (entry: z.ZodType) => z.record(z.string(), entry).nullish();
const pose = readAs((value) => parsePose(value));
const joints = z.union([z.array(z.number()), z.record(z.string(), z.number())]);

const schema = z.looseObject({
  version: z.number().optional(),
  locations: section(pose),
  waypoints: section(z.array(pose).min(1)),
  gripper_poses: section(pose),
  arm_gripper_poses: section(pose),
  joint_poses: section(joints),
  arm_joint_poses: section(joints),
  trajectories: section(z.array(joints).min(1)),
});

/**
 * Reads a database from YAML or JSON, such as GT-RAIL's `data.yaml`. Sections of other names are kept as they are.
 *
 * @throws InputError with the line of each mistake.
 */
export function parseDatabase(text: string, { file = 'data.yaml' }: { readonly file?: string } = {}): PoseDatabase {
  const { data, positionOf } = parseYamlAs(text, schema.nullable(), { file, version: 1 });
  const { arm_gripper_poses, arm_joint_poses, ...rest } = data ?? ({} as z.output<typeof schema>);
  for (const key of Object.keys(rest)) {
    const meant = key in schema.shape ? undefined : closest(key, SECTIONS);
    if (meant && !(meant in rest)) {
      throw InputError.at(
        positionOf([key], 'key'),
        'unknown-key',
        `There is no section "${key}". Did you mean "${meant}"?`,
      );
    }
  }
  const sections = Object.entries(rest).filter((entry): entry is [string, Record<string, unknown>] =>
    isRecord(entry[1]),
  );
  return new PoseDatabase({
    ...Object.fromEntries(sections),
    gripper_poses: { ...arm_gripper_poses, ...rest.gripper_poses },
    joint_poses: { ...arm_joint_poses, ...rest.joint_poses },
  });
}
