import { createExecutor, type Executor } from '../mission/executor.js';
import type { Plugin } from '../mission/plugin.js';
import type { MobileBase, Obstacle } from '../navigation/mobile-base.js';
import { missionFiles } from '../platform/read-mission.js';
import type { RosNode } from '../ros/ros-node.js';
import type { SchedulingOptions } from '../scheduling/plugin.js';
import type { Store } from '../store/store.js';
import type { Clock } from '../tree/clock.js';
import type { ExecutorSettings, HostSettings } from './host-file.js';
import { loadRecovery } from './recovery.js';
import { rosHardware } from './ros.js';
import { loadSimulation, type Simulation } from './simulation.js';
import { standardPlugins } from './standard-plugins.js';
import { wire } from './wiring.js';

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
  /** The scheduler and the charger rota, for the nodes that use them. */
  readonly scheduling?: Pick<SchedulingOptions, 'scheduler' | 'rota' | 'executor'>;
}

export function simulationOf({ robots = {}, ...settings }: ExecutorSettings): Promise<Simulation> {
  const { map, keepOut, speedMask, locations, arms, radius, maxSpeed } = settings;
  const starts = Object.entries(robots).map(([robot, own]) => ({
    robot,
    pose: [own?.start ?? [0, 0, 0]].flat().join(';'),
  }));
  // The schema has seen to it that each has a radius or both sides.
  const obstacles = settings.obstacles as Obstacle[] | undefined;
  return loadSimulation({ map, keepOut, speedMask, obstacles, locations, arms, radius, maxSpeed, starts });
}

export async function hostExecutor(
  name: string,
  settings: ExecutorSettings,
  around: Surroundings,
): Promise<HostedExecutor> {
  const { store, clock, ros } = around;
  const { nodes: nodeModules, robots = {}, whenBusy, concurrency, beatMs, graceMs = ros?.session.graceMs } = settings;
  const simulation = await simulationOf(settings);
  const namespaces = Object.entries(robots).map(([robot, own]) =>
    own?.namespace === undefined ? robot : `${robot}=${own.namespace}`,
  );
  const hardware = ros && (await rosHardware(ros, { ...simulation, robots: namespaces }));
  const library = (mission: string) => store.library.get(mission)?.definition;
  // Missions come from clients, so they open files only in the folders that the owner has named.
  const files = missionFiles({ subtrees: around.settings.subtrees, allowedFolders: around.settings.missions ?? [] });
  const scheduling = { ...around.scheduling, library: { get: library }, files };
  const recovery = await loadRecovery(settings);
  const wiring = await wire({
    recovery,
    simulation,
    ros,
    hardware: hardware?.plugins,
    pddl: settings,
    nodeModules,
    scheduling,
  });
  const journal = store.journal({ executor: name, real: ros !== undefined });
  const executor = await createExecutor({
    ...wiring,
    clock,
    journal,
    library,
    files,
    whenBusy,
    concurrency,
    beatMs,
    graceMs,
  });
  const simulate = async () =>
    standardPlugins({
      simulation: await simulationOf(settings),
      recovery: await loadRecovery(settings),
      pddl: settings,
      scheduling: { library: { get: library }, files },
    });
  return { name, executor, simulation, simulate, base: hardware?.base ?? (simulation.base() as MobileBase) };
}
