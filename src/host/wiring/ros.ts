import type { Locations } from '../../mission/locations.js';
import type { Plugin } from '../../mission/plugin.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import { type NavigationOptions, navigation } from '../../navigation/plugin.js';
import { nav2Base } from '../../ros/navigation/nav2-base.js';
import type { RosNode } from '../../ros/ros-node.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { attributeOf, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { ActionError } from '../../tree/failure.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { type ArmsFile, armsPlugin } from './arms.js';
import { robotsNamedIn } from './simulation.js';

export { connectRos } from '../../ros/connect.js';
export { plansys2Performer } from '../../ros/planning/performer.js';

/** Before any mission runs, a type that is not installed or a wrong name is a mistake in what the user gave. */
export function asInputError(error: unknown): unknown {
  return error instanceof ActionError ? InputError.at({ file: 'ROS 2' }, error.code, error.message) : error;
}

/** Real robots, as a user describes them. */
export interface RosHardwareSettings {
  /** Each is `name`, which is its namespace too, or `name=namespace`. The first is the default one. */
  readonly robots?: readonly string[];
  /** The missions that are known to run. The robots that they name are added. */
  readonly definitions?: readonly TreeDefinition[];
  readonly locations?: Locations;
  readonly arms?: ArmsFile;
  readonly confirm?: NavigationOptions['confirm'];
}

/** What takes the place of a simulation's plugins. */
export interface RosHardware {
  readonly plugins: Plugin[];
  /** The default robot. */
  readonly base: MobileBase;
  /** Its namespace, relative to the node's. */
  readonly namespace: string;
}

/** The namespace of each robot, relative to the node's. With none named, one called `robot` shares the node's. */
function namespacesOf(ros: RosNode, { robots = [], definitions = [] }: RosHardwareSettings): Map<string, string> {
  const namespaces = new Map<string, string>();
  const ownNamespace = ros.name.split('/').at(-2);
  for (const robot of [...robots, ...definitions.flatMap(robotsNamedIn)]) {
    const [name, namespace = name === ownNamespace ? '' : name] = robot.split('=').map((part) => part.trim());
    if (namespaces.has(name)) continue;
    try {
      if (namespace && namespace !== '/') ros.resolve(namespace);
    } catch (error) {
      const advice = `Give its namespace, as in --robot ${name}=r1.`;
      throw InputError.at({ file: `robot ${name}` }, 'bad-name', `${messageOf(error)} ${advice}`);
    }
    namespaces.set(name, namespace);
  }
  return namespaces.size > 0 ? namespaces : new Map([['robot', '']]);
}

/** A base listens to this topic from its start, so that the first tick finds a reading. */
function batteryTopicOf({ definitions = [] }: RosHardwareSettings): string | undefined {
  return definitions
    .flatMap(({ trees }) => trees.flatMap(({ root }) => nodesOf(root)))
    .map((node) => attributeOf(node, 'battery_topic')?.value)
    .find((topic) => topic && referencedKey(topic, '') === undefined);
}

/** Navigation on Nav2, and the arms on their controllers. */
export async function rosHardware(ros: RosNode, settings: RosHardwareSettings = {}): Promise<RosHardware> {
  const { locations, confirm } = settings;
  const shared = {
    globalFrame: ros.parameter('global_frame', 'map'),
    baseFrame: ros.parameter('robot_base_frame', 'base_link'),
    odomTopic: ros.parameter('odom_topic', 'odom'),
    batteryTopic: ros.parameter('battery_topic', batteryTopicOf(settings) ?? 'battery_status'),
  };
  const namespaces = namespacesOf(ros, settings);
  const bases = new Map([...namespaces].map(([name, namespace]) => [name, nav2Base(ros, { ...shared, namespace })]));
  const [namespace] = namespaces.values();
  const [base] = bases.values();
  const baseOf = (name?: string) => (name === undefined ? base : bases.get(name));
  const robots = Object.fromEntries(bases);
  return {
    base,
    namespace,
    plugins: [navigation({ robots, locations, confirm }), await armsPlugin(settings.arms, { ros, baseOf })],
  };
}
