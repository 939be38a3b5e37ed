import type { Executor } from '../../mission/executor.js';
import type { MissionLibrary } from '../nodes/services.js';
import type { Schedule } from './schedule.js';

/** How a mission of a run ended. */
export interface MissionOutcome {
  readonly status: 'SUCCEEDED' | 'FAILED' | 'CANCELED';
  readonly reason?: string;
  /** Something may still be moving. Neither the rest of the run nor the runs that wait behind it then start. */
  readonly unknownOutcome?: boolean;
}

/** What a function that runs missions is told of one. */
export interface MissionRunContext {
  /** A new UUID, which the run keeps as its `missionId`. */
  readonly id: string;
  readonly schedule: Schedule;
  readonly signal: AbortSignal;
  /** That of the trigger, if there was one. */
  readonly payload: unknown;
}

interface Surroundings {
  /** Whether the library has it. A schedule that names another is refused. */
  has(mission: string, schedule: Schedule): boolean;
  /** From 0 to 1; undefined if it is not known. It is asked for each robot that a run uses, or once with none. */
  battery?(schedule: Schedule, robot?: string): number | undefined | Promise<number | undefined>;
}

/** Missions from a library, which run as an executor's commands. */
export interface LibraryRunner extends Surroundings {
  readonly library: MissionLibrary;
  executorOf(schedule: Schedule): Executor;
}

/** Work that is no behavior tree. */
export interface FunctionRunner extends Surroundings {
  /** An abort cancels it. It settles only when the work has stopped. */
  run(mission: string, context: MissionRunContext): Promise<MissionOutcome>;
}

/** How a scheduler reaches the missions and the robots. */
export type MissionRunner = LibraryRunner | FunctionRunner;

/**
 * Lets a `Scheduler` run a library's missions on an executor, in turn with its other commands. A trigger's payload is
 * their key `payload`.
 */
export function libraryRunner(executor: Executor, library: MissionLibrary): LibraryRunner {
  return { library, executorOf: () => executor, has: (mission) => library.get(mission) !== undefined };
}
