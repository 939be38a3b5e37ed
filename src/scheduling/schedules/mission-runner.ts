import type { Executor } from '../../mission/executor.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { Schedule } from './schedule.js';

/** Named missions. A `Map` of definitions is one. */
export interface MissionLibrary {
  get(name: string): TreeDefinition | undefined;
}

/** How a scheduler reaches the missions and the robots. */
export interface MissionRunner {
  readonly library: MissionLibrary;
  /** Whether a schedule may name this mission. One that names another is refused. */
  has(mission: string, schedule: Schedule): boolean;
  /** The executor that takes the schedule's missions as commands. If it throws, the run is FAILED. */
  executorOf(schedule: Schedule): Executor;
  /** From 0 to 1; undefined if it is not known. It is asked for each robot that a run uses, or once with none. */
  battery?(schedule: Schedule, robot?: string): number | undefined | Promise<number | undefined>;
}

/**
 * Lets a `Scheduler` run a library's missions on an executor, in turn with its other commands. A trigger's payload is
 * their key `payload`.
 */
export function libraryRunner(executor: Executor, library: MissionLibrary): MissionRunner {
  return { library, executorOf: () => executor, has: (mission) => library.get(mission) !== undefined };
}

/** For a scheduler that is edited and never started. */
export function withoutRunning(has: (mission: string) => boolean): MissionRunner {
  return {
    library: new Map(),
    has,
    executorOf() {
      throw new Error('No schedule runs here.');
    },
  };
}
