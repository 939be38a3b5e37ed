import type { Runtime } from '../tree/runtime/runtime.js';

/** One owner's pause of a mission. */
export interface Hold {
  /** Resolves when the actions that a pause stops have stopped, or when the mission is no longer paused. */
  readonly stopped: Promise<void>;
  /** Ends this pause. The mission goes on unless another owner holds it. It is harmless to release again. */
  release(): void;
}

export const PERSON = 'person';

/** The pauses of one mission, by their owners. */
export class Pauses {
  /** Stops what the mission has set going elsewhere. A pause waits for it. It must not fail. */
  stopElsewhere: (() => Promise<unknown>) | undefined;
  private readonly holds = new Map<string, Hold>();
  /** The owners that are known only from a snapshot. They may never come back, so a person can end their pauses. */
  private readonly absent = new Set<string>();

  constructor(private readonly runtime: Runtime) {}

  get owners(): string[] {
    return [...this.holds.keys()];
  }

  hold(owner: string): Hold {
    this.absent.delete(owner);
    const held = this.holds.get(owner);
    if (held) return held;
    const { runtime } = this;
    const wasPaused = runtime.paused;
    const { hold, stopped } = this.add(owner);
    void runtime.pause().then(() => this.stopElsewhere?.().then(stopped) ?? stopped());
    if (wasPaused) runtime.checkpointSoon();
    return hold;
  }

  releaseByPerson(): void {
    this.release([PERSON, ...this.absent]);
  }

  restore(owners: readonly string[]): void {
    const added = owners.map((owner) => this.add(owner));
    for (const owner of owners) this.absent.add(owner);
    for (const { stopped } of added) void this.runtime.pause().then(stopped);
  }

  /** The handle exists before the runtime pauses, since listeners and the journal ask who holds it. */
  private add(owner: string): { hold: Hold; stopped: () => void } {
    let stopped!: () => void;
    const hold: Hold = {
      stopped: new Promise((resolve) => {
        stopped = resolve;
      }),
      release: () => {
        if (this.holds.get(owner) === hold) this.release([owner]);
      },
    };
    this.holds.set(owner, hold);
    return { hold, stopped };
  }

  private release(owners: readonly string[]): void {
    const { holds, runtime } = this;
    const before = holds.size;
    for (const owner of owners) {
      holds.delete(owner);
      this.absent.delete(owner);
    }
    if (holds.size === 0) runtime.resume();
    else if (holds.size < before && runtime.paused) runtime.checkpointSoon();
  }
}
