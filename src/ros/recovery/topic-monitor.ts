import type { Plugin } from '../../mission/executor.js';
import type { Closable } from '../closable.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { AnyPublisher } from '../topics/any-publisher.js';

/** The monitor, fed with the messages of a topic from its set-up to its teardown. */
export function fedByTopic(
  ros: RosNode,
  { type, topic }: { readonly type: string; readonly topic: string },
  monitor: Plugin,
  feed: (message: RosMessage) => void,
): Plugin {
  let subscription: Closable | undefined;
  return {
    name: monitor.name,
    async setup(executor) {
      subscription = new AnyPublisher(ros, type, topic, feed, { depth: 10 });
      await monitor.setup?.(executor);
    },
    teardown() {
      subscription?.close();
      return monitor.teardown?.();
    },
  };
}
