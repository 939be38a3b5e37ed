import type { TickContext } from '../../tree/context.js';
import type { MissionFiles } from '../../xml/mission-files.js';
import type { RotaFollower } from '../rotas/rota-follower.js';
import type { MissionLibrary } from '../schedules/mission-runner.js';
import type { Scheduler } from '../schedules/scheduler.js';

/** What the plugin's nodes work with. */
export interface Services {
  readonly files: MissionFiles;
  readonly library?: MissionLibrary;
  readonly scheduler?: () => Scheduler | undefined;
  readonly executor?: string;
  readonly rota?: Pick<RotaFollower, 'rota' | 'assignments'>;
}

/** Real work that a node waits for between its ticks. A snapshot has none of it, so it must be safe to do again. */
export class Background<T> {
  private settled?: () => T;
  private readonly controller = new AbortController();

  constructor(node: Pick<TickContext, 'clock' | 'wake'>, work: (signal: AbortSignal) => Promise<T>) {
    const settle = (outcome: () => T): void => {
      this.settled = outcome;
      if (!this.controller.signal.aborted) node.wake();
    };
    const rethrow = (error: unknown) => (): T => {
      throw error;
    };
    const done = work(this.controller.signal).then(
      (value) => settle(() => value),
      (error) => settle(rethrow(error)),
    );
    void node.clock.hold(done);
  }

  /** Undefined while the work goes on. Throws what the work threw. */
  result(): T | undefined {
    return this.settled?.();
  }

  abort(): void {
    this.controller.abort();
  }
}
