import { createExecutor, type Executor } from '../../mission/executor.js';
import { Clock, type Timer } from '../../tree/clock.js';
import { VirtualClock } from '../../tree/virtual-clock.js';
import type { RehearseOptions } from '../options.js';
import type { RehearsedPlugin } from '../plugin.js';

/** Virtual time that can begin again at 0, so that a rehearsal's times round the same however many came before it. */
class RewindingClock extends Clock {
  private current: VirtualClock;

  constructor(private readonly startAt: number | undefined) {
    super();
    this.current = new VirtualClock({ startAt });
  }

  get isIdle(): boolean {
    return this.current.pendingTimers === 0;
  }

  rewind(): void {
    this.current = new VirtualClock({ startAt: this.startAt });
  }

  now(): number {
    return this.current.now();
  }

  date(): number {
    return this.current.date();
  }

  setTimer(delayMs: number, callback: () => void): Timer {
    return this.current.setTimer(delayMs, callback);
  }

  override hold<T>(work: Promise<T>): Promise<T> {
    return this.current.hold(work);
  }
}

export async function pluginsOf({ plugins = [] }: RehearseOptions): Promise<readonly RehearsedPlugin[]> {
  return typeof plugins === 'function' ? plugins() : plugins;
}

const bringsCode = ({ nodes, setup, teardown, scenario }: RehearsedPlugin): boolean =>
  Boolean(nodes ?? setup ?? teardown ?? scenario);

/**
 * Gives each rehearsal an executor at time 0. One without plugins that is left as it was found serves the next
 * rehearsal too, which saves compiling the mission again.
 */
export class ExecutorPool {
  private spare: { readonly executor: Executor; readonly clock: RewindingClock; isSound: boolean } | undefined;

  constructor(
    private readonly options: RehearseOptions,
    private unusedPlugins: readonly RehearsedPlugin[] | undefined,
    private readonly startAt: number | undefined,
  ) {}

  async use<T>(work: (executor: Executor) => Promise<T>): Promise<T> {
    const place = this.spare ?? (await this.open());
    const { executor, clock } = place;
    this.spare = undefined;
    try {
      return await work(executor);
    } finally {
      if (place.isSound && clock.isIdle && executor.missions.length + executor.claims.length === 0) {
        clock.rewind();
        this.spare = place;
      } else {
        await executor.close();
        // An action that never stopped must not keep the clock, and with it the process, going.
        clock.hold(new Promise(() => {}));
      }
    }
  }

  private async open(): Promise<NonNullable<ExecutorPool['spare']>> {
    const { nodes, enums, trees, graceMs } = this.options;
    const plugins = this.unusedPlugins ?? (await pluginsOf(this.options));
    this.unusedPlugins = undefined;
    const clock = new RewindingClock(this.startAt);
    const executor = await createExecutor({ clock, plugins, nodes, enums, trees, graceMs });
    const place = { executor, clock, isSound: !plugins.some(bringsCode) };
    // What a plugin logs goes into the timeline, and not to the console a thousand times.
    executor.on('log', (event) => event.mission ?? executor.missions[0]?.log(event));
    executor.on('unknownOutcome', () => {
      place.isSound = false;
    });
    return place;
  }
}
