import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import { messageOf } from '../text/diagnostic.js';
import type { Timer } from '../tree/clock.js';
import type { TreeNode } from '../tree/node.js';
import { storeFields } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import { ExecutionLog, type SavedExecutionLog } from './execution-log.js';
import { writeExecutions } from './executions.js';
import { writeEntry } from './journal-entries.js';
import type { RunStatus } from './records.js';
import { newlyAttached } from './run-nodes.js';

/** Work without outside effects is written this long after it, on the mission's clock, or after so many executions. */
const WRITE_WITHIN_MS = 5000;
const MOST_UNWRITTEN_ROWS = 2000;

export interface RecorderSetup {
  readonly database: Database;
  /** The run's number in `runs`. */
  readonly seq: number;
  readonly real: boolean;
  readonly virtual?: boolean;
  /** Where its log stood when its last process ended. */
  readonly earlierLog?: SavedExecutionLog;
  /** Called within each transaction that adds history. */
  makeRoom(): void;
}

/** Writes the journal and the history of one run. Both go into one transaction, so they always agree. */
export class RunRecorder {
  private readonly log: ExecutionLog;
  private readonly reported = new Set<string>();
  /** The attached trees that are not stored yet. */
  private readonly attached: { step: number; nodes: string }[] = [];
  private lastKnownUid: number;
  private timer: Timer | undefined;
  /** Set while it writes work that a power cut may take, since doing that again does no harm. */
  private atLeisure = false;

  constructor(
    private readonly mission: Mission,
    private readonly setup: RecorderSetup,
  ) {
    this.log = new ExecutionLog(setup.earlierLog);
    this.lastKnownUid = mission.runtime.builder.lastUid;
  }

  /** Called once the run is in the store. */
  listen(): void {
    const { mission } = this;
    mission.on('action', (event) => mission.suspended || this.log.onAction(event));
    mission.on('transition', (event) => {
      // The halts of a suspension are not part of the run: it goes on from before them.
      if (mission.suspended) return;
      this.log.onTransition(event);
      this.writeSoon();
    });
    // A long action, such as a round of waypoints, notes in its state how far it has come.
    mission.on('progress', () => this.timer ?? this.writeAfter(WRITE_WITHIN_MS));
    mission.on('reshape', ({ node }) => {
      const nodes = newlyAttached(node as TreeNode, this.lastKnownUid);
      if (nodes.length > 0) this.attached.push({ step: this.log.nextStep(), nodes: JSON.stringify(nodes) });
      this.lastKnownUid = mission.runtime.builder.lastUid;
    });
  }

  checkpoint(status: RunStatus = this.mission.status): void {
    const { database, seq, real, virtual } = this.setup;
    const snapshot = this.mission.snapshot();
    this.write(() => {
      writeEntry(database, seq, { snapshot, log: this.log.save(), real, virtual });
      database.run('UPDATE runs SET status = ?, elapsed_ms = ? WHERE seq = ?', status, snapshot.elapsedMs, seq);
    });
    this.report(snapshot.omitted);
  }

  /** Stores the result, or for a suspended mission its last snapshot. */
  finish(result: MissionResult): void {
    const { mission } = this;
    this.timer?.cancel();
    try {
      if (mission.suspended) this.checkpoint('INTERRUPTED');
      else this.writeResult(result);
    } catch (error) {
      const message = `Its end could not be stored, so it counts as interrupted: ${messageOf(error)}`;
      mission.log({ level: 'error', message });
    }
  }

  private writeResult({ status, reason, failure, elapsedMs, blackboard }: MissionResult): void {
    const { database, seq } = this.setup;
    const omitted: string[] = [];
    const result = JSON.stringify({
      failure: failure && storeFields({ ...failure, error: undefined }),
      blackboard: storeFields(blackboard, (key, what) => omitted.push(`the key "${key}" holds ${what}`)),
    });
    this.write(() => {
      const sql = 'UPDATE runs SET status = ?, reason = ?, ended_at = ?, elapsed_ms = ?, result = ? WHERE seq = ?';
      database.run(sql, status, reason, this.mission.runtime.clock.date(), elapsedMs, result, seq);
      database.run('DELETE FROM journal WHERE run = ?', seq);
    });
    this.report(omitted);
  }

  private report(omitted: readonly string[]): void {
    for (const omission of omitted.filter((each) => !this.reported.has(each))) {
      this.reported.add(omission);
      const message = `This cannot be stored, and will be missing after a restart: ${omission}. Keep plain data there.`;
      this.mission.log({ level: 'warning', message });
    }
  }

  private writeSoon(): void {
    const { length } = this.log.rows;
    if (length === 0 || (this.timer && length !== MOST_UNWRITTEN_ROWS)) return;
    this.writeAfter(length < MOST_UNWRITTEN_ROWS ? WRITE_WITHIN_MS : 0);
  }

  private writeAfter(delayMs: number): void {
    const { runtime } = this.mission;
    this.timer?.cancel();
    this.timer = runtime.clock.setTimer(delayMs, () => {
      this.atLeisure = true;
      runtime.checkpoint();
      this.atLeisure = false;
    });
  }

  private write(work: () => void): void {
    const { database, seq, makeRoom } = this.setup;
    const { rows } = this.log;
    const synced = !this.atLeisure;
    this.atLeisure = false;
    this.timer?.cancel();
    this.timer = undefined;
    const writeAll = (): void => {
      for (const { step, nodes } of this.attached)
        database.run('REPLACE INTO attached_nodes VALUES (?, ?, ?)', seq, step, nodes);
      writeExecutions(database, seq, rows);
      work();
      if (rows.length > 0) makeRoom();
    };
    database.transaction(writeAll, { synced });
    rows.length = 0;
    this.attached.length = 0;
  }
}
