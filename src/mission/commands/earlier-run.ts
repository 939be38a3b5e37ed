import { InputError, messageOf } from '../../text/diagnostic.js';
import { resourcesOf } from '../../tree/snapshot/resources.js';
import { leftoversOf, savedMission, withoutLeftovers } from '../../tree/snapshot/restore.js';
import type { MissionSnapshot } from '../../tree/snapshot/snapshot.js';
import type { RunNotes, UnfinishedRun } from '../journal.js';
import type { ExecutorAccess } from './executor-access.js';

/**
 * @internal A run that an earlier process left unfinished. Until it is resumed, canceled or discarded it keeps its `Lock`s, and
 * what its actions may have been moving when they were cut off.
 */
export class EarlierRun {
  private notes: RunNotes;
  private reserved: readonly string[] = [];
  /** Hears of the mission that has to wait for something which this one keeps, each time that it asks. */
  onAwaited = (_missionId: string): void => {};

  constructor(
    private readonly stored: UnfinishedRun,
    private readonly executor: ExecutorAccess,
  ) {
    this.notes = stored.notes;
  }

  get hasBegun(): boolean {
    return this.stored.hasBegun;
  }

  get elapsedMs(): number {
    return this.stored.elapsedMs;
  }

  /** A mission that a program started takes no turn among the commands. */
  get isCommand(): boolean {
    return this.stored.command !== undefined;
  }

  /** Set once it was canceled. From then on it is restored only to run its cleanups. */
  get cancelReason(): string | undefined {
    return this.notes.cancelReason;
  }

  /** Throws an InputError if its snapshot cannot be read. */
  reserve(): void {
    if (!this.hasBegun || !this.stored.isOfTheseRobots) return;
    const { locked, cutOff } = resourcesOf(this.stored.snapshot(), this.executor.nodes());
    const isAtRest = (type: string) => this.notes.leftoversStopped && this.executor.stopsLeftoversOf(type);
    const moving = cutOff.flatMap(({ type, claimed }) => (isAtRest(type) ? [] : claimed));
    this.reserved = [...new Set([...locked, ...moving])];
    this.executor.claims.reserve(this.stored.id, this.reserved, ({ runtime }) => this.onAwaited(runtime.settings.id));
  }

  /** Whether the mission with this id waits for something that this one keeps. */
  keepsWaiting(missionId: string): boolean {
    return this.executor.claims.awaitedBy(missionId).some((resource) => this.reserved.includes(resource));
  }

  release(): void {
    this.executor.claims.unreserve(this.stored.id);
  }

  noteCancel(cancelReason: string): Promise<void> {
    return this.note({ cancelReason: this.cancelReason ?? cancelReason });
  }

  /** Throws an InputError if something may still be going on. */
  async stopLeftovers(): Promise<void> {
    if (!this.hasBegun || !this.stored.isOfTheseRobots || this.notes.leftoversStopped) return;
    const snapshot = this.stored.snapshot();
    if (leftoversOf(savedMission(snapshot)).length === 0) return;
    await this.executor.stopLeftovers(snapshot).catch((error) => {
      throw this.refusal('leftover-running', `It may have left something running: ${messageOf(error)}`);
    });
    // It may have been resumed or discarded meanwhile.
    if (!this.stored.isUnfinished()) return;
    const stored = this.note({ leftoversStopped: true });
    this.reserve();
    await stored;
  }

  /** Throws an InputError unless it can go on here. */
  assertResumable(): void {
    this.stored.assertResumable();
    const isItsOwn = ({ missionId, resource }: { missionId: string; resource: string }) =>
      missionId === this.stored.id || this.reserved.includes(resource);
    const block = this.executor.claims.blocks.find(isItsOwn);
    if (!block) return;
    const message = `"${block.resource}" is blocked, since ${block.path} may not have stopped. Unblock it when that is safe.`;
    throw this.refusal('resource-blocked', message);
  }

  /** What to restore, once its leftovers have been stopped. */
  snapshot(): MissionSnapshot {
    return withoutLeftovers(this.stored.snapshot());
  }

  private note(notes: RunNotes): Promise<void> {
    this.notes = { ...this.notes, ...notes };
    return this.executor.clock.hold(this.stored.note(this.notes));
  }

  private refusal(code: string, message: string): InputError {
    return InputError.at({ file: `mission ${this.stored.id}` }, code, message);
  }
}
