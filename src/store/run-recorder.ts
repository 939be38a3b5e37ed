import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import { messageOf } from '../text/diagnostic.js';
import type { Timer } from '../tree/clock.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { storeFields } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import { type Document, dropIfUnused, keepDocument } from './documents.js';
import { ExecutionLog, type SavedExecutionLog } from './execution-log.js';
import type { RunStatus } from './records.js';
import { firstNodes, withCurrentNodes } from './run-nodes.js';

/** Work without outside effects is written this long after it, on the mission's clock, or after so many executions. */
const WRITE_WITHIN_MS = 5000;
const MOST_UNWRITTEN_ROWS = 2000;

/** What the journal holds for a run that has begun. */
export interface RunEntry {
  readonly snapshot: MissionSnapshot;
  readonly log: SavedExecutionLog;
  readonly real: boolean;
}

export interface RecorderSetup {
  readonly database: Database;
  /** The run's number in `runs`. */
  readonly seq: number;
  readonly real: boolean;
  /** What was stored of it before its process ended. */
  readonly earlier?: { readonly log: SavedExecutionLog; readonly nodes: Document };
  /** Called within each transaction that adds history. */
  makeRoom(): void;
}

/** Writes the journal and the history of one run. Both go into one transaction, so they always agree. */
export class RunRecorder {
  private readonly log: ExecutionLog;
  private readonly reported = new Set<string>();
  private nodes: Document;
  private storedNodes: string | undefined;
  private timer: Timer | undefined;

  constructor(
    private readonly mission: Mission,
    private readonly setup: RecorderSetup,
  ) {
    this.log = new ExecutionLog(setup.earlier?.log);
    this.nodes = setup.earlier?.nodes ?? firstNodes(mission.runtime.root);
    this.storedNodes = setup.earlier?.nodes.hash;
  }

  /** Called once the run is in the store. */
  listen(): void {
    const { mission } = this;
    mission.on('action', (event) => this.log.onAction(event));
    mission.on('transition', (event) => {
      // The halts of a suspension are not part of the run: it goes on from before them.
      if (mission.suspended) return;
      this.log.onTransition(event);
      this.writeSoon();
    });
    mission.on('reshape', () => {
      this.nodes = withCurrentNodes(this.nodes, mission.root);
    });
    mission.on('end', (result) => this.finish(result));
  }

  checkpoint(status: RunStatus = this.mission.status): void {
    const { database, seq, real } = this.setup;
    const snapshot = this.mission.snapshot();
    const entry: RunEntry = { snapshot, log: this.log.save(), real };
    this.write(() => {
      database.run('REPLACE INTO journal VALUES (?, ?)', seq, JSON.stringify(entry));
      database.run('UPDATE runs SET status = ?, elapsed_ms = ? WHERE seq = ?', status, snapshot.elapsedMs, seq);
    });
    for (const omission of snapshot.omitted.filter((each) => !this.reported.has(each))) {
      this.reported.add(omission);
      const message = `This cannot be stored, and will be missing after a restart: ${omission}. Keep plain data there.`;
      this.mission.log({ level: 'warning', message });
    }
  }

  private writeSoon(): void {
    const { length } = this.log.rows;
    if (length === 0 || (this.timer && length !== MOST_UNWRITTEN_ROWS)) return;
    const { runtime } = this.mission;
    this.timer?.cancel();
    this.timer = runtime.clock.setTimer(length < MOST_UNWRITTEN_ROWS ? WRITE_WITHIN_MS : 0, () => runtime.checkpoint());
  }

  private finish({ status, reason, failure, elapsedMs, blackboard }: MissionResult): void {
    const { mission } = this;
    const { database, seq } = this.setup;
    const end = (): void => {
      const result = {
        failure: failure && storeFields({ ...failure, error: undefined }),
        blackboard: storeFields(blackboard),
      };
      const sql = 'UPDATE runs SET status = ?, reason = ?, ended_at = ?, elapsed_ms = ?, result = ? WHERE seq = ?';
      database.run(sql, status, reason, mission.runtime.clock.date(), elapsedMs, JSON.stringify(result), seq);
      database.run('DELETE FROM journal WHERE run = ?', seq);
    };
    try {
      if (mission.suspended) this.checkpoint('INTERRUPTED');
      else this.write(end);
    } catch (error) {
      mission.log({
        level: 'error',
        message: `Its end could not be stored, so it counts as interrupted: ${messageOf(error)}`,
      });
    }
  }

  private write(work: () => void): void {
    const { database, seq, makeRoom } = this.setup;
    const { rows } = this.log;
    this.timer?.cancel();
    this.timer = undefined;
    database.transaction(() => {
      if (this.storedNodes !== this.nodes.hash) {
        database.run('UPDATE runs SET nodes = ? WHERE seq = ?', keepDocument(database, this.nodes), seq);
        dropIfUnused(database, this.storedNodes);
      }
      for (const row of rows) {
        const { startStep, endStep, uid, path, type, leaf, startMs, endMs, status, inputs, outputs, reason } = row;
        const values = [
          seq,
          startStep,
          endStep,
          uid,
          path,
          type,
          Number(leaf),
          startMs,
          endMs,
          status,
          inputs,
          outputs,
          reason,
        ];
        database.run('REPLACE INTO executions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
      }
      work();
      if (rows.length > 0) makeRoom();
    });
    rows.length = 0;
    this.storedNodes = this.nodes.hash;
  }
}
