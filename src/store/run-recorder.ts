import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import { messageOf } from '../text/diagnostic.js';
import type { Timer } from '../tree/clock.js';
import { jsonSoon, type Soon } from '../tree/later.js';
import type { TreeNode } from '../tree/node.js';
import { storeFields } from '../tree/snapshot/stored-value.js';
import { ExecutionLog, type ExecutionRow, type SavedExecutionLog } from './execution-log.js';
import { keepExecutions } from './executions.js';
import { endRun } from './journal-rows.js';
import type { RunStatus } from './records.js';
import { newlyAttached } from './run-nodes.js';
import { type PoseOf, SampleLog } from './samples.js';
import { type Statement, statement, type Write } from './writing/write.js';
import type { LateWrite, Writer } from './writing/writer.js';

/** Work without outside effects is written this long after it, on the mission's clock, or after so many executions. */
const WRITE_WITHIN_MS = 5000;
const MOST_UNWRITTEN_ROWS = 500;

/** The inputs, which were stored at the start, stay. */
const KEEP_RESULT = `UPDATE runs SET elapsed_ms = ?1,
  result = iif(result -> '$.inputs' IS NULL, ?2, json_set(?2, '$.inputs', result -> '$.inputs')) WHERE seq = ?3`;

export interface RecorderSetup {
  readonly writer: Writer;
  /** The run's number in `runs`. */
  readonly seq: number;
  /** What has to be stored with its first entry. */
  readonly opening: readonly Statement[];
  /** Where its log stood when its last process ended. */
  readonly earlierLog?: SavedExecutionLog;
  readonly poseOf?: PoseOf;
}

/** The entries of a run since its last write, as one. */
class Unwritten {
  /** The changes of its snapshot. Undefined deletes a part. */
  readonly parts = new Map<string, Soon<string> | undefined>();
  rows: ExecutionRow[] = [];
  /** Those that add something, such as an attached tree. */
  additions: Statement[] = [];
  /** Those that say where the run stands. The latest alone count. */
  standing: Statement[] = [];
  mustSync = false;

  add(later: Unwritten): this {
    for (const [part, json] of later.parts) this.parts.set(part, json);
    this.rows = this.rows.concat(later.rows);
    this.additions = this.additions.concat(later.additions);
    if (later.standing.length > 0) this.standing = later.standing;
    this.mustSync ||= later.mustSync;
    return this;
  }

  statements(seq: number): Statement[] {
    const parts = [...this.parts];
    return [
      ...this.additions,
      keepExecutions(seq, this.rows),
      [
        'REPLACE INTO snapshot_parts VALUES (?, ?, ?)',
        parts.flatMap(([part, json]) => (json ? [[seq, part, json]] : [])),
      ],
      [
        'DELETE FROM snapshot_parts WHERE run = ? AND part = ?',
        parts.flatMap(([part, json]) => (json ? [] : [[seq, part]])),
      ],
      ...this.standing,
    ];
  }
}

/** Writes the journal and the history of one run. Both go into one transaction, so they always agree. */
export class RunRecorder implements LateWrite {
  private readonly log: ExecutionLog;
  private readonly samples: SampleLog;
  /** What belongs to the next entry, beside the log's rows. */
  private readonly additions: Statement[];
  private unwritten = new Unwritten();
  private taken = new Unwritten();
  /** The write that will take `unwritten`. */
  private posted: Promise<void> | undefined;
  private lastKnownUid: number;
  private timer: Timer | undefined;
  /** Set while it records work that a power cut may take, since doing that again does no harm. */
  private atLeisure = false;

  constructor(
    readonly mission: Mission,
    private readonly setup: RecorderSetup,
  ) {
    this.log = new ExecutionLog(setup.earlierLog);
    this.samples = new SampleLog(mission, this.log, setup.poseOf);
    this.additions = [...setup.opening];
    const inputs = mission.restored ? {} : mission.blackboard.toObject();
    if (Object.keys(inputs).length > 0)
      this.additions.push(
        statement('UPDATE runs SET result = ? WHERE seq = ?', jsonSoon({ inputs: storeFields(inputs) }), setup.seq),
      );
    this.lastKnownUid = mission.runtime.builder.lastUid;
    this.listen();
  }

