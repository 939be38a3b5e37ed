import { createExecutor, type Executor } from '../mission/executor.js';
import type { Plugin } from '../mission/plugin.js';
import type { MobileBase } from '../navigation/mobile-base.js';
import { missionFiles, readMission } from '../platform/read-mission.js';
import { missionServer } from '../ros/missions/server.js';
import { plansys2Performer } from '../ros/planning/performer.js';
import { planServer } from '../ros/planning/plan-server.js';
import type { RosNode } from '../ros/ros-node.js';
import type { SchedulingOptions } from '../scheduling/plugin.js';
import type { Store } from '../store/store.js';
import type { Clock } from '../tree/clock.js';
import type { ExecutorSettings, HostSettings } from './host-settings.js';
import { navigatorPlugin, openNavigator } from './wiring/navigator.js';
import { readRecovery } from './wiring/recovery.js';
import { type RosHardwareSettings, rosHardware } from './wiring/ros.js';
import { readSimulation, type Simulation } from './wiring/simulation.js';
import { type StandardPluginOptions, standardPlugins } from './wiring/standard-plugins.js';
import { wire } from './wiring/wiring.js';

/** One of a host's executors. */
export interface HostedExecutor {
  readonly name: string;
  readonly executor: Executor;
  /** Its default robot. */
  readonly base: MobileBase;
  /** @internal Its floor and files. Its robots are in use only without ROS. */
  readonly simulation: Simulation;
  /** @internal New standard plugins with new simulated robots, for a rehearsal. */
  simulate(): Promise<Plugin[]>;
}

/** What the executors of a host share. */
export interface Surroundings {
  readonly settings: HostSettings;
  readonly store: Store;
  readonly clock: Clock;
  readonly ros: RosNode | undefined;
}

/** Where one more executor stands in its host. */
interface Placement extends Surroundings {
  /** The first one has the ROS node's own names. */
  readonly isFirst: boolean;
  /** The scheduler and the charger rota, for the nodes that use them. */
  readonly scheduling: Pick<SchedulingOptions, 'scheduler' | 'rota'>;
}

/** Reads the files that an executor's standard plugins are made from. */
export async function readExecutorFiles(settings: ExecutorSettings) {
  const { robots = {}, map, keepOut, speedMask, obstacles, locations, arms, radius, maxSpeed, battery } = settings;
  const starts = Object.entries(robots).map(([robot, { start = [0, 0, 0] }]) => ({
    robot,
    pose: [start].flat().join(';'),
    source: `robots.${robot}.start`,
  }));
  const floor = { map, keepOut, speedMask, obstacles, locations, arms };
  return {
    simulation: await readSimulation({ ...floor, radius, maxSpeed, battery, starts }),
    recovery: await readRecovery(settings),
    pddl: settings,
    performer: settings.plansys2 ? absentPerformer : undefined,
  } satisfies StandardPluginOptions;
}

/** With it, a plan whose actions are PlanSys2's passes the check, and fails when it runs without ROS. */
const absentPerformer = () => Promise.reject(new Error("This action is for PlanSys2's performers, which need --ros."));

function realRobotsOf({ robots = {} }: ExecutorSettings, { locations }: Simulation): RosHardwareSettings {
  const named = Object.entries(robots).map(([robot, { namespace }]) =>
    namespace === undefined ? robot : `${robot}=${namespace}`,
  );
  return { robots: named, locations };
}

/** The plugins that offer an executor to other ROS nodes. */
function serversOf(
  ros: RosNode,
  name: string,
  own: ExecutorSettings,
  simulation: Simulation,
  place: Placement,
): Plugin[] {
  const { navigator, nodes: nodeModules, graceMs = ros.session.graceMs } = own;
  const open = async (file: string) => {
    const tree = await readMission(file, { subtrees: place.settings.subtrees });
    const { plugins: hardware, ...robot } = await rosHardware(ros, {
      ...realRobotsOf(own, simulation),
      definitions: [tree],
    });
    const wiring = await wire({ ros, hardware, nodeModules });
    return openNavigator(ros, tree, { ...wiring, ...robot, clock: place.clock, graceMs });
  };
  return [
    ...(navigator === undefined ? [] : [navigatorPlugin(() => open(navigator))]),
    ...(own.plansys2 ? [planServer(ros)] : []),
    missionServer(ros, { executor: place.isFirst ? undefined : name.replaceAll('-', '_') }),
  ];
}

export async function hostExecutor(name: string, own: ExecutorSettings, place: Placement): Promise<HostedExecutor> {
  const { settings, store, clock, ros } = place;
  const { whenBusy, concurrency, beatMs, graceMs = ros?.session.graceMs } = own;
  const parts = await readExecutorFiles(own);
  const { simulation } = parts;
  const hardware = ros && (await rosHardware(ros, { ...realRobotsOf(own, simulation), arms: simulation.arms }));
  const library = (mission: string) => store.library.get(mission)?.definition;
  // Missions come from clients, so they open files only in the folders that the owner has named.
  const files = missionFiles({ subtrees: settings.subtrees, allowedFolders: settings.missions ?? [] });
  const missions = { library: { get: library }, files };
  const wiring = await wire({
    ...parts,
    ros,
    hardware: hardware?.plugins,
    performer: ros && own.plansys2 ? plansys2Performer(ros) : parts.performer,
    nodeModules: own.nodes,
    scheduling: { ...place.scheduling, ...missions, executor: place.isFirst ? '' : name },
  });
  const executor = await createExecutor({
    ...wiring,
    ...{ clock, library, files, whenBusy, concurrency, beatMs, graceMs },
    plugins: [...wiring.plugins, ...(ros ? serversOf(ros, name, own, simulation, place) : [])],
    journal: store.journal({ executor: name, real: ros !== undefined }),
  });
  const simulate = async () => standardPlugins({ ...(await readExecutorFiles(own)), scheduling: missions });
  return { name, executor, simulation, simulate, base: hardware?.base ?? (simulation.base() as MobileBase) };
}
