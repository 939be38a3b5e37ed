import { nav2Base } from '../../ros/navigation/nav2-base.js';
import type { RosNode } from '../../ros/ros-node.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { attributeOf, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { Robots } from '../assembly/plugin-maker.js';
import type { ExecutorSettings } from '../executor-settings.js';

/** The namespace of each robot, relative to the node's. One called `robot`, as the only one is by default, shares it. */
function namespacesOf(ros: RosNode, { robots = {} }: ExecutorSettings): Map<string, string> {
  const namespaces = new Map<string, string>();
  const ownNamespace = ros.name.split('/').at(-2);
  for (const [name, { namespace = name === ownNamespace || name === 'robot' ? '' : name }] of Object.entries(robots)) {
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
function batteryTopicOf(missions: readonly TreeDefinition[]): string | undefined {
  return missions
    .flatMap(({ trees }) => trees.flatMap(({ root }) => nodesOf(root)))
    .map((node) => attributeOf(node, 'battery_topic')?.value)
    .find((topic) => topic && referencedKey(topic, '') === undefined);
}

/** Gives a function that makes the bases of robots on Nav2. `missions` are those that are known to run. */
export function realRobots(
  ros: RosNode,
  settings: ExecutorSettings,
  missions: readonly TreeDefinition[],
): () => Robots {
  const shared = {
    release: settings.nav2,
    globalFrame: ros.parameter('global_frame', 'map'),
    baseFrame: ros.parameter('robot_base_frame', 'base_link'),
    odomTopic: ros.parameter('odom_topic', 'odom'),
    batteryTopic: ros.parameter('battery_topic', batteryTopicOf(missions) ?? 'battery_status'),
  };
  const namespaces = [...namespacesOf(ros, settings)];
  return () => ({
    bases: new Map(namespaces.map(([name, namespace]) => [name, nav2Base(ros, { ...shared, namespace })])),
    namespace: namespaces[0][1],
  });
}
