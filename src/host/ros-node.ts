import { checkCommand } from '../mission/check-mission.js';
import type { ReadMissionOptions } from '../platform/read-mission.js';
import { Lifecycle } from '../ros/lifecycle.js';
import { knownTrees } from '../ros/missions/services.js';
import type { RosNode } from '../ros/ros-node.js';
import { formatDiagnostic } from '../text/diagnostic.js';
import { type Host, openHost } from './host.js';
import { resumeUnfinished } from './host-resume.js';
import type { HostSettings } from './host-settings.js';

/** What a managed node is given beside its settings. */
export interface ManagedHostOptions extends Pick<ReadMissionOptions, 'format'> {
  /** Drives simulated robots. */
  readonly simulate?: boolean;
}

/** A host from one state of a managed node to the next. It is opened by `configure`, so a cleanup and a configure reload it. */
class ManagedHost {
  private host: Host | undefined;
  private hasResumed = false;

  constructor(
    private readonly ros: RosNode,
    private readonly settings: HostSettings,
    private readonly options: ManagedHostOptions,
  ) {}

  private get servers() {
    return this.host?.executors.flatMap(({ servers }) => servers) ?? [];
  }

  async configure(): Promise<void> {
    const { ros, settings } = this;
    const { simulate, format } = this.options;
    const placeOf = () => ({ simulate, reading: { format }, serves: 'inactive' as const });
    // Nothing may move while the node is inactive, so it follows no schedule. Its log is ROS's.
    this.host = await openHost({ ...settings, resume: false }, { ros, schedules: false, placeOf, onLog() {} });
    this.hasResumed = false;
    if (settings.schedules) ros.log('warning', 'A managed node runs no schedules. For those, use missiontree serve.');
    const problems = this.host.executors
      .flatMap(({ executor }) => knownTrees(executor).flatMap((tree) => checkCommand(executor, undefined, tree)))
      .map(formatDiagnostic);
    for (const problem of new Set(problems)) ros.log('warning', problem);
  }

  activate(): void {
    const { ros, host, settings } = this;
    for (const server of this.servers) server.activate();
    if (host && settings.resume && !this.hasResumed) resumeUnfinished(host, true);
    this.hasResumed = true;
    const robot = this.options.simulate ? 'simulated' : 'real';
    ros.log('info', `Taking missions on ${ros.name}/execute_mission for a ${robot} robot.`);
  }

  /** The navigator, which comes first, serves the missions until their cleanups have ended. */
  async deactivate(): Promise<void> {
    const navigators = this.servers.filter(({ name }) => name === 'navigator-server');
    const others = this.servers.filter((server) => !navigators.includes(server));
    // What an earlier process left and nobody has resumed stays in the store.
    const executors = this.host?.executors.map(({ executor }) => executor) ?? [];
    const stops = executors.flatMap(({ commands, missions }) => {
      const taken = [...missions, ...commands.list().filter(({ isLeftOver }) => !isLeftOver)];
      return taken
        .toReversed()
        .map(({ id, result }) => commands.cancel(id, 'The node was deactivated.').then(() => result));
    });
    await Promise.allSettled([...others.map((server) => server.deactivate()), ...stops]);
    await Promise.all(navigators.map((server) => server.deactivate()));
  }

  async cleanup(): Promise<void> {
    const { host } = this;
    this.host = undefined;
    await host?.close();
  }

  /** With a store the missions are suspended, as those of `serve` are. Without one nothing could resume them. */
  async shutdown(): Promise<void> {
    try {
      if (this.settings.store === undefined) await this.deactivate();
    } finally {
      await this.cleanup();
    }
  }
}

/** Makes the node a managed one that runs missions. It begins unconfigured. */
export function manageMissions(ros: RosNode, settings: HostSettings, options: ManagedHostOptions = {}): Lifecycle {
  return new Lifecycle(ros, new ManagedHost(ros, settings, options));
}
