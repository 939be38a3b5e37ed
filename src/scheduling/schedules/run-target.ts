import type { CommandService } from '../../mission/commands/command-service.js';
import { Executor } from '../../mission/executor.js';
import { robotsUsedBy } from '../../mission/robots-used.js';
import type { TaskCommand, TaskResult } from '../../mission/task.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import type { Clock } from '../../tree/clock.js';
import { action } from '../../tree/define/async-action.js';
import { UnknownOutcomeError } from '../../tree/failure.js';
import { parseMission } from '../../xml/parse-mission.js';
import type { FunctionRunner, LibraryRunner, MissionOutcome, MissionRunner } from './mission-runner.js';
import type { Schedule } from './schedule.js';

/** The queue that a schedule's runs go to, and how its missions become commands there. */
export interface RunTarget {
  readonly commands: CommandService;
  /** Throws if there is no such mission. */
  commandFor(mission: string, run: { id: string; schedule: Schedule; payload: unknown }): TaskCommand;
  outcomeOf(result: TaskResult): Pick<MissionOutcome, 'status' | 'reason'>;
  robotsOf(schedule: Schedule): string[];
}

export function inputsOf({ inputs, robot }: Schedule): Record<string, unknown> {
  return { ...inputs, ...(robot !== undefined && { robot }) };
}

function libraryTarget(executor: Executor, { library }: LibraryRunner): RunTarget {
  return {
    commands: executor.commands,
    commandFor(name, { id, schedule, payload }) {
      const missionPlan = library.get(name);
      if (!missionPlan) throw new Error('It is no longer in the library.');
      const blackboard = { ...inputsOf(schedule), ...(payload !== undefined && { payload }) };
      executor.commands.confine(missionPlan, blackboard);
      return { id, name, missionPlan, blackboard };
    },
    outcomeOf: (result) => result,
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

/** A function is the one leaf of a mission, so that it waits and is canceled as any other. */
function functionTarget(runner: FunctionRunner, clock: Clock): RunTarget {
  const Call = action('Call', {
    graceMs: Infinity,
    async run(_, { blackboard, signal }) {
      await (blackboard.get('call') as (signal: AbortSignal) => Promise<void>)(signal);
    },
  });
  const missionPlan = parseMission('<root BTCPP_format="4"><BehaviorTree ID="Run"><Call/></BehaviorTree></root>');
  return {
    commands: new Executor({ clock, nodes: [Call] }).commands,
    commandFor(name, run) {
      const answer: { outcome?: MissionOutcome } = {};
      const call = async (signal: AbortSignal): Promise<void> => {
        try {
          answer.outcome = await runner.run(name, { ...run, signal });
        } catch (error) {
          answer.outcome = { status: signal.aborted ? 'CANCELED' : 'FAILED', reason: messageOf(error) };
        }
        if (answer.outcome.unknownOutcome) throw new UnknownOutcomeError(answer.outcome.reason ?? name);
      };
      return { id: run.id, name, missionPlan, blackboard: { call, answer } };
    },
    outcomeOf: (result) => (result.blackboard.answer as { outcome?: MissionOutcome } | undefined)?.outcome ?? result,
    robotsOf: ({ robot }) => (robot === undefined ? [] : [robot]),
  };
}

/** Gives the target of each schedule. That throws if the schedule's executor is not there. */
export function targetsOf(runner: MissionRunner, clock: Clock): (schedule: Schedule) => RunTarget {
  if ('executorOf' in runner) return (schedule) => libraryTarget(runner.executorOf(schedule), runner);
  const targets = new Map<string, RunTarget>();
  return ({ executor }) => {
    const target = targets.get(executor) ?? functionTarget(runner, clock);
    targets.set(executor, target);
    return target;
  };
}
