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
  /** From 1. Absent if there is only one lap. */
  readonly lap?: number;
  readonly reason: string;
  readonly errorCode?: number;
}

interface Round {
  /** What the file held at the start. */
  fromFile?: readonly Pose[];
  /** How many waypoints are behind it, over all laps. */
  next: number;
  failedTries: number;
  /** The value of `next` that the operator last agreed to. */
  confirmed: number;
  /** Frozen, like `fromFile`, so that a journal stores it only when it has changed. */
  missed: readonly Miss[];
}

/** A relative path starts at the folder of the mission file. */
export function waypointPath(file: string, missionFile: string): string {
  return resolve(dirname(missionFile), file);
}

function describe(goals: readonly Pose[], index: number): string {
  const { name, position } = goals[index];
  return `${index + 1} of ${goals.length}${name ? ` "${name}"` : ''} at ${formatPoint(position)}`;
}

function isLapMissed({ next, missed }: Round, length: number): boolean {
  if (next === 0 || next % length !== 0) return false;
  const first = missed.at(-length);
  return first !== undefined && first.waypoint === 1 && (first.lap ?? 1) === next / length;
}

/** Remembers its list and its place, so after a pause or a restart it goes on to the waypoint that it was driving to. */
export function followWaypoints(fleet: Fleet, confirm: Confirmation): NodeType {
  return action('FollowWaypoints', {
    description: 'Drives to each waypoint in turn and stops there. It logs how each ended.',
    ports: {
      goals: input(posesType(fleet.locations), {
        optional: true,
        description: 'Poses or names, with `|` between them.',
      }),
      file: input.string({ optional: true, description: 'In place of `goals`: a file, relative to the mission file.' }),
      laps: input.integer({ default: 1, min: -1, description: 'How often it goes through the list. -1 is no limit.' }),
      on_failure: input.choice(['stop', 'skip', 'retry'], {
        default: 'stop',
        description:
          'Fail, go on to the next, or try again and then fail. With `skip` it fails only if a lap reaches none.',
      }),
      retries: input.integer({ default: 2, min: 0, description: 'How many more tries `retry` makes, a second apart.' }),
      wait_duration: input.number({ default: 0, min: 0, description: 'Seconds to stay at each waypoint.' }),
      confirm: input.boolean({
        default: false,
        description: 'Whether to ask before each next one. No cancels the mission.',
      }),
      reached: output.integer({ description: 'How many it has reached.' }),
      missed: output.unknown({ description: 'A list of `{waypoint, lap, reason, errorCode}`, counting from 1.' }),
      ...fleet.port,
      ...ACTION_PORTS,
    },
    needsOneOf: ['goals', 'file'],
    state: (): Round => ({ next: 0, failedTries: 0, confirmed: 0, missed: [] }),
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      const { state: round, node, signal, outputs, log } = context;
      const { file, on_failure, laps } = inputs;
      if (!inputs.goals && file && !round.fromFile) {
        round.fromFile = Object.freeze(await context.hold(readWaypoints(waypointPath(file, node.position.file))));
        await context.saveState();
      }
      const goals = inputs.goals ?? round.fromFile;
      if (!goals || goals.length === 0)
        throw new ActionError('unset-input', 'It has no waypoints. Give "goals" or "file".');
      const robot = fleet.get(inputs.robot);

      const publish = (): void => {
        outputs.reached = round.next - round.missed.length;
        outputs.missed = round.missed;
      };
      const advance = (miss?: Miss): Promise<void> => {
        if (miss) round.missed = Object.freeze([...round.missed, miss]);
        round.next++;
        round.failedTries = 0;
        publish();
        return context.saveState();
      };
      let id: string | undefined = context.id;
      const driveTo = (goal: Pose): Promise<void> => {
        warnIfNoHeading(goal, context);
        const call = callFor(robot, inputs, context, ({ remaining }) => ({
          waypoint: (round.next % goals.length) + 1,
          distanceRemaining: rounded(remaining),
        }));
        const driving = robot.base.navigateToPose({ goal }, { ...call, id });
        id = undefined;
        return markingGoals(robot, [goal], 'reached', signal, driving);
      };

      publish();
      while ((laps === -1 || round.next < laps * goals.length) && !isLapMissed(round, goals.length)) {
        signal.throwIfAborted();
        const index = round.next % goals.length;
        const lap = laps === 1 ? undefined : Math.floor(round.next / goals.length) + 1;
        const which = describe(goals, index) + (lap ? ` in lap ${lap}` : '');
        if (inputs.confirm && round.confirmed < round.next) {
          await context.hold(confirm(`Go on to waypoint ${which}?`, node, signal));
          signal.throwIfAborted();
          round.confirmed = round.next;
        }
        try {
          await driveTo(goals[index]);
        } catch (error) {
          if (signal.aborted || error instanceof UnknownOutcomeError) throw error;
          const errorCode = error instanceof NavigationError ? error.errorCode : undefined;
          const miss = { waypoint: index + 1, ...(lap && { lap }), reason: messageOf(error), errorCode };
          if (on_failure === 'retry' && round.failedTries++ < inputs.retries) {
            log('warning', `Waypoint ${which} failed and is tried again: ${miss.reason}`);
            await context.sleep(RETRY_AFTER_MS);
            continue;
          }
          await advance(miss);
          const code = error instanceof ActionError ? error.code : 'navigation-failed';
          if (on_failure !== 'skip')
            throw new ActionError(code, `Waypoint ${which} failed: ${miss.reason}`, { ...miss });
          log('warning', `Waypoint ${which} failed and is skipped: ${miss.reason}`);
          continue;
        }
        log('info', `Waypoint ${which} reached.`);
        await advance();
        // A lap on the spot takes no time, and laps without end must still let the clock go on.
        const pauseMs = Math.max(1000 * inputs.wait_duration, laps === -1 && index === goals.length - 1 ? 1 : 0);
        if (pauseMs > 0) await context.sleep(pauseMs);
      }
      if (!isLapMissed(round, goals.length)) return;
      const reason = round.missed.at(-goals.length)?.reason;
      throw new ActionError('none-reached', `No waypoint was reached. The first: ${reason}`);
    },
  });
}
