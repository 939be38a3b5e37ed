import type { Host } from '../host/host.js';
import type { HostedExecutor } from '../host/hosted-executor.js';
import type { Executor } from '../mission/executor.js';
import type { Inbox } from '../recovery/asking/inbox.js';
import { recoveryOf } from '../recovery/plugin.js';
import type { Scheduler } from '../scheduling/schedules/scheduler.js';
import type { Clock } from '../tree/clock.js';
import type { BlockedResource } from './protocol.js';
import { Refusal } from './refusal.js';

export type SiteExecutor = Pick<HostedExecutor, 'name' | 'executor'> &
  Partial<Pick<HostedExecutor, 'settings' | 'rehearsed'>>;

/** What a console shows: a host, or one executor whose missions can be watched and steered. */
export class Site {
  readonly real: boolean;
  readonly clock: Clock;
  private readonly hostIfAny: Host | undefined;

  constructor(
    private readonly subject: Host | Executor,
    real = false,
  ) {
    this.hostIfAny = 'store' in subject ? subject : undefined;
    this.real = this.hostIfAny ? this.hostIfAny.ros !== undefined : real;
    this.clock = subject.clock;
  }

  get isHost(): boolean {
    return this.hostIfAny !== undefined;
  }

  get host(): Host {
    if (this.hostIfAny) return this.hostIfAny;
    throw new Refusal(404, 'no-host', 'This console only watches. For that, start missiontree serve --port.');
  }

  get executors(): readonly SiteExecutor[] {
    return this.hostIfAny?.executors ?? [{ name: 'default', executor: this.subject as Executor }];
  }

  get scheduler(): Scheduler {
    return this.host.scheduler;
  }

  get inboxes(): Inbox[] {
    return this.executors.flatMap(({ executor }) => recoveryOf(executor)?.inbox ?? []);
  }

  get blocked(): BlockedResource[] {
    return this.executors.flatMap(({ name, executor }) =>
      executor.blocks.map(({ resource, path, missionId, reason }) => ({
        executor: name,
        resource,
        node: path,
        missionId,
        reason,
      })),
    );
  }

  /** The one of this name, or the default one. */
  executor(name?: string): SiteExecutor {
    const { executors } = this;
    const found = name ? executors.find((each) => each.name === name) : executors[0];
    if (found) return found;
    const names = executors.map((each) => each.name).join(', ');
    throw new Refusal(404, 'unknown-executor', `There is no executor "${name}". Choose from: ${names}.`);
  }
}
