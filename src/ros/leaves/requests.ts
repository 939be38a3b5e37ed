/** What the generic leaves and the declared nodes do with actions, services and publishers. */
import type { ActionContext } from '../../tree/context.js';
import { ActionError } from '../../tree/failure.js';
import { goalFailure } from '../link/action-client.js';
import { waitUntil } from '../link/wait-until.js';
import { fieldAt, messageFrom } from '../messages/field-path.js';
import { isMessage, type RosMessage } from '../messages/layout.js';
import type { MessageType } from '../messages/message-type.js';
import type { RosNode } from '../ros-node.js';
import { discoveredBy } from '../topics/latest.js';
import { QOS_OF, type QosChoice } from './ports.js';

export interface Request {
  readonly type: string;
  /** The action, service or topic. */
  readonly name: string;
  readonly message: RosMessage;
  readonly timeoutMs?: number;
  readonly moves?: boolean;
  /** The field of the reply that must be true. By default `success`, if there is one. `none` is none. */
  readonly successField?: string;
  readonly qos?: QosChoice;
  /** Called with the result or the response, also with that of a failure. */
  readonly onReply?: (reply: RosMessage) => void;
  readonly onFeedback?: (feedback: RosMessage) => void;
}

type Context = Pick<ActionContext, 'id' | 'signal' | 'progress'>;

function checkSuccess(server: string, reply: RosMessage, field: string | undefined): void {
  if (field === 'none' || (field ? fieldAt(reply, field) : reply.success !== false)) return;
  const text = reply.message || reply.error_msg;
  const message = `${server} answered that it did not succeed${typeof text === 'string' && text ? `: ${text}` : '.'}`;
  throw new ActionError('reported-failure', message, { server, result: reply });
}

/** Progress goes to every listener, so it leaves out the poses and lists. */
function scalarsOf(message: RosMessage): RosMessage {
  return Object.fromEntries(Object.entries(message).filter(([, value]) => typeof value !== 'object'));
}

export async function sendGoal(ros: RosNode, request: Request, { id, signal, progress }: Context): Promise<void> {
  const { type, name, message, timeoutMs, moves } = request;
  const client = ros.action(type, name);
  const onFeedback = (feedback: RosMessage): void => {
    request.onFeedback?.(feedback);
    progress(scalarsOf(feedback));
  };
  const outcome = await client.send(message, { id, signal, timeoutMs, moves, onFeedback });
  signal.throwIfAborted();
  try {
    request.onReply?.(outcome.result);
  } catch (error) {
    // The result of a goal that failed is often empty, and that is not what went wrong.
    if (outcome.status === 'succeeded') throw error;
  }
  if (outcome.status !== 'succeeded') throw goalFailure(client.name, outcome);
  checkSuccess(client.name, outcome.result, request.successField);
}

export async function callService(ros: RosNode, request: Request, { signal }: Context): Promise<void> {
  const { type, name, message, timeoutMs, moves } = request;
  const client = ros.service(type, name);
  const response = await client.call(message, { signal, timeoutMs, moves });
  request.onReply?.(response);
  checkSuccess(client.name, response, request.successField);
}

function stamped(ros: RosNode, type: MessageType, message: RosMessage): RosMessage {
  const hasHeader = type.layout.fields.get('header')?.type === 'std_msgs/msg/Header';
  if (!hasHeader || (isMessage(message.header) && message.header.stamp)) return message;
  return messageFrom([...Object.entries(message), ['header.stamp', ros.stamp()]]);
}

/** A new publisher is given the time to find a subscriber, or its first message would be lost. */
export async function publish(
  ros: RosNode,
  { type, name, message, qos = 'auto' }: Request,
  { signal }: Context,
): Promise<void> {
  const { wall } = ros.session.driver;
  const publisher = ros.publisher(type, name, QOS_OF[qos]);
  const encoded = publisher.messageType.encode(message);
  const patience = qos === 'latched' ? 0 : discoveredBy(ros, publisher.createdAt) - wall.now();
  await waitUntil(() => publisher.subscribers > 0, wall, patience, signal);
  publisher.publish(stamped(ros, publisher.messageType, encoded));
}
