import { type Point, planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { condition } from '../../tree/define/condition.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Fleet } from './fleet.js';
import { beginsWatch } from './freshness.js';
import { FRAME_PORTS } from './ports.js';

export const NO_POSE = ['no-pose', "The robot's pose is not known."] as const;
const NO_BATTERY = ['no-data', 'There is no recent reading of the battery.'] as const;

interface PoseInputs {
  readonly robot: string;
  readonly global_frame?: string;
  readonly robot_base_frame?: string;
}

function poseOf(fleet: Fleet, inputs: PoseInputs, globalFrame = inputs.global_frame): Pose | undefined {
  return fleet.get(inputs.robot).base.pose({ globalFrame, baseFrame: inputs.robot_base_frame });
}

export function positionOf(fleet: Fleet, inputs: PoseInputs, frame?: string): Point | undefined {
  return poseOf(fleet, inputs, frame)?.position;
}

export function getCurrentPose(fleet: Fleet): NodeType {
  return syncAction('GetCurrentPose', {
    description: 'Writes where the robot is.',
    ports: { current_pose: output(poseType(), { description: "The robot's pose." }), ...fleet.port, ...FRAME_PORTS },
    pure: true,
    run(inputs, context) {
      const pose = poseOf(fleet, inputs);
      return pose ? { current_pose: pose } : context.fail(...NO_POSE);
    },
  });
}

export function goalReached(fleet: Fleet): NodeType {
  return condition('GoalReached', {
    description: 'Whether the robot is near the goal, whatever its heading.',
    ports: {
      goal: input(poseType(fleet.locations), { key: 'goal', description: "A pose, or a location's name." }),
      tolerance: input.number({
        default: 0.25,
        min: 0,
        description: "In metres; Nav2's parameter `goal_reached_tol`.",
      }),
      ...fleet.port,
      ...FRAME_PORTS,
    },
    test(inputs, context) {
      const here = positionOf(fleet, inputs, inputs.goal.frame);
      return here ? planarDistance(here, inputs.goal.position) <= inputs.tolerance : context.fail(...NO_POSE);
    },
  });
}

export function distanceTraveled(fleet: Fleet): NodeType {
  return condition('DistanceTraveled', {
    description:
      'False when it starts, then true once each time the robot has got that far from where it last was true.',
    ports: {
      distance: input.number({ default: 1, min: 0, description: 'In metres, in a straight line.' }),
      ...fleet.port,
      ...FRAME_PORTS,
    },
    state: (): { from?: Point } => ({}),
    test(inputs, context) {
      const here = positionOf(fleet, inputs);
      if (!here) return context.fail(...NO_POSE);
      const from = beginsWatch(context) ? undefined : context.state.from;
      if (from && planarDistance(from, here) < inputs.distance) return false;
      context.state.from = here;
      return from !== undefined;
    },
  });
}

const battery_topic = input.string({ optional: true, description: 'By default `battery_status`.' });

/** With no reading it is true: a dead sensor must not read as "all is well". */
export function isBatteryLow(fleet: Fleet): NodeType {
  return condition('IsBatteryLow', {
    description: 'Whether the battery is at or below a level. With no recent reading it warns and is true.',
    ports: {
      min_battery: input.number({
        default: 0,
        description:
          'From 0 to 1, or volts. One above 1 is compared with the number that the driver gives, as in Nav2.',
      }),
      is_voltage: input.boolean({ default: false, description: 'Whether `min_battery` is in volts.' }),
      battery_topic,
      ...fleet.port,
    },
    state: () => ({ hasWarned: false }),
    test(inputs, context) {
      const reading = fleet.get(inputs.robot).base.battery?.(inputs.battery_topic);
      if (!reading && !context.state.hasWarned) context.log('warning', `${NO_BATTERY[1]} It counts as low.`);
      context.state.hasWarned = !reading;
      if (!reading) return true;
      const { level, voltage, percentage = 100 * level } = reading;
      return (inputs.is_voltage ? voltage : inputs.min_battery > 1 ? percentage : level) <= inputs.min_battery;
    },
  });
}

export function isBatteryCharging(fleet: Fleet): NodeType {
  return condition('IsBatteryCharging', {
    description: 'Whether the battery is being charged.',
    ports: { battery_topic, ...fleet.port },
    test: (inputs, context) =>
      fleet.get(inputs.robot).base.battery?.(inputs.battery_topic)?.charging ?? context.fail(...NO_BATTERY),
  });
}
