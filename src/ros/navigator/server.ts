import type { Executor } from '../../mission/executor.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { Closable } from '../closable.js';
import type { MissionServer } from '../missions/intake.js';
import type { RosNode } from '../ros-node.js';
import { DEFAULT_KEYS, type NavigatorKeys, THROUGH_POSES, TO_POSE } from './goal-kinds.js';
import { Navigator } from './navigator.js';

/** How to serve Nav2's goals. */
export interface NavigatorServerOptions {
  /** The tree that drives to `{goal}`, such as Nav2's default one. */
  readonly tree?: TreeDefinition;
  /** The tree that drives through `{goals}`. With one, `navigate_through_poses` is served too. */
  readonly throughPosesTree?: TreeDefinition;
  /** The robot that they drive, whose pose goes into the feedback. */
  readonly base: MobileBase;
  /** `navigate_to_pose` by default. The other action and the topics are in the same namespace. */
  readonly server?: string;
  /** Whether it takes goals from the start, as it does by default. */
  readonly active?: boolean;
  /** @internal Gives the tree that a goal's `behavior_tree` names, or throws. Without it, only the two above can be named. */
  readonly findTree?: (name: string) => Promise<TreeDefinition>;
  /** @internal Has `findTree` read the default trees anew for each goal. */
  readonly alwaysReload?: boolean;
  /** @internal */
  readonly keys?: Partial<NavigatorKeys>;
}

/**
 * The plugin that takes the place of Nav2's bt_navigator: it serves `navigate_to_pose`, listens to `goal_pose` and
 * publishes `behavior_tree_log`. Each goal is a command of the executor.
 */
export function navigatorServer(ros: RosNode, options: NavigatorServerOptions): MissionServer {
  const { base, findTree, server = TO_POSE.server, active = true } = options;
  const beside = (name: string): string => server.replace(/[^/]*$/, name);
  const served = [
    { kind: TO_POSE, name: server, tree: options.tree },
    { kind: THROUGH_POSES, name: beside(THROUGH_POSES.server), tree: options.throughPosesTree },
  ].flatMap(({ tree, ...rest }) => (tree ? { ...rest, tree } : []));
  const dropped = new Set<string>();
  const parts: Closable[] = [];
  let host: Executor | undefined;
  let navigator: Navigator | undefined;

  async function treeFor(own: TreeDefinition, name: string): Promise<TreeDefinition> {
    const isOwn = name === '' || name === own.file;
    if (findTree && (!isOwn || options.alwaysReload)) return findTree(name || own.file);
    if (isOwn) return own;
    throw new Error(`This navigator runs only ${own.file}.`);
  }

  /** As in Nav2, it becomes a goal of the action, so that every client sees it and can cancel it. */
  function hearGoalPose(pose: unknown): Promise<unknown> {
    return ros.action(TO_POSE.type, server).send({ pose }, { moves: false });
  }

  /** A goal does not outlast its process: its client is gone, and a mission that sent it sends it again. */
  function dropLeftovers(): void {
    const isGoal = (name: string): boolean => name === TO_POSE.server || name === THROUGH_POSES.server;
    for (const { id, name, isLeftOver } of host?.commands.list() ?? []) {
      if (!isLeftOver || !isGoal(name) || dropped.has(id)) continue;
      dropped.add(id);
      host?.commands.cancel(id, 'The navigator was restarted.').catch((error) => ros.session.report(name, error));
    }
  }

  return {
    name: 'navigator-server',
    setup(executor) {
      host = executor;
      for (const { tree } of served) executor.prepare(tree, undefined);
      executor.commands.on('change', dropLeftovers);
      dropLeftovers();
      const keys = { ...DEFAULT_KEYS, ...options.keys };
      const own = new Navigator(ros, executor, { base, keys, logTopic: beside('behavior_tree_log'), active });
      navigator = own;
      for (const { kind, name, tree } of served) {
        const handler = own.handlerFor(kind, (named) => treeFor(tree, named));
        parts.push(ros.serveAction(kind.type, name, handler));
      }
      if (options.tree) parts.push(ros.subscribe('geometry_msgs/msg/PoseStamped', beside('goal_pose'), hearGoalPose));
    },
    activate: () => navigator?.activate(),
    deactivate: async () => navigator?.deactivate(),
    async teardown() {
      host?.commands.off('change', dropLeftovers);
      await navigator?.deactivate();
      await Promise.all(parts.splice(0).map((part) => part.close()));
    },
  };
}
