// The node that takes the place of Nav2's bt_navigator.
import type { Plugin } from '../mission/executor.js';
import { Lifecycle } from '../ros/lifecycle.js';
import { inNamespace } from '../ros/link/namespace.js';
import type { MissionServer } from '../ros/missions/intake.js';
import { plainText } from '../ros/missions/wire.js';
import { navigatorDiagnostics } from '../ros/navigator/diagnostics.js';
import {
  type NavigatorParameters,
  readNavigatorParameters,
  reportUnusedParameters,
} from '../ros/navigator/parameters.js';
import { navigatorServer } from '../ros/navigator/server.js';
import type { RosNode } from '../ros/ros-node.js';
import { readGoalsTree, readOwnersTree } from './files/navigator-trees.js';
import type { Host } from './host.js';
import { type HostedExecutor, hostExecutor, ownersFolders } from './hosted-executor.js';
import type { ChosenExecutor } from './one-run.js';

export interface ManagedNavigatorOptions {
  /** Serves the console. With one, or with a store or a host's file, the navigator is a whole host. */
  readonly onHost?: (host: Host) => Promise<unknown>;
}

/**
 * Its executor is made at the first `configure`, and lasts until the shutdown. Nav2's lifecycle manager cleans all nodes
 * up when a server dies, and a block must outlast that. The trees are read at each `configure`.
 */
class ManagedNavigator {
  private readonly parameters: NavigatorParameters;
  private hosted: HostedExecutor | undefined;
  private host: Host | undefined;
  private server: MissionServer | undefined;

  constructor(
    private readonly ros: RosNode,
    private readonly chosen: ChosenExecutor,
    private readonly options: ManagedNavigatorOptions,
  ) {
    this.parameters = readNavigatorParameters(ros);
  }

  async configure(): Promise<void> {
    const { ros, parameters, chosen } = this;
    const { searchFolders, keys, alwaysReload } = parameters;
    const owners = [...ownersFolders(chosen.host, chosen.settings), ...(chosen.host.subtrees ?? [])];
    const where = { folders: [...parameters.folders, ...owners], searchFolders };
    const read = (name: string | undefined) => (name === undefined ? undefined : readOwnersTree(name, where));
    const [tree, throughPosesTree] = [await read(parameters.tree), await read(parameters.throughPosesTree)];
    this.hosted ??= await this.open();
    const { executor, base, robots } = this.hosted;
    const server = navigatorServer(ros, {
      ...{ tree, throughPosesTree, base, keys, alwaysReload },
      server: inNamespace(robots?.namespace ?? '', 'navigate_to_pose'),
      active: false,
      findTree: (name) => readGoalsTree(name, where),
    });
    await executor.load(server);
    this.server = server;
  }

  activate(): void {
    for (const server of [this.server, ...(this.hosted?.servers ?? [])]) server?.activate();
    this.ros.log('info', `Taking goals for a real robot, as Nav2 ${this.hosted?.base.release} does.`);
  }

  async deactivate(): Promise<void> {
    await Promise.all([this.server, ...(this.hosted?.servers ?? [])].map((server) => server?.deactivate()));
    await Promise.all(
      this.hosted?.executor.missions.map((mission) => mission.cancel('The node was deactivated.')) ?? [],
    );
  }

  async cleanup(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    if (server) await this.hosted?.executor.unload(server.name);
  }

  async shutdown(): Promise<void> {
    await this.deactivate().finally(() => (this.host ?? this.hosted?.executor)?.close());
  }

  /** A store, a scheduler and a log cost more memory than all the rest, so they are there only when asked for. */
  private async open(): Promise<HostedExecutor> {
    const { ros, parameters } = this;
    const { name, host: hostSettings, hostFile } = this.chosen;
    const { onHost } = this.options;
    const settings = { beatMs: parameters.beatMs, ...this.chosen.settings, navigator: undefined };
    const serves = hostFile !== undefined && ros.hasType('missiontree_interfaces/msg/ExecutorStatus');
    const plugins = [...(await this.libraries()), ...(serves ? [] : [navigatorDiagnostics(ros)])];
    let hosted: HostedExecutor;
    if (hostFile === undefined && hostSettings.store === undefined && !onHost) {
      hosted = await hostExecutor(name, settings, { ros, own: { plugins } });
    } else {
      const { openHost } = await import('./host.js');
      const placeOf = (each: string) => ({
        serves: serves && ('inactive' as const),
        ...(each === name && { own: { plugins } }),
      });
      const all = { ...hostSettings, resume: false, executors: { [name]: settings } };
      this.host = await openHost(all, { ros, schedules: false, placeOf, onLog() {} });
      await onHost?.(this.host);
      [hosted] = this.host.executors;
    }
    // A host passes on what missions say, and a mission server what the executor itself does.
    hosted.executor.on('log', ({ level, message, mission }) => {
      if (mission ? !this.host : !serves) ros.log(level, plainText(message));
    });
    reportUnusedParameters(ros);
    return hosted;
  }

  private async libraries(): Promise<Plugin[]> {
    const { libraries } = this.parameters;
    if (libraries.length === 0) return [];
    const { loadPluginLibraries } = await import('../leaves/index.js');
    const rosArguments = process.argv.includes('--ros-args')
      ? process.argv.slice(process.argv.indexOf('--ros-args'))
      : [];
    return [await loadPluginLibraries(libraries, { args: rosArguments })];
  }
}

/** Makes the node a managed one that serves Nav2's goals. It begins unconfigured. */
export function manageNavigator(
  ros: RosNode,
  chosen: ChosenExecutor,
  options: ManagedNavigatorOptions = {},
): Lifecycle {
  return new Lifecycle(ros, new ManagedNavigator(ros, chosen, options));
}
