import { type Connection, pause } from '../../console/client/connection.js';
import type { Topics } from '../../console/protocol.js';
import { withoutRunning } from '../../scheduling/schedules/mission-runner.js';
import { isUnfinished, type Schedule, type ScheduleRun } from '../../scheduling/schedules/schedule.js';
import { type ScheduleRunHandle, Scheduler } from '../../scheduling/schedules/scheduler.js';
import { memoryStorage } from '../../scheduling/schedules/storage.js';
import { InputError } from '../../text/diagnostic.js';
import type { ScheduleEditor } from '../schedule-editor.js';

const POLL_MS = 200;

const pathOf = (id: string): string => `api/schedules/${encodeURIComponent(id)}`;

/** The schedules of a running host. An edit is made on a copy, and the settings that it changed are sent. */
export async function schedulesAt(connection: Connection): Promise<ScheduleEditor> {
  const { schedules, runs, clockIsSet } = await connection.call<Topics['schedules']>('GET', 'api/schedules');
  const storage = memoryStorage();
  const put = schedules.map(({ nextAt: _, version: __, ...schedule }) => ({
    schedule,
    ledger: { since: Date.now(), spans: [] },
  }));
  storage.write({ put, runs: runs.toReversed() });
  const copy = new Scheduler({ missions: withoutRunning(() => true), storage });
  const known = new Map(schedules.map((schedule) => [schedule.id, schedule]));
  return {
    view: copy,
    clockIsSet,
    nextAt: ({ id }) => known.get(id)?.nextAt,
    async edit(change) {
      const { id, ...settings } = change(copy);
      const old = known.get(id);
      if (!old) return (await connection.call<Schedule>('POST', 'api/schedules', settings)).id;
      const changes = Object.entries(settings).filter(
        ([key, value]) => JSON.stringify(value) !== JSON.stringify(Reflect.get(old, key)),
      );
      const { version } = old;
      return (await connection.call<Schedule>('PATCH', pathOf(id), Object.fromEntries(changes), { version })).id;
    },
    delete: (schedule) => connection.call('DELETE', pathOf(copy.get(schedule).id)),
    replaceAll(text, file) {
      // So that a mistake is told with its file and line.
      copy.import(text, { file });
      return connection.call('PUT', 'api/schedules', { text });
    },
    refreshed: () => schedulesAt(connection),
  };
}

/** Has a running host run a schedule, and follows that run to its end. */
export async function runScheduleAt(
  connection: Connection,
  schedule: string,
  delayMs: number,
): Promise<Pick<ScheduleRunHandle, 'result'> & { cancel(): void }> {
  const path = pathOf(schedule);
  const { id } = await connection.call<{ id: string }>('POST', `${path}/run`, { delayMs });
  async function follow(): Promise<ScheduleRun> {
    for (;;) {
      const { runs } = await connection.call<{ runs: ScheduleRun[] }>('GET', `${path}/runs`);
      const run = runs.find((each) => each.id === id);
      if (!run)
        throw InputError.at({ file: connection.url }, 'unknown-run', `The host has lost sight of the run ${id}.`);
      if (!isUnfinished(run)) return run;
      await pause(POLL_MS);
    }
  }
  const cancel = () => connection.call('POST', `${path}/cancel`).catch(({ message }) => console.error('%s', message));
  return { result: follow(), cancel };
}
