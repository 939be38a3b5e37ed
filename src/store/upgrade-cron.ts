import type { Database } from './database.js';

/** Format 1 may have a day of the month such as `5L`, which meant the 5th and the last day. That is now written `5,L`. */
export function upgradeCronPatterns(database: Database): void {
  const rows = database.all<{ seq: number; cron: string }>(
    `SELECT seq, schedule ->> '$.when.cron' AS cron FROM schedules WHERE json_valid(schedule) AND cron IS NOT NULL`,
  );
  for (const { seq, cron } of rows) {
    const fields = cron.trim().split(/\s+/);
    const at = fields.length === 5 ? 2 : 3;
    if (!/[^,]L|L[^,W]|LW[^,]/i.test(fields[at] ?? '')) continue;
    fields[at] = `${fields[at].replace(/LW?/gi, '')},L`;
    database.run(
      `UPDATE schedules SET schedule = json_set(schedule, '$.when.cron', ?) WHERE seq = ?`,
      fields.join(' '),
      seq,
    );
  }
}
