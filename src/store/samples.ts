// What a replay needs beside the executions: the main blackboard and the robots' poses, each time that they changed.
import type { Pose } from '../geometry/pose.js';
import { yawOf } from '../geometry/quaternion.js';
import type { Mission } from '../mission/mission.js';
import type { Entry } from '../tree/blackboard.js';
import type { Database } from './database.js';
import { type ExecutionLog, valueJson } from './execution-log.js';
import type { RunSample } from './records.js';
import type { Statement } from './writing/write.js';

const MOST_KEYS = 500;
const POSE_EVERY_MS = 1000;
/** The latest so many are read. */
const MOST_READ = 50_000;

/** Where a robot is, or undefined if that is not known or the name is no robot's. */
export type PoseOf = (robot: string) => Pose | undefined;

/** Notes the changes of one run. A row's key is `key:NAME` or `robot:NAME`. */
export class SampleLog {
  private rows: [step: number, key: string, elapsedMs: number, value: string | null][] = [];
  private readonly versions = new WeakMap<Entry, number>();
  /** The last pose of each resource that the mission has claimed. */
  private readonly poses = new Map<string, string | undefined>();
  private posedAtMs = -Infinity;

  constructor(
    private readonly mission: Mission,
    private readonly log: ExecutionLog,
    private readonly poseOf: PoseOf | undefined,
  ) {
    this.noteKeys(mission.restored ? log.nextStep() : 0);
  }

  noteKeys(step: number): void {
    let count = 0;
    for (const entry of this.mission.runtime.root.blackboard.own.values()) {
      if (++count > MOST_KEYS) return;
      if (entry.version === (this.versions.get(entry) ?? 0)) continue;
      this.versions.set(entry, entry.version);
      const value = entry.value === undefined ? null : valueJson(entry.value);
      this.rows.push([step, `key:${entry.key}`, this.mission.elapsedMs, value]);
    }
  }

  /** @param isMidway Whether an action has only reported progress, which it does many times a second. */
  notePoses(isMidway = false): void {
    const { elapsedMs, runtime } = this.mission;
    if (!this.poseOf || (isMidway && elapsedMs - this.posedAtMs < POSE_EVERY_MS)) return;
    this.posedAtMs = elapsedMs;
    const claimed = runtime.settings.claims.heldBy(runtime).flatMap(({ resources }) => resources);
    for (const robot of new Set([...this.poses.keys(), ...claimed])) {
      const pose = this.poseOf(robot);
      if (!pose) continue;
      const [x, y, yaw] = [pose.position.x, pose.position.y, yawOf(pose.orientation) ?? 0].map(
        (part) => +part.toFixed(2),
      );
      const value = JSON.stringify({ x, y, yaw });
      // Midway, a robot that stands needs no row. Where an action begins, it marks the end of the standing.
      if (isMidway && value === this.poses.get(robot)) continue;
      this.poses.set(robot, value);
      this.rows.push([this.log.nextStep(), `robot:${robot}`, elapsedMs, value]);
    }
  }

  take(run: number): Statement[] {
    const rows = this.rows.splice(0).map((row) => [run, ...row]);
    return rows.length > 0 ? [['REPLACE INTO samples VALUES (?, ?, ?, ?, ?)', rows]] : [];
  }
}

export function readSamples(database: Database, id: string): RunSample[] {
  const rows = database.all<{ step: number; key: string; elapsedMs: number; value: string | null }>(
    `SELECT step, key, samples.elapsed_ms AS elapsedMs, value FROM runs CROSS JOIN samples ON run = seq
    WHERE id = ? ORDER BY step DESC LIMIT ?`,
    id,
    MOST_READ,
  );
  return rows.reverse().map(({ step, key, elapsedMs, value }) => {
    const [, of, name] = /^(\w+):(.*)$/s.exec(key) ?? [];
    return {
      step,
      elapsedMs,
      of: of as RunSample['of'],
      name,
      value: value === null ? undefined : database.parse(value),
    };
  });
}
