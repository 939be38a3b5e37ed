import { dirname } from 'node:path';
import { createExecutor, type Executor } from '../mission/executor.js';
import type { MobileBase } from '../navigation/mobile-base.js';
import { missionFiles, readMission } from '../platform/read-mission.js';
import type { MissionServer } from '../ros/missions/intake.js';
import type { RosNode } from '../ros/ros-node.js';
import type { Store } from '../store/store.js';
import { InputError } from '../text/diagnostic.js';
import type { Clock } from '../tree/clock.js';
import { ActionError } from '../tree/failure.js';
import { VirtualClock } from '../tree/virtual-clock.js';
import { type Assembly, assemble } from './assembly/assemble.js';
import type { AssemblyContext, Robots } from './assembly/plugin-maker.js';
import type { ExecutorSettings } from './executor-settings.js';
import type { HostSettings } from './host-settings.js';

/** One of a host's executors. */
export interface HostedExecutor {
  readonly name: string;
  readonly executor: Executor;
  /** Its default robot. */
  readonly base: MobileBase;
  /** @internal What it was made from. */
  readonly settings: ExecutorSettings;
  /** @internal */
  readonly assembly: Assembly;
  /** @internal Its mobile robots, unless its only mission needs none. */
  readonly robots?: Robots;
  /** @internal The plugins that offer it on ROS. */
  readonly servers: readonly MissionServer[];
  /** @internal What a rehearsal's copy of it is assembled with, beside the settings. */
  readonly rehearsed: AssemblyContext;
}

/** @internal Where an executor stands. With none of this it runs simulated robots in real time, and keeps nothing. */
export interface Placement extends AssemblyContext {
  /** The settings of its host, which confine its missions to the owner's folders. */
  readonly host?: HostSettings;
  /** Its journal, and a host's library. */
  readonly store?: Store;
  readonly clock?: Clock;
  /** Whether it is offered on ROS, if there is a node. An `inactive` one takes no goals until its servers are activated. */
  readonly serves?: boolean | 'inactive';
  /** The first executor of a host has the ROS node's own names. */
  readonly isFirst?: boolean;
}

/** @internal Makes an executor from settings, for a host and for one run alike. Throws an InputError. */
export async function hostExecutor(
  name: string,
  settings: ExecutorSettings,
  place: Placement,
): Promise<HostedExecutor> {
  const { host, store, ros, clock = ros?.clock, isFirst = true } = place;
  const { whenBusy, concurrency, beatMs, graceMs = ros?.session.graceMs } = settings;
  const reading = { subtrees: host?.subtrees, ...place.reading };
  const library = host && store && ((mission: string) => store.library.get(mission)?.definition);
  // A host's missions come from clients, so they open files only in the folders that the owner has named.
  const files = host && missionFiles({ ...reading, allowedFolders: ownersFolders(host, settings) });
  const libraryNames = library && (() => store.library.list().map((mission) => mission.name));
  const missions = { library: library && { get: library }, files };
  const scheduling = { ...place.scheduling, ...missions, executor: isFirst ? '' : name };

  const assembly = await assemble(settings, { ...place, reading, scheduling });
  const { robots, plugins, ...vocabulary } = await assembly.wire();
  const servers = ros && place.serves ? await serversOf(ros, name, settings, { ...place, reading }, robots) : [];
  const viewers = settings.groot2 ? [(await import('../groot2/publisher.js')).groot2Publisher(settings.groot2)] : [];
  const real = ros !== undefined && !place.simulate;
  const poseOf = (robot: string) => robots?.bases.get(robot)?.pose();
  // Virtual time stands still while a text is read, so there is nothing to delay.
  const aside = host && !(clock instanceof VirtualClock) ? await sideThreadOf(() => executor) : undefined;
  const executor: Executor = await createExecutor({
    ...vocabulary,
    ...{ clock, library, libraryNames, files, whenBusy, concurrency, beatMs, graceMs, aside },
    plugins: [...plugins, ...viewers, ...servers],
    journal: store?.journal({ executor: name, real, virtual: clock instanceof VirtualClock, poseOf }),
  });
  const [base] = robots?.bases.values() ?? [];
  const rehearsed = { reading, scheduling: missions, rehearsedHost: { rota: host?.rota } };
  return { name, executor, base, settings, assembly, robots, servers, rehearsed };
}

/** @internal Where the owner's missions are, and the workflows and rotas that they may name. `subtrees` count too. */
export function ownersFolders({ missions = [] }: HostSettings, { trees = [] }: ExecutorSettings): string[] {
  return [...missions, ...trees.map((path) => (/\.(xml|btproj|ya?ml)$/i.test(path) ? dirname(path) : path))];
}

/** @internal Before any mission runs, a ROS type that is not installed or a wrong name is a mistake in what the user gave. */
export function asInputError(error: unknown): unknown {
  return error instanceof ActionError ? InputError.at({ file: 'ROS 2' }, error.code, error.message) : error;
}

async function sideThreadOf(executor: () => Executor) {
  return (await import('./side-thread.js')).sideThreadOf(executor);
}

async function serversOf(ros: RosNode, name: string, settings: ExecutorSettings, place: Placement, robots?: Robots) {
  const { rosServers } = await import('./ros-servers.js');
  const tree = settings.navigator === undefined ? undefined : await readMission(settings.navigator, place.reading);
  return rosServers(ros, settings, {
    active: place.serves !== 'inactive',
    executor: place.isFirst === false ? name : undefined,
    navigator: tree && robots && { tree, robots },
  });
}
