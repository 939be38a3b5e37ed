// The executor of `run` and `resume`, with or without a host's file.
import type { RosNode } from '../ros/ros-node.js';
import type { Store } from '../store/store.js';
import type { LogLevel } from '../tree/context.js';
import type { ExecutorSettings } from './executor-settings.js';
import type { HostSettings } from './host-settings.js';
import { asInputError, type HostedExecutor, hostExecutor, type Placement } from './hosted-executor.js';

/** One executor that a command has chosen, and the host that it belongs to. */
export interface ChosenExecutor {
  readonly name: string;
  readonly settings: ExecutorSettings;
  /** The store and the subtrees, and all else if there is a host's file. */
  readonly host: HostSettings;
  readonly hostFile?: string;
}

export interface OneRunOptions extends Omit<Placement, 'ros' | 'store' | 'host'> {
  /** Whether it drives real robots. */
  readonly ros?: boolean;
  /** Hears a host's own messages. */
  onLog(level: LogLevel, message: string): void;
}

/** An executor that takes no commands and follows no schedule. */
export interface OneRun extends Pick<HostedExecutor, 'executor' | 'assembly'> {
  /** Absent if nothing is kept. */
  readonly store?: Store;
  readonly ros?: RosNode;
  close(): Promise<void>;
}

/**
 * With a host's file this is that host, with its library, rota and log. Without one there is none of those, and the
 * executor is made alone: a store, a scheduler and a log would take longer to open than a small mission takes to run.
 */
export async function openOneRun(chosen: ChosenExecutor, options: OneRunOptions): Promise<OneRun> {
  const { name, settings, host: hostSettings, hostFile } = chosen;
  const { ros: isReal, onLog, clock, ...place } = options;
  const opened: { close(): unknown }[] = [];
  const keep = <T extends { close(): unknown }>(part: T): T => {
    opened.push(part);
    return part;
  };
  const close = async (): Promise<void> => {
    const last = opened.pop();
    try {
      await last?.close();
    } finally {
      if (last) await close();
    }
  };
  try {
    const ros = isReal ? keep(await joinRos(hostSettings)) : undefined;
    const file = hostSettings.store;
    if (hostFile === undefined) {
      const store = file === undefined ? undefined : keep((await import('../store/store.js')).openStore(file));
      const { executor, assembly } = await hostExecutor(name, settings, { ...place, clock, ros, store });
      return { executor: keep(executor), assembly, store, ros, close };
    }
    const { openHost } = await import('./host.js');
    const placeOf = (each: string) => ({ ...(each === name && place), everyPlugin: true, serves: false });
    const hostOptions = { ros, clock, schedules: false, placeOf, onLog };
    const host = keep(await openHost({ ...hostSettings, resume: false }, hostOptions));
    const { executor, assembly } = host.executors.find((each) => each.name === name) as HostedExecutor;
    return { executor, assembly, store: file === undefined ? undefined : host.store, ros, close };
  } catch (error) {
    await close();
    throw asInputError(error);
  }
}

/** Under another name than the host's own node, which may well be running beside it. */
async function joinRos({ ros }: HostSettings): Promise<RosNode> {
  const { connectRos } = await import('../ros/connect.js');
  return connectRos({ name: `missiontree_run_${process.pid}`, namespace: ros?.namespace });
}
