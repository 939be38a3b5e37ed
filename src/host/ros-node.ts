import { resolve } from 'node:path';
import { createExecutor, type Executor } from '../mission/executor.js';
import type { WhenBusy } from '../mission/task-server.js';
import type { MobileBase } from '../navigation/mobile-base.js';
import { missionFiles, type ReadMissionOptions, readMission } from '../platform/read-mission.js';
import { Lifecycle } from '../ros/lifecycle.js';
import type { MissionServer } from '../ros/missions/intake.js';
import { missionServer } from '../ros/missions/server.js';
import { knownTrees } from '../ros/missions/services.js';
import { plansys2Performer } from '../ros/planning/performer.js';
import { planServer } from '../ros/planning/plan-server.js';
import type { RosNode } from '../ros/ros-node.js';
import { formatDiagnostic, formatPlace, InputError, type SourcePosition } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { findMissionSources, readMissionSource } from './files/mission-sources.js';
import { type NavigatorSetup, openNavigator } from './wiring/navigator.js';
import type { PddlFiles } from './wiring/planning.js';
import { type RecoveryPaths, readRecovery } from './wiring/recovery.js';
import { rosHardware } from './wiring/ros.js';
import { readSimulation, type SimulationSettings } from './wiring/simulation.js';
import { wire } from './wiring/wiring.js';

/** What a ROS node of ours runs. Files are read when it is configured, so a cleanup and a configure reload them. */
export interface RosNodeSettings extends Pick<SimulationSettings, 'locations' | 'arms' | 'map'> {
  /** Mission files and folders, whose trees can be run by name. */
  readonly trees: readonly string[];
  readonly nodeModules: readonly string[];
  readonly robots: readonly string[];
  /** A mission file with which to serve `navigate_to_pose`. */
  readonly navigator?: string;
  readonly pddl?: PddlFiles;
  readonly recovery?: RecoveryPaths;
  /** Whether to serve `execute_plan`, and to hand actions to PlanSys2's performers. */
  readonly plansys2?: boolean;
  readonly whenBusy: WhenBusy;
  readonly graceMs: number;
  readonly simulate: boolean;
  readonly reading?: ReadMissionOptions;
}

/** Two trees of one ID would hide each other, and a goal could run the wrong one. */
async function readTrees({ trees, reading, recovery }: RosNodeSettings): Promise<TreeDefinition[]> {
  const definitions: TreeDefinition[] = [];
  for (const file of trees.flatMap(findMissionSources))
    definitions.push(await readMissionSource(file, { ...reading, ...recovery }));
  const places = new Map<string, SourcePosition>();
  for (const { id, position } of definitions.flatMap((definition) => definition.trees)) {
    const first = places.get(id) ?? position;
    if (resolve(first.file) !== resolve(position.file)) {
      throw InputError.at(position, 'duplicate-tree', `The tree "${id}" is also at ${formatPlace(first)}. Rename one.`);
    }
    places.set(id, first);
  }
  return definitions;
}

/** The executors of a managed node, from one state to the next. */
class Executors {
  private executor: Executor | undefined;
  private servers: MissionServer[] = [];
  private navigatorTree: TreeDefinition | undefined;
  private navigator: Executor | undefined;

  constructor(
    private readonly ros: RosNode,
    private readonly settings: RosNodeSettings,
  ) {}

  async configure(): Promise<void> {
    const { ros, settings } = this;
    const trees = await readTrees(settings);
    this.navigatorTree = settings.navigator ? await readMission(settings.navigator, settings.reading) : undefined;
    this.servers = [...(settings.plansys2 ? [planServer] : []), missionServer].map((serve) =>
      serve(ros, { active: false }),
    );
    const { base: _, namespace: __, plugins, ...wiring } = await this.wiringFor(trees);
    // A mission from the network may include files from the folders of subtrees, and from nowhere else.
    const files = missionFiles({ ...settings.reading, allowedFolders: [] });
    const { whenBusy } = settings;
    const executor = await createExecutor({
      ...wiring,
      plugins: [...plugins, ...this.servers],
      trees,
      whenBusy,
      files,
    });
    this.executor = executor;
    const problems = knownTrees(executor)
      .flatMap((tree) => executor.check(undefined, tree))
      .map(formatDiagnostic);
    for (const problem of new Set(problems)) ros.log('warning', problem);
  }

  async activate(): Promise<void> {
    const { ros, settings, navigatorTree: tree } = this;
    this.navigator = tree && (await openNavigator(ros, tree, await this.wiringFor([tree])));
    this.navigator?.on('log', ({ level, message }) => ros.log(level, message));
    for (const server of this.servers) server.activate();
    ros.log(
      'info',
      `Taking missions on ${ros.name}/execute_mission for a ${settings.simulate ? 'simulated' : 'real'} robot.`,
    );
  }

  async deactivate(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.deactivate()));
    await this.navigator?.close();
  }

  async cleanup(): Promise<void> {
    await this.executor?.close();
  }

  async shutdown(): Promise<void> {
    await this.cleanup().finally(() => this.deactivate());
  }

  private async wiringFor(definitions: TreeDefinition[]): Promise<NavigatorSetup> {
    const { ros } = this;
    const { locations, arms, map, robots, nodeModules, simulate, pddl, plansys2 } = this.settings;
    const starts = robots.map((robot) => ({ robot: robot.split('=')[0], pose: '0;0;0' }));
    const all = definitions[0] && { ...definitions[0], trees: definitions.flatMap(({ trees }) => trees) };
    const simulation = await readSimulation({ locations, arms, map, starts }, all);
    const hardware = simulate ? undefined : await rosHardware(ros, { ...simulation, robots, definitions });
    const performer = plansys2 ? plansys2Performer(ros) : undefined;
    const recovery = await readRecovery(this.settings.recovery);
    const wiring = await wire({ recovery, ros, simulation, pddl, performer, hardware: hardware?.plugins, nodeModules });
    const { base = simulation.base() as MobileBase, namespace = '' } = hardware ?? {};
    return { ...wiring, base, namespace, clock: ros.clock, graceMs: this.settings.graceMs };
  }
}

/** Makes the node a managed one that runs missions. It begins unconfigured. */
export function manageMissions(ros: RosNode, settings: RosNodeSettings): Lifecycle {
  return new Lifecycle(ros, new Executors(ros, settings));
}
