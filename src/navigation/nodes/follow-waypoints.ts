import { dirname, resolve } from 'node:path';
import { formatPoint } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { posesType } from '../../geometry/pose-ports.js';
import { messageOf } from '../../text/diagnostic.js';
import type { NodeInfo } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { NavigationError } from '../navigation-error.js';
import { readWaypoints } from '../read-files.js';
import { callFor, markingGoals, rounded, warnIfNoHeading } from './call-base.js';
import type { Fleet } from './fleet.js';
import { ACTION_PORTS } from './ports.js';

/** Asks whether to go on, and cancels the node's mission if not. */
export type Confirmation = (question: string, node: NodeInfo, signal: AbortSignal) => Promise<void>;

/** A try straight after a failure would only meet the same obstacle. */
const RETRY_AFTER_MS = 1000;

interface Miss {
  /** From 1. */
  readonly waypoint: number;
  readonly reason: string;
  readonly errorCode?: number;
}

interface Round {
  /** The index of the waypoint that is next, or under way. */
  next: number;
  failedTries: number;
  /** The index of the last waypoint that the operator has agreed to. */
  confirmed: number;
  readonly missed: Miss[];
}

/** A relative path starts at the folder of the mission file. */
export function waypointPath(file: string, missionFile: string): string {
  return resolve(dirname(missionFile), file);
}

function describe(goals: readonly Pose[], index: number): string {
  const { name, position } = goals[index];
  return `${index + 1} of ${goals.length}${name ? ` "${name}"` : ''} at ${formatPoint(position)}`;
}

/** Remembers its place in the list, so after a pause it goes on to the waypoint that it was driving to. */
export function followWaypoints(fleet: Fleet, confirm: Confirmation): NodeType {
  return action('FollowWaypoints', {
    description: 'Drives to each waypoint in turn and stops there. It logs how each ended.',
    ports: {
      goals: input(posesType(fleet.locations), {
        optional: true,
        description: 'Poses or names, with `|` between them.',
      }),
      file: input.string({ optional: true, description: 'In place of `goals`: a file, relative to the mission file.' }),
      on_failure: input.choice(['stop', 'skip', 'retry'], {
        default: 'stop',
        description:
          'Fail, go on to the next, or try again and then fail. With `skip` it fails only if it reaches none.',
      }),
      retries: input.integer({ default: 2, min: 0, description: 'How many more tries `retry` makes, a second apart.' }),
      wait_duration: input.number({ default: 0, min: 0, description: 'Seconds to stay at each waypoint.' }),
      confirm: input.boolean({
        default: false,
        description: 'Whether to ask before each next one. No cancels the mission.',
      }),
      reached: output.integer({ description: 'How many it has reached.' }),
      missed: output.unknown({ description: 'A list of `{waypoint, reason, errorCode}`, counting waypoints from 1.' }),
      ...fleet.port,
      ...ACTION_PORTS,
    },
    needsOneOf: ['goals', 'file'],
    state: (): Round => ({ next: 0, failedTries: 0, confirmed: 0, missed: [] }),
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      const { state: round, node, signal, outputs, log } = context;
      const { file, on_failure } = inputs;
      const goals =
        inputs.goals ?? (file && (await context.hold(readWaypoints(waypointPath(file, node.position.file)))));
      if (!goals || goals.length === 0)
        throw new ActionError('unset-input', 'It has no waypoints. Give "goals" or "file".');
      const robot = fleet.get(inputs.robot);

      const publish = (): void => {
        outputs.reached = round.next - round.missed.length;
        outputs.missed = [...round.missed];
      };
      const advance = (miss?: Miss): void => {
        if (miss) round.missed.push(miss);
        round.next++;
        round.failedTries = 0;
        publish();
      };
      let id: string | undefined = context.id;
      const driveTo = (goal: Pose): Promise<void> => {
        warnIfNoHeading(goal, context);
        const call = callFor(robot, inputs, context, ({ remaining }) => ({
          waypoint: round.next + 1,
          distanceRemaining: rounded(remaining),
        }));
        const driving = robot.base.navigateToPose({ goal }, { ...call, id });
        id = undefined;
        return markingGoals(robot, [goal], 'reached', signal, driving);
      };

      publish();
      while (round.next < goals.length) {
        const which = describe(goals, round.next);
        if (inputs.confirm && round.confirmed < round.next) {
          await context.hold(confirm(`Go on to waypoint ${which}?`, node, signal));
          signal.throwIfAborted();
          round.confirmed = round.next;
        }
        try {
          await driveTo(goals[round.next]);
        } catch (error) {
          if (signal.aborted || error instanceof UnknownOutcomeError) throw error;
          const errorCode = error instanceof NavigationError ? error.errorCode : undefined;
          const miss = { waypoint: round.next + 1, reason: messageOf(error), errorCode };
          if (on_failure === 'retry' && round.failedTries++ < inputs.retries) {
            log('warning', `Waypoint ${which} failed and is tried again: ${miss.reason}`);
            await context.sleep(RETRY_AFTER_MS);
            continue;
          }
          advance(miss);
          const code = error instanceof ActionError ? error.code : 'navigation-failed';
          if (on_failure !== 'skip')
            throw new ActionError(code, `Waypoint ${which} failed: ${miss.reason}`, { ...miss });
          log('warning', `Waypoint ${which} failed and is skipped: ${miss.reason}`);
          continue;
        }
        log('info', `Waypoint ${which} reached.`);
        advance();
        if (inputs.wait_duration > 0) await context.sleep(1000 * inputs.wait_duration);
      }
      if (round.missed.length < goals.length) return;
      throw new ActionError('none-reached', `No waypoint was reached. The first: ${round.missed[0].reason}`);
    },
  });
}
