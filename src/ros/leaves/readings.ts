/** What the generic leaves and the declared nodes do with subscriptions. */
import { showValue } from '../../text/show-value.js';
import type { Timer } from '../../tree/clock.js';
import type { ActionContext, TickContext } from '../../tree/context.js';
import { leaf } from '../../tree/define/leaf.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import type { Inputs, Ports } from '../../tree/ports/port.js';
import { booleanType, convert, numberType } from '../../tree/ports/port-type.js';
import { EPSILON } from '../../tree/script/values.js';
import type { Status } from '../../tree/status.js';
import { fieldAt } from '../messages/field-path.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { Latest, type Reading } from '../topics/latest.js';
import { QOS_OF, type QosChoice } from './ports.js';

export const NO_DATA_CHOICES = ['failure', 'success', 'stop'] as const;

/** How often a wait looks whether the topic has got a publisher that latches. */
const LOOK_MS = 100;

const NUMBER = numberType();

export interface Question {
  readonly type: string;
  readonly name: string;
  readonly qos?: QosChoice;
  readonly maxAgeMs?: number;
  /** By default `data`. */
  readonly field?: string;
  readonly equals?: unknown;
  readonly above?: number;
  readonly below?: number;
  /** Called with the message that gave the answer. */
  readonly onMessage: (message: RosMessage) => void;
}

function isEqual(value: unknown, expected: unknown, { messageType }: Latest): boolean {
  if (typeof value === 'string' || typeof value === 'bigint') return `${value}` === `${expected}`;
  if (typeof value === 'boolean') return value === convert(booleanType, expected);
  if (typeof value !== 'number') throw new TypeError(`${showValue(value)} cannot be compared. Name one of its fields.`);
  const number = convert(NUMBER, messageType.layout.constants.get(`${expected}`) ?? expected);
  // A float32 holds 0.1 only roughly.
  return Math.abs(value - number) <= (Number.isInteger(number) ? 0 : EPSILON * Math.abs(number));
}

function hasComparison({ equals, above, below }: Question): boolean {
  return equals !== undefined || above !== undefined || below !== undefined;
}

function compare(message: RosMessage, question: Question, latest: Latest): boolean {
  const { field = 'data', equals, above, below } = question;
  const value = fieldAt(message, field);
  return (
    (equals === undefined || isEqual(value, equals, latest)) &&
    (above === undefined || convert(NUMBER, value) > above) &&
    (below === undefined || convert(NUMBER, value) < below)
  );
}

/** With no comparison, a truth value answers for itself, and anything else says yes by being there. */
function answerOf(message: RosMessage, question: Question, latest: Latest): boolean {
  if (hasComparison(question)) return compare(message, question, latest);
  return (question.field ? fieldAt(message, question.field) : message.data) !== false;
}

function silence(latest: Latest): string {
  return `Nothing has been heard on ${latest.topic}. Check its publisher, its type and its QoS.`;
}

export interface Condition extends Question {
  readonly ifNoData?: (typeof NO_DATA_CHOICES)[number];
}

function ask(ros: RosNode, condition: Condition, context: Pick<TickContext, 'fail' | 'wakeOnBeat'>): Status {
  const { type, name, qos = 'auto', maxAgeMs = Infinity, ifNoData = 'failure' } = condition;
  const latest = Latest.of(ros, type, name, QOS_OF[qos]);
  const reading = latest.read();
  if (latest.isSettling) return context.wakeOnBeat();
  const ageMs = reading ? latest.ageOf(reading) : Infinity;
  if (reading && ageMs <= maxAgeMs) {
    condition.onMessage(reading.message);
    return answerOf(reading.message, condition, latest) ? 'SUCCESS' : 'FAILURE';
  }
  const why = reading ? `The last message on ${latest.topic} is over ${maxAgeMs} ms old.` : silence(latest);
  if (ifNoData === 'stop') throw new ActionError('no-data', why);
  return ifNoData === 'success' ? 'SUCCESS' : context.fail('no-data', why);
}

/**
 * A condition on the latest message of a topic. It answers within its tick, but for one case that `condition` does not
 * allow: while a new subscription may still find a publisher it is RUNNING, so that a latched message is not missed.
 */
export function topicCondition<P extends Ports>(
  type: string,
  ros: () => RosNode,
  spec: { description: string; ports: P; question(inputs: Inputs<P>, context: TickContext<P>): Condition },
): NodeType {
  return leaf(type, { ...spec, kind: 'condition', tick: (node) => ask(ros(), spec.question(node.inputs, node), node) });
}

/** Waits for a message that fits. One from before counts if it is young enough, or with no greatest age if it is latched. */
export async function waitForMessage(
  ros: RosNode,
  question: Question & { readonly timeoutMs?: number },
  { signal, clock }: Pick<ActionContext, 'signal' | 'clock'>,
): Promise<void> {
  const { type, name, qos = 'auto', maxAgeMs, timeoutMs = 0 } = question;
  const latest = Latest.of(ros, type, name, QOS_OF[qos]);
  const timers: Timer[] = [];
  let stopListening = (): void => {};
  let abort = (): void => {};
  const heard = new Promise<RosMessage>((resolve, reject) => {
    const consider = (reading: Reading): void => {
      try {
        const isFresh = latest.ageOf(reading) <= (maxAgeMs ?? Infinity);
        if (isFresh && (!hasComparison(question) || compare(reading.message, question, latest)))
          resolve(reading.message);
      } catch (error) {
        reject(error);
      }
    };
    const look = (): void => {
      if (!latest.read()) timers[0] = ros.session.driver.wall.setTimer(LOOK_MS, look);
    };
    const giveUp = (): void => {
      const why = latest.read()
        ? `No message that fits came on ${latest.topic} within ${timeoutMs} ms.`
        : silence(latest);
      reject(new ActionError('no-data', why));
    };
    const earlier = latest.read();
    if (earlier && (maxAgeMs !== undefined || latest.isLatched)) consider(earlier);
    stopListening = latest.listen(consider);
    look();
    if (timeoutMs > 0) timers[1] = clock.setTimer(timeoutMs, giveUp);
    abort = () => reject(signal.reason);
    signal.addEventListener('abort', abort);
  });
  try {
    question.onMessage(await heard);
  } finally {
    stopListening();
    signal.removeEventListener('abort', abort);
    for (const timer of timers) timer?.cancel();
  }
}
