import type { Plugin } from '../../mission/executor.js';
import type { FaultResponse } from '../../recovery/monitor/faults.js';
import { needRecovery } from '../../recovery/monitor/monitors.js';
import type { Closable } from '../closable.js';
import type { RosNode } from '../ros-node.js';
import { AnyPublisher } from '../topics/any-publisher.js';

/** Which of the statuses on a topic are faults. */
export interface DiagnosticsMonitorOptions {
  /** `/diagnostics` by default. */
  readonly topic?: string;
  /** Only statuses whose names contain one of these. By default all. */
  readonly names?: readonly string[];
  /** The least level that is a fault. `error` by default. A stale status always is one. */
  readonly level?: 'warn' | 'error';
  /** `pause` by default. */
  readonly response?: FaultResponse;
}

interface DiagnosticArray {
  readonly status: readonly { readonly level: number; readonly name: string; readonly message: string }[];
}

/** The levels of `diagnostic_msgs/DiagnosticStatus`, by their numbers. */
const LEVELS = ['ok', 'warn', 'error', 'stale'];

/** A plugin that raises a fault, under the status's name, for each bad status, and clears it when that is good again. */
export function diagnosticsMonitor(ros: RosNode, options: DiagnosticsMonitorOptions = {}): Plugin {
  const { topic = '/diagnostics', names = [''], level: least = 'error', response = 'pause' } = options;
  const plugin = `monitor ${topic} ${names.join(' ')}`.trim();
  const raised = new Set<string>();
  let watching: Closable | undefined;
  return {
    name: plugin,
    setup(executor) {
      const { faults } = needRecovery(executor, plugin);
      const hear = ({ status }: DiagnosticArray): void => {
        for (const { level, name, message } of status) {
          if (!names.some((part) => name.includes(part))) continue;
          if (level >= LEVELS.indexOf(least)) {
            raised.add(name);
            faults.raise({ name, response, message: message || `Its level is ${LEVELS[level] ?? level}.` });
          } else if (raised.delete(name) || level === 0) {
            // Its fault may also stand from before a restart.
            faults.clear(name);
          }
        }
      };
      const subscription = new AnyPublisher(ros, 'diagnostic_msgs/msg/DiagnosticArray', topic, hear, { depth: 100 });
      watching = {
        async close() {
          await subscription.close();
          for (const name of raised) faults.clear(name);
        },
      };
    },
    teardown: () => watching?.close(),
  };
}
