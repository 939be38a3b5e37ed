import type { CommandService } from '../../mission/commands/command-service.js';
import { robotsUsedBy } from '../../mission/robots-used.js';
import type { TaskCommand } from '../../mission/task.js';
import { InputError } from '../../text/diagnostic.js';
import type { MissionRunner } from './mission-runner.js';
import type { Schedule } from './schedule.js';

/** The queue that a schedule's runs go to, and how its missions become commands there. */
export interface RunTarget {
  readonly commands: CommandService;
  /** Throws if there is no such mission. */
  commandFor(mission: string, run: { id: string; schedule: Schedule; payload: unknown }): TaskCommand;
  robotsOf(schedule: Schedule): string[];
}

export function inputsOf({ inputs, robot }: Schedule): Record<string, unknown> {
  return { ...inputs, ...(robot !== undefined && { robot }) };
}

/** Throws if the schedule's executor is not there. */
export function targetOf(runner: MissionRunner, schedule: Schedule): RunTarget {
  const { library } = runner;
  const executor = runner.executorOf(schedule);
  return {
    commands: executor.commands,
    commandFor(name, { id, schedule, payload }) {
      const missionPlan = library.get(name);
      if (!missionPlan) throw new Error('It is no longer in the library.');
      const blackboard = { ...inputsOf(schedule), ...(payload !== undefined && { payload }) };
      executor.commands.confine(missionPlan, blackboard);
      return { id, name, missionPlan, blackboard };
    },
    robotsOf(schedule) {
      const robots = [...new Set(schedule.missions)].flatMap((name) => {
        try {
          const definition = library.get(name);
          return definition ? robotsUsedBy(executor, definition, { blackboard: inputsOf(schedule) }) : [];
        } catch (error) {
          // A mission with mistakes fails when its turn comes.
          if (error instanceof InputError) return [];
          throw error;
        }
      });
      return [...new Set([schedule.robot ?? [], robots].flat())];
    },
  };
}
