import type { Scheduler } from '../../scheduling/schedules/scheduler.js';
import { messageOf } from '../../text/diagnostic.js';
import type { Closable } from '../closable.js';
import type { RosNode } from '../ros-node.js';
import { AnyPublisher } from '../topics/any-publisher.js';

const EVENTS = { depth: 100, hearsOvertaken: true };

/**
 * Runs the schedules of mode `topic` at each message on their topics, with the message as the payload. It follows
 * edits. A latched message from before the subscription triggers nothing, so that a restart repeats no run.
 */
export function serveTopicTriggers(ros: RosNode, scheduler: Scheduler): Closable {
  const subscriptions = new Map<string, { readonly type: string; readonly link?: Closable }>();

  function subscribe(topic: string, type: string): Closable | undefined {
    try {
      return new AnyPublisher(ros, type, topic, (message) => scheduler.trigger(topic, message), EVENTS);
    } catch (error) {
      ros.log('error', `The schedules of ${topic} cannot run: ${messageOf(error)}`);
      return undefined;
    }
  }

  function follow(): void {
    const triggers = scheduler.list().flatMap(({ enabled, when }) => (enabled && when.mode === 'topic' ? when : []));
    const wanted = new Map(triggers.map(({ topic, type }) => [topic, type]));
    for (const [topic, { type, link }] of subscriptions) {
      if (wanted.get(topic) === type) continue;
      link?.close();
      subscriptions.delete(topic);
    }
    for (const [topic, type] of wanted)
      if (!subscriptions.has(topic)) subscriptions.set(topic, { type, link: subscribe(topic, type) });
  }

  scheduler.on('change', follow);
  follow();
  return {
    async close() {
      scheduler.off('change', follow);
      for (const { link } of subscriptions.values()) link?.close();
    },
  };
}
