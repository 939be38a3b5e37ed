import type { Plugin } from '../../mission/executor.js';
import type { Closable } from '../closable.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { AnyPublisher } from '../topics/any-publisher.js';

/**
 * The monitor, fed with the messages of a topic from its set-up to its teardown. A heartbeat is often a large stream,
 * whose next message makes up for a lost one.
 */
export function fedByTopic(
  ros: RosNode,
  { watch, type, topic }: { readonly watch: string; readonly type: string; readonly topic: string },
  monitor: Plugin,
  feed: (message: RosMessage) => void,
): Plugin {
  let subscription: Closable | undefined;
  return {
    name: monitor.name,
    async setup(executor) {
      subscription =
        watch === 'heartbeat'
          ? ros.subscribe(type, topic, feed, { reliability: 'best_effort', depth: 1 })
          : new AnyPublisher(ros, type, topic, feed, { depth: 10 });
      await monitor.setup?.(executor);
    },
    teardown() {
      subscription?.close();
      return monitor.teardown?.();
    },
  };
}