  record(status: RunStatus = this.mission.status): Promise<void> {
    const { mission, setup } = this;
    for (const [part, json] of mission.takeChanges()) this.unwritten.parts.set(part, json);
    return this.enter([
      statement('UPDATE journal SET log = ?, notes = NULL WHERE run = ?', JSON.stringify(this.log.save()), setup.seq),
      statement('UPDATE runs SET status = ?, elapsed_ms = ? WHERE seq = ?', status, mission.elapsedMs, setup.seq),
    ]);
  }

  /** Stores the result, or for a suspended mission its last snapshot. Gives whether that has worked so far. */
  async finish(result: MissionResult): Promise<boolean> {
    const { mission } = this;
    try {
      await (mission.suspended ? this.record('INTERRUPTED') : this.enterResult(result));
      return true;
    } catch (error) {
      const message = `Its end is not stored yet, so after a restart it may count as interrupted: ${messageOf(error)}`;
      mission.log({ level: 'error', message });
      return false;
    }
  }

  take(): Write {
    const { mission, setup } = this;
    [this.taken, this.unwritten, this.posted] = [this.unwritten, new Unwritten(), undefined];
    return {
      statements: this.taken.statements(setup.seq),
      owed: mission.status !== 'RUNNING' && mission.status !== 'PAUSED',
      unsynced: !this.taken.mustSync,
      date: this.taken.rows.length > 0 ? mission.runtime.clock.date() : undefined,
    };
  }

  putBack(): void {
    this.unwritten = this.taken.add(this.unwritten);
    this.taken = new Unwritten();
  }

  private listen(): void {
    const { mission } = this;
    mission.on('action', (event) => {
      if (mission.suspended) return;
      this.log.onAction(event);
      this.samples.notePoses();
    });
    mission.on('transition', (event) => {
      // The halts of a suspension are not part of the run: it goes on from before them.
      if (mission.suspended) return;
      const { length } = this.log.rows;
      this.log.onTransition(event);
      if (this.log.rows.length > length) this.samples.noteKeys(this.log.rows[length].endStep);
      this.recordSoon();
    });
    // A long action, such as a round of waypoints, notes in its state how far it has come.
    mission.on('progress', () => this.timer ?? this.recordAfter(WRITE_WITHIN_MS));
    mission.on('progress', () => this.samples.notePoses(true));
    mission.on('reshape', ({ node }) => {
      const nodes = newlyAttached(node as TreeNode, this.lastKnownUid);
      this.lastKnownUid = mission.runtime.builder.lastUid;
      if (nodes.length === 0) return;
      const sql = 'REPLACE INTO attached_nodes VALUES (?, ?, ?)';
      this.additions.push(statement(sql, this.setup.seq, this.log.nextStep(), JSON.stringify(nodes)));
    });
  }

  private enterResult(result: MissionResult): Promise<void> {
    const { mission, setup } = this;
    const leaveOut = (key: string, what: string) =>
      mission.log({
        level: 'warning',
        message: `This cannot be stored with the result: the key "${key}" holds ${what}.`,
      });
    const json = jsonSoon({
      failure: result.failure && storeFields({ ...result.failure, error: undefined }),
      blackboard: storeFields(result.blackboard, leaveOut),
    });
    this.unwritten.parts.clear();
    return this.enter([
      statement(KEEP_RESULT, result.elapsedMs, json, setup.seq),
      ...endRun(setup.seq, result, mission.runtime.clock.date()),
    ]);
  }

  private enter(standing: Statement[]): Promise<void> {
    const { unwritten } = this;
    for (const row of this.log.rows.splice(0)) unwritten.rows.push(row);
    unwritten.additions.push(...this.additions.splice(0), ...this.samples.take(this.setup.seq));
    unwritten.standing = standing;
    unwritten.mustSync ||= !this.atLeisure;
    this.timer?.cancel();
    this.timer = undefined;
    this.posted ??= this.mission.runtime.clock.hold(this.setup.writer.post(this));
    return this.posted;
  }

  private recordSoon(): void {
    const { length } = this.log.rows;
    if (length === 0 || (this.timer && length !== MOST_UNWRITTEN_ROWS)) return;
    this.recordAfter(length < MOST_UNWRITTEN_ROWS ? WRITE_WITHIN_MS : 0);
  }

  private recordAfter(delayMs: number): void {
    const { runtime } = this.mission;
    this.timer?.cancel();
    this.timer = runtime.clock.setTimer(delayMs, () => {
      this.atLeisure = true;
      runtime.checkpoint();
      this.atLeisure = false;
    });
  }
}
