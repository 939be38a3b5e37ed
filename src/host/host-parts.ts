import type { Executor } from '../mission/executor.js';
import type { RosNode } from '../ros/ros-node.js';
import type { Store } from '../store/store.js';
import type { Clock } from '../tree/clock.js';
import type { LogLevel } from '../tree/context.js';
import type { HostedExecutor } from './hosted-executor.js';

/** A host, as the modules that it is made of see it. `Host` says what each member does. */
export interface HostParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly ros: RosNode | undefined;
  readonly executors: readonly HostedExecutor[];
  executor(name?: string): Executor;
  log(level: LogLevel, message: string): void;
}
