import { z } from 'zod';
import type { Pose } from '../../geometry/pose.js';
import { ANY_ORIENTATION, IDENTITY_ROTATION, isAnyOrientation } from '../../geometry/quaternion.js';
import type { ArmSetup } from '../../kinematics/arm/setup.js';
import type { SceneObstacle } from '../../kinematics/collision/checker.js';
import type { Mounting } from '../../kinematics/model/compose.js';
import type { JointLimits, JointPositions, Shape } from '../../kinematics/model/robot.js';
import { SHAPE_SIZES, shapeOf } from '../../kinematics/model/validate.js';
import { toolPoseType } from '../../kinematics/nodes/ports.js';
import { PackageFinder } from '../../platform/package-finder.js';
import { readText } from '../../platform/read-file.js';
import type { RosArmOptions } from '../../ros/arm/ros-arm.js';
import { messageOf, type Place } from '../../text/diagnostic.js';
import { parseYamlAs } from '../../text/read-yaml.js';
import { convert } from '../../tree/ports/port-type.js';
import { blaming } from './blaming.js';

/** What an arms file says: one robot, its arms, and what is around it. */
export interface ArmsDescription {
  placeOf(...path: (string | number)[]): Place;
  readonly urdf?: string;
  readonly srdf?: string;
  readonly jointLimits?: string;
  readonly args?: Readonly<Record<string, string>>;
  readonly packages?: Readonly<Record<string, string>>;
  readonly attach?: readonly (Mounting & { readonly urdf: string; readonly args?: ArmsDescription['args'] })[];
  readonly allowedCollisions: ArmSetup['allowedCollisions'];
  readonly clearance?: number;
  readonly limits?: Readonly<Record<string, Partial<JointLimits>>>;
  readonly shapes?: Readonly<Record<string, readonly Shape[]>>;
  /** The mobile robot that carries it. */
  readonly rides?: string;
  /** Its root link's pose: on that robot, or else in the map. */
  readonly mount?: Pose;
  readonly start?: JointPositions;
  readonly arms: Readonly<
    Record<string, Partial<Omit<ArmSetup, 'driver'>> & { readonly group?: string; readonly ros: RosArmOptions }>
  >;
  readonly obstacles?: readonly SceneObstacle[];
}

const VERSION = 1;
const MAX_BYTES = 4_000_000;

/** Any text or list that a pose port takes. A position alone is upright. */
const pose = z.unknown().transform((value, context) => {
  try {
    const { position, orientation = ANY_ORIENTATION } = convert(toolPoseType, value ?? '');
    return { position, orientation: isAnyOrientation(orientation) ? IDENTITY_ROTATION : orientation };
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});

const shape = z
  .strictObject({
    shape: z.enum(['box', 'sphere', 'cylinder', 'capsule']),
    size: z.union([z.array(z.number()), z.number()]),
    pose: pose.optional(),
  })
  .transform(({ shape: type, size, pose }, context): Shape => {
    const solid = shapeOf(type, [size].flat());
    if (solid) return { ...solid, pose };
    const message = `The size of a ${type} is [${SHAPE_SIZES[type].join(', ')}], none of them negative.`;
    context.addIssue({ code: 'custom', path: ['size'], message });
    return z.NEVER;
  });

const named = <T extends z.ZodType>(value: T) => z.record(z.string(), value);
const optionalNumber = z.number().optional();
const optionalText = z.string().optional();

const arm = z.strictObject({
  group: optionalText,
  base: optionalText,
  tip: optionalText,
  tool: pose.optional(),
  gripper: z.strictObject({ joint: z.string(), open: optionalNumber, closed: optionalNumber }).optional(),
  postures: named(z.union([z.array(z.number()), named(z.number())])).optional(),
  ros: z
    .strictObject({
      trajectory_action: optionalText,
      gripper_action: optionalText,
      joint_states: optionalText,
      robot_description: optionalText,
    })
    .optional(),
});

const schema = z.strictObject({
  version: z.int().min(1).optional(),
  urdf: optionalText,
  srdf: optionalText,
  joint_limits: optionalText,
  args: named(z.string()).optional(),
  packages: named(z.string()).default({}),
  attach: z
    .array(
      z.strictObject({
        urdf: z.string(),
        args: named(z.string()).optional(),
        link: z.string(),
        pose: pose.optional(),
        prefix: optionalText,
      }),
    )
    .default([]),
  limits: named(
    z.strictObject({
      lower: optionalNumber,
      upper: optionalNumber,
      velocity: optionalNumber,
      acceleration: optionalNumber,
    }),
  ).optional(),
  shapes: named(z.array(shape)).optional(),
  allowed_collisions: z.array(z.tuple([z.string(), z.string()])).optional(),
  clearance: z.number().min(1e-5).optional(),
  rides: optionalText,
  mount: pose.optional(),
  start: named(z.number()).optional(),
  arms: named(arm).default({}),
  obstacles: named(shape).default({}),
});

/** @throws InputError with the line of each fault. */
export async function readArmsFile(file: string): Promise<ArmsDescription> {
  const { data, positionOf } = parseYamlAs(readText(file, { maxBytes: MAX_BYTES }), schema, { file, version: VERSION });
  const beside = (path: string): string => new PackageFinder().resolve(path, file);
  const packages = Object.fromEntries(Object.entries(data.packages).map(([name, folder]) => [name, beside(folder)]));
  const finder = new PackageFinder(packages);
  const locate = (address: string, ...path: (string | number)[]): string =>
    blaming(positionOf(path), () => finder.resolve(address, file));
  const arms = Object.entries(data.arms).map(([name, { ros = {}, ...setup }]) => {
    const topics = { jointStates: ros.joint_states, robotDescription: ros.robot_description };
    const actions = { trajectoryAction: ros.trajectory_action, gripperAction: ros.gripper_action };
    return [name, { ...setup, ros: { ...topics, ...actions } }];
  });
  return {
    ...data,
    placeOf: (...path) => positionOf(path),
    urdf: data.urdf && locate(data.urdf, 'urdf'),
    srdf: data.srdf && locate(data.srdf, 'srdf'),
    jointLimits: data.joint_limits && locate(data.joint_limits, 'joint_limits'),
    packages,
    attach: data.attach.map((part, index) => ({ ...part, urdf: locate(part.urdf, 'attach', index) })),
    allowedCollisions: data.allowed_collisions,
    arms: Object.fromEntries(arms),
    obstacles: Object.entries(data.obstacles).map(([name, solid]) => ({ ...solid, name })),
  };
}
