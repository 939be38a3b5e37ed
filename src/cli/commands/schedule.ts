import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { type HostSettings, readHostFile } from '../../host/host-file.js';
import { importMissions } from '../../host/host-missions.js';
import { declareSchedules } from '../../host/scheduling.js';
import { readText } from '../../platform/read-file.js';
import type { Schedule, ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import { Scheduler } from '../../scheduling/schedules/scheduler.js';
import { LONGEST_EXPORT } from '../../scheduling/schedules/transfer.js';
import { openStore, type Store } from '../../store/store.js';
import { InputError } from '../../text/diagnostic.js';
import { formatDuration } from '../../text/duration.js';
import { ExitStatus } from '../exit-status.js';
import { durationSeconds, wholeNumber } from '../options/flag-values.js';
import { HOST_FILE, ROS } from '../options/shared-flags.js';
import { describeTrigger, type ScheduleFlags, settingsFrom, withScheduleOptions } from '../schedule-options.js';
import { onStopSignal, stayFor } from '../signals.js';
import { printTable } from '../table.js';
import { exitWhenFlushed, printable, printJson, reserveStdout } from '../terminal.js';

interface Flags extends ScheduleFlags {
  readonly store?: string;
  readonly host?: string;
  readonly json?: boolean;
  readonly disabled?: boolean;
  readonly all?: boolean;
  readonly position?: number;
  readonly delay?: number;
  readonly ros?: boolean;
}

/** Gets the command's arguments, and prints. */
type Work = (scheduler: Scheduler, args: string[], flags: Flags) => void;

const CALL = { file: 'schedule' };

export function define(command: Command): void {
  command.description("show and edit a store's schedules, which `serve` runs");
  const base = (usage: string, description: string) =>
    command
      .command(usage)
      .description(description)
      .option('--host <file>', `the host's file, for its store and missions (${HOST_FILE})`)
      .option('--store <file>', "the SQLite file, in place of the host's")
      .option('--json', 'print the result as JSON');
  const add = (access: 'read' | 'write', usage: string, description: string, work: Work) => {
    const sub = base(usage, description);
    return sub.action(() => withScheduler(sub.opts(), access, (scheduler) => work(scheduler, sub.args, sub.opts())));
  };
  /** An edit prints the schedule as it then is. */
  const edit = (usage: string, description: string, change: (...args: Parameters<Work>) => Schedule) =>
    add('write', usage, description, (scheduler, args, flags) =>
      printOne(scheduler, change(scheduler, args, flags), flags),
    );

  add('read', 'list', 'list the schedules', (scheduler, _, flags) => printAll(scheduler, flags));
  add('read', 'show <schedule>', 'show one, by name or id', (scheduler, [id], flags) =>
    printOne(scheduler, scheduler.get(id), flags),
  );
  add('read', 'next', 'show which is due next, and when', printNext);
  add('read', 'runs', 'list the latest runs, also those that were skipped or missed', printRuns);
  const create = edit(
    'add <name> [missions...]',
    'make a schedule of library missions',
    (scheduler, [name, ...missions], flags) =>
      scheduler.create({ ...settingsFrom(flags), name, missions, enabled: !flags.disabled } as ScheduleSettings),
  );
  withScheduleOptions(create).option('--disabled', 'do not enable it');
  const update = edit(
    'update <schedule> [missions...]',
    'change what is given',
    (scheduler, [id, ...missions], flags) =>
      scheduler.update(id, {
        ...settingsFrom(flags, scheduler.get(id).when),
        ...(missions.length > 0 && { missions }),
      }),
  );
  withScheduleOptions(update).option('--name <name>', 'a new name');
  edit('clone <schedule> <name>', 'copy one', (scheduler, [id, name]) => scheduler.clone(id, name));
  edit('enable <schedule>', 'let it run', (scheduler, [id]) => scheduler.enable(id));
  edit('disable <schedule>', 'keep it from running by itself', (scheduler, [id]) => scheduler.enable(id, false));
  edit('add-mission <schedule> <mission>', 'add a mission', (scheduler, [id, mission], { position }) =>
    scheduler.addMission(id, mission, position),
  ).option('--position <index>', 'from 0 (default: last)', wholeNumber(0));
  edit(
    'remove-mission <schedule> [mission]',
    'remove every copy of a mission, or the one at a position',
    (scheduler, [id, mission], { position }) => {
      if ((mission === undefined) === (position === undefined)) throw wrongCall('Give either a mission or --position.');
      return scheduler.removeMission(id, position ?? mission);
    },
  ).option('--position <index>', 'from 0', wholeNumber(0));
  add('write', 'delete [schedule]', 'delete one, or all', (scheduler, [id], flags) => {
    if ((id === undefined) !== Boolean(flags.all)) throw wrongCall('Give either a schedule or --all.');
    if (flags.all) scheduler.deleteAll();
    else scheduler.delete(id);
    printAll(scheduler, flags);
  }).option('--all', 'delete every schedule');
  add('read', 'export', 'print all schedules as base64', (scheduler, _, { json }) =>
    json ? printJson({ data: scheduler.export() }) : console.log(scheduler.export()),
  );
  add(
    'write',
    'import <file>',
    'replace all schedules by those of an export, or of YAML or JSON',
    (scheduler, [file], flags) => {
      scheduler.import(readText(file, { maxBytes: 2 * LONGEST_EXPORT }), { file });
      printAll(scheduler, flags);
    },
  );
  base('run <schedule>', 'run one now, even if it is disabled, and wait for its end')
    .option('--delay <duration>', 'wait this long first', durationSeconds)
    .option(...ROS)
    .action((schedule: string, flags: Flags) => runNow(schedule, flags).finally(exitWhenFlushed));
}

const wrongCall = (message: string): InputError => InputError.at(CALL, 'wrong-call', message);

/** With `--store` alone there is no host's file, and so `fromFile` is false. */
function settingsOf({ host, store }: Flags): { settings: HostSettings & { store: string }; fromFile: boolean } {
  const file = host ?? (store === undefined && existsSync(HOST_FILE) ? HOST_FILE : undefined);
  const settings = file === undefined ? {} : readHostFile(file);
  const path = store ?? settings.store;
  if (path === undefined)
    throw wrongCall(`Schedules live in a store. Give --store FILE, or name one in ${file ?? HOST_FILE}.`);
  return { settings: { ...settings, store: path }, fromFile: file !== undefined };
}

function openForEditing(file: string, create: boolean): Store {
  try {
    return openStore(file, { create });
  } catch (error) {
    const [problem] = error instanceof InputError ? error.diagnostics : [];
    if (problem?.code !== 'store-in-use') throw error;
    const advice = 'To change the schedules of a running host, edit its "schedules" file and send it SIGHUP.';
    throw new InputError([{ ...problem, message: `${problem.message} ${advice}` }]);
  }
}

async function withScheduler(
  flags: Flags,
  access: 'read' | 'write',
  work: (scheduler: Scheduler) => void,
): Promise<void> {
  const { settings, fromFile } = settingsOf(flags);
  const isNew = fromFile && !existsSync(settings.store);
  const writes = access === 'write' || isNew;
  const store = writes ? openForEditing(settings.store, fromFile) : openStore(settings.store, { readOnly: true });
  try {
    const missions = {
      has: (mission: string) => store.library.get(mission) !== undefined,
      run: () => Promise.reject(new Error('This scheduler is only for editing.')),
    };
    if (writes && fromFile) await importMissions(store.library, settings);
    const scheduler = new Scheduler({ missions, storage: store.schedules });
    if (writes && fromFile) declareSchedules(scheduler, settings);
    work(scheduler);
  } finally {
    store.close();
  }
}

async function runNow(schedule: string, flags: Flags): Promise<void> {
  if (flags.json) reserveStdout();
  const { settings, fromFile } = settingsOf(flags);
  if (!fromFile) throw wrongCall(`Running needs the host's robots and nodes. Give --host ${HOST_FILE}.`);
  const { openHost } = await import('../../host/host.js');
  const host = await openHost({ ...settings, resume: false }, { ros: flags.ros, schedules: false });
  try {
    const handle = host.scheduler.runNow(schedule, { delayMs: (flags.delay ?? 0) * 1000 });
    console.error('%s', printable(`Running "${schedule}": ${host.ros ? 'real' : 'simulated'} robot.`));
    onStopSignal(handle.cancel);
    const run = await stayFor(handle.result);
    if (run.status !== 'SUCCEEDED')
      process.exitCode = run.status === 'CANCELED' ? ExitStatus.canceled : ExitStatus.negative;
    if (flags.json) printJson(run);
    else console.log('%s', printable(`${run.status}${run.reason ? `: ${run.reason}` : ''}`));
  } finally {
    await host.close();
  }
}

const showDate = (date: number): string => `${new Date(date).toISOString().slice(0, 19).replace('T', ' ')} UTC`;

function nextOf(scheduler: Scheduler, { id, enabled }: Schedule): string {
  const next = scheduler.next(id);
  return next ? showDate(next.dueAt) : enabled ? '' : 'disabled';
}

function printAll(scheduler: Scheduler, { json }: Flags): void {
  const schedules = scheduler.list();
  const rowOf = (each: Schedule) => [
    each.name,
    describeTrigger(each.when),
    each.missions.join(', '),
    nextOf(scheduler, each),
  ];
  if (json) printJson({ schedules });
  else if (schedules.length === 0) console.log('There are no schedules.');
  else printTable(['name', 'when', 'missions', 'next'], schedules.map(rowOf));
}

function printOne(scheduler: Scheduler, schedule: Schedule, { json }: Flags): void {
  const { name, id, when, missions, enabled: _, timeout, grace, executor, ...rules } = schedule;
  const what = { id, when: describeTrigger(when), missions: missions.join(', '), next: nextOf(scheduler, schedule) };
  const limits = { timeout: timeout ? formatDuration(timeout) : 'none', grace: formatDuration(grace) };
  const rows = Object.entries({ ...what, executor: executor || 'the default one', ...limits, ...rules });
  if (json) printJson(schedule);
  else
    printTable(
      ['name', name],
      rows.map(([key, value]) => [key, String(value)]),
    );
}

function printNext(scheduler: Scheduler, _: string[], { json }: Flags): void {
  const next = scheduler.next();
  if (json) printJson(next ?? null);
  else if (!next)
    console.log(scheduler.clockIsSet ? 'Nothing is due.' : 'The clock has not been set, so nothing is due.');
  else
    console.log(
      '%s',
      printable(
        `"${next.schedule.name}" at ${showDate(next.dueAt)}, in ${formatDuration(Math.round(next.timeToStartMs / 1000))}.`,
      ),
    );
}

function printRuns(scheduler: Scheduler, _: string[], { json }: Flags): void {
  const runs = scheduler.runs();
  const rows = runs
    .slice(0, 50)
    .map(({ dueAt, scheduleName, status, reason = '' }) => [showDate(dueAt), scheduleName, status, reason]);
  if (json) printJson({ runs });
  else if (runs.length === 0) console.log('No schedule has run yet.');
  else printTable(['due', 'schedule', 'status', 'reason'], rows);
}
