import type { BaseCall, Nav2Fields } from '../../navigation/mobile-base.js';
import { ERROR_CODES, NavigationError } from '../../navigation/navigation-error.js';
import { isAtLeast, type Nav2Release } from '../../navigation/release.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import { uuid } from '../../tree/uuid.js';
import { type ActionClient, goalFailure } from '../link/action-client.js';
import { inNamespace } from '../link/namespace.js';
import { laterGoalId } from '../messages/goal-id.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { Nav2Converter } from './fields.js';
import { ACTIONS, type ActionName, actionType, type Nav2Action, SERVICES, type ServiceName } from './interfaces.js';
import type { Nav2BaseOptions } from './readings.js';

/** A release that has one plugin of such a kind has no field to name it, and needs none. */
const PLUGIN_IDS = ['progress_checker_id', 'path_handler_id'];

const NOT_ACTIVE = "Nav2's servers take goals once its lifecycle manager has activated them.";

/** The actions and services of one robot's Nav2, with the nodes' values in place of messages. */
export class Nav2Servers {
  /** The clients through which the robot has been told to move. */
  readonly movers = new Set<ActionClient>();
  /** Called when it is no longer known whether the robot moves. */
  onUnknownOutcome: (() => void) | undefined;
  private readonly converter: Nav2Converter;
  /** The first goal of each action's attempt, which its signal stands for, and how many have followed. */
  private readonly attempts = new WeakMap<AbortSignal, { readonly id: string; sent: number }>();

  constructor(
    private readonly ros: RosNode,
    private readonly options: Nav2BaseOptions,
    private readonly release: Nav2Release,
  ) {
    this.converter = new Nav2Converter(ros, options.globalFrame);
  }

  client(action: ActionName, { server = ACTIONS[action].server }: Pick<BaseCall, 'server'>): ActionClient {
    return this.ros.action(actionType(this.ros, action), inNamespace(this.options.namespace ?? '', server));
  }

  /** Gives the result of a goal that succeeds. `signal` is for one of several goals of a call, and ends with the call's. */
  async run(
    action: ActionName,
    goal: Nav2Fields,
    call: BaseCall,
    signal = call.signal,
    onSent?: () => void,
  ): Promise<Nav2Fields> {
    const spec: Nav2Action = ACTIONS[action];
    const client = this.client(action, call);
    const hear = (feedback: RosMessage) =>
      call.onFeedback?.(this.converter.fromMessage(`${client.type}_Feedback`, feedback));
    const options = { id: this.nextId(call), signal, timeoutMs: call.serverTimeoutMs, moves: spec.moves, onSent };
    if (spec.moves) this.movers.add(client);
    const outcome = await client
      .send(this.message(`${client.type}_Goal`, goal), { ...options, onFeedback: hear })
      .catch((error) => {
        if (error instanceof UnknownOutcomeError) this.onUnknownOutcome?.();
        throw this.asNav2Would(error, spec);
      });
    const { status, result } = outcome;
    if (status === 'succeeded' && result.success !== false)
      return this.converter.fromMessage(`${client.type}_Result`, result);
    signal.throwIfAborted();
    // Humble's results have no code. The node then writes the action's UNKNOWN, so that recoveries still run.
    if (status === 'canceled' || !result.error_code) throw goalFailure(client.name, outcome);
    throw new NavigationError(
      Number(result.error_code),
      `${result.error_msg || `${client.name} aborted the goal`}`,
      spec.codes,
    );
  }

  /** Gives the response, unless its `success` is false. */
  async call(service: ServiceName, request: Nav2Fields, call: BaseCall): Promise<Nav2Fields> {
    const { type, server } = SERVICES[service];
    const name = call.server ?? server;
    if (!name) {
      const example = 'local_costmap/clear_entirely_local_costmap';
      throw new ActionError('no-service', `Name the costmap's service, as in service_name="${example}".`);
    }
    const client = this.ros.service(type, inNamespace(this.options.namespace ?? '', name));
    const options = { signal: call.signal, timeoutMs: call.serverTimeoutMs };
    const response = await client.call(this.message(`${type}_Request`, request), options).catch((error) => {
      throw this.asNav2Would(error);
    });
    if (response.success !== false) return this.converter.fromMessage(`${type}_Response`, response);
    const cause = response.message ? `: ${response.message}` : '.';
    throw new ActionError('service-failed', `${client.name} answered that it has failed${cause}`, {
      server: client.name,
    });
  }

  /** To leave out what a release cannot be told, such as poses to pass on the way, would be to do something else. */
  private message(type: string, fields: Nav2Fields): RosMessage {
    const [lacking] = this.converter.lacking(type, fields).filter((name) => !PLUGIN_IDS.includes(name));
    if (!lacking) return this.converter.toMessage(type, fields);
    const message = `The installed ${type.replace(/_\w+$/, '')} has no "${lacking}". Leave it out, or use a later Nav2.`;
    throw new ActionError('unsupported', message);
  }

  /** Gives a failure of the link the code that this release writes. No recovery mends a server that is not up. */
  private asNav2Would(error: unknown, action?: Nav2Action): unknown {
    if (!(error instanceof ActionError)) return error;
    const { code, message, details } = error;
    if (code === 'server-slow' && action && isAtLeast(this.release, 'kilted'))
      return new ActionError(code, message, { ...details, errorCode: action.slowCode });
    if (code !== 'server-absent' && code !== 'goal-refused') return error;
    const { GOAL_REJECTED, SEND_GOAL_FAILURE } = ERROR_CODES.request;
    const errorCode =
      action && isAtLeast(this.release, 'lyrical') && (code === 'goal-refused' ? GOAL_REJECTED : SEND_GOAL_FAILURE);
    return new ActionError(code, `${message} ${NOT_ACTIVE}`, {
      ...details,
      ...(errorCode && { errorCode }),
      recoverable: false,
    });
  }

  private nextId({ id, signal }: BaseCall): string {
    const attempt = this.attempts.get(signal) ?? { id: id ?? uuid(), sent: 0 };
    this.attempts.set(signal, attempt);
    return laterGoalId(attempt.id, attempt.sent++);
  }
}
