// One process of the host: the real host on a real file, with a virtual clock and a virtual disk.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHost } from 'missiontree/host';
import { DiskClock } from '../../store/disk-clock.js';
import { virtualDisk } from '../../store/virtual-disk.js';

export const GRACE_MS = 1000;

export class Life {
  readonly clock: DiskClock;
  readonly disk = { delayMs: 0, isFull: false };
  readonly log: string[] = [];
  /** What the last process left, as long as nobody has asked for it. */
  readonly leftAlone = new Set<string>();
  /** Resolves at a crash. */
  readonly crashed: Promise<void>;
  /** The file that the next life opens. */
  file: string;
  isClosing = false;
  isOver = false;
  host;
  private crash: { atWrite: number; isWritten: boolean } | undefined;
  private onCrash: () => void;

  constructor(
    readonly number: number,
    private readonly folder: string,
    file: string,
    date: number,
  ) {
    this.clock = new DiskClock({ startAt: date });
    this.file = file;
    this.crashed = new Promise((resolve) => {
      this.onCrash = resolve;
    });
  }

  get executor() {
    return this.host.executor();
  }

  async open({ concurrency, whenBusy, diskMs }, nodes, resume: boolean): Promise<void> {
    const { folder, clock } = this;
    this.disk.delayMs = diskMs;
    this.host = await openHost(
      {
        ...{
          store: this.file,
          missions: [join(folder, 'missions')],
          schedules: join(folder, 'schedules.json'),
          resume,
        },
        executors: { default: { concurrency, whenBusy, graceMs: GRACE_MS, beatMs: 50 } },
      },
      {
        clock,
        disk: virtualDisk(clock, this.disk, (_, commit) => this.write(commit)),
        placeOf: () => ({ own: { nodes } }),
        onLog: (_, message) => this.log.push(message),
      },
    );
  }

  /** The process dies before or after one of its next writes. */
  crashAt(crash: { atWrite: number; isWritten: boolean }): void {
    this.crash = { ...crash };
  }

  /** The next life gets the files as they are now. */
  die(): void {
    if (this.isOver) return;
    const copy = join(this.folder, `store${this.number + 1}.db`);
    for (const end of ['', '-wal']) copyFileSync(this.file + end, copy + end);
    this.file = copy;
    this.isOver = true;
    this.clock.isStopped = true;
    this.onCrash();
  }

  /** Calls back when a client would have its answer, which a dead process never gives. */
  answer(request: () => Promise<unknown>, onAnswer = (_) => {}, onRefusal = (_) => {}): void {
    const unlessOver = (hear) => (value) => this.isOver || hear(value);
    new Promise((resolve) => resolve(request())).then(unlessOver(onAnswer), unlessOver(onRefusal));
  }

  /** Why an ordinary action of this mission must not begin now. */
  whyNot(id: string): string | undefined {
    if (this.leftAlone.has(id)) return 'nobody has resumed it';
    const running = this.executor.missions.filter(({ status }) => status === 'RUNNING');
    const isUrgent = (mission) => mission.runtime.settings.urgent;
    const own = running.find((mission) => mission.id === id);
    return running.some((other) => other !== own && isUrgent(other) && !(own && isUrgent(own)))
      ? 'an urgent command is running'
      : undefined;
  }

  private write(commit) {
    if (this.isOver) return undefined;
    const isLast = this.crash !== undefined && this.crash.atWrite-- === 0;
    const verdicts = isLast && !this.crash.isWritten ? undefined : commit();
    if (!isLast) return verdicts;
    this.die();
    return undefined;
  }
}
