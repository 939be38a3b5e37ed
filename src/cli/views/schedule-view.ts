import { nextRuns } from '../../scheduling/schedules/next-runs.js';
import type { Schedule, ScheduleTrigger } from '../../scheduling/schedules/schedule.js';
import { formatDuration } from '../../text/duration.js';
import type { ScheduleEditor } from '../schedule-editor.js';
import { printable, printJson } from '../terminal.js';
import { printTable } from './table.js';

const RUNS_SHOWN = 50;

const showDate = (date: number): string => `${new Date(date).toISOString().slice(0, 19).replace('T', ' ')} UTC`;

function describeTrigger(when: ScheduleTrigger): string {
  switch (when.mode) {
    case 'daily':
      return `daily at ${when.at} ${when.zone}`;
    case 'loop':
      return `${when.runs} runs from ${when.at} ${when.zone}, every ${formatDuration(when.interval)}`;
    case 'cron':
      return `cron ${when.cron} ${when.zone}`;
    case 'transient':
      return `once, after ${formatDuration(when.delay)}`;
    case 'event':
      return `on the event ${when.event}`;
    case 'topic':
      return `on the topic ${when.topic}`;
  }
}

function nextOf(editor: ScheduleEditor, schedule: Schedule): string {
  const dueAt = editor.nextAt(schedule);
  return dueAt === undefined ? (schedule.enabled ? '' : 'disabled') : showDate(dueAt);
}

export function printSchedules(editor: ScheduleEditor, json = false): void {
  const schedules = editor.view.list();
  const rowOf = (each: Schedule) => [
    each.name,
    describeTrigger(each.when),
    each.missions.join(', '),
    nextOf(editor, each),
  ];
  if (json) printJson({ schedules });
  else if (schedules.length === 0) console.log('There are no schedules.');
  else printTable(['name', 'when', 'missions', 'next'], schedules.map(rowOf));
}

export function printSchedule(editor: ScheduleEditor, nameOrId: string, json = false): void {
  const schedule = editor.view.get(nameOrId);
  const { name, id, when, missions, enabled: _, timeout, grace, executor, inputs, ...rules } = schedule;
  const dates = nextRuns(schedule, editor.nextAt(schedule));
  const what = {
    id,
    when: describeTrigger(when),
    missions: missions.join(', '),
    next: dates.map(showDate).join(', ') || nextOf(editor, schedule),
  };
  const limits = { timeout: timeout ? formatDuration(timeout) : 'none', grace: formatDuration(grace) };
  const settings = Object.entries({
    ...what,
    executor: executor || 'the default one',
    ...(inputs && { inputs: JSON.stringify(inputs) }),
    ...limits,
    ...rules,
  });
  const rows = settings.map(([key, value]) => [key, String(value)]);
  if (json) printJson({ ...schedule, nextRuns: dates });
  else printTable(['name', name], rows);
}

export function printNextSchedule(editor: ScheduleEditor, json = false): void {
  const [next] = editor.view
    .list()
    .map((schedule) => ({ schedule, dueAt: editor.nextAt(schedule) ?? Infinity }))
    .filter(({ dueAt }) => dueAt < Infinity)
    .sort((a, b) => a.dueAt - b.dueAt);
  const timeToStartMs = next && Math.max(next.dueAt - Date.now(), 0);
  if (json) printJson(next ? { ...next, timeToStartMs } : null);
  else if (!next) console.log(editor.clockIsSet ? 'Nothing is due.' : 'The clock has not been set, so nothing is due.');
  else {
    const wait = formatDuration(Math.round(timeToStartMs / 1000));
    console.log('%s', printable(`"${next.schedule.name}" at ${showDate(next.dueAt)}, in ${wait}.`));
  }
}

export function printScheduleRuns(editor: ScheduleEditor, json = false): void {
  const runs = editor.view.runs();
  const rows = runs
    .slice(0, RUNS_SHOWN)
    .map(({ dueAt, scheduleName, status, reason = '' }) => [showDate(dueAt), scheduleName, status, reason]);
  if (json) printJson({ runs });
  else if (runs.length === 0) console.log('No schedule has run yet.');
  else printTable(['due', 'schedule', 'status', 'reason'], rows);
}
