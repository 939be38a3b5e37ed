import type { Command } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { SiteInfo } from '../../console/protocol.js';
import { declareSchedules } from '../../host/host-scheduling.js';
import { readText } from '../../platform/read-file.js';
import { withoutRunning } from '../../scheduling/schedules/mission-runner.js';
import type { Schedule, ScheduleRun, ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import { Scheduler } from '../../scheduling/schedules/scheduler.js';
import { LONGEST_EXPORT } from '../../scheduling/schedules/transfer.js';
import { InputError } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';
import { durationSeconds, wholeNumber } from '../options/flag-values.js';
import { type ScheduleFlags, settingsFrom, withScheduleOptions } from '../options/schedule-options.js';
import { HOST_FILE, ROS } from '../options/shared-flags.js';
import {
  fillLibrary,
  onStoreOrHost,
  type StoreFlags,
  type StorePlace,
  withStore,
  withStoreOrHostOptions,
} from '../options/store-options.js';
import { robotsInWords } from '../remote/remote-host.js';
import { runScheduleAt, schedulesAt } from '../remote/remote-schedules.js';
import { editorOf, type ScheduleEditor } from '../schedule-editor.js';
import { onStopSignal, stayFor } from '../signals.js';
import { exitWhenFlushed, printable, printJson, reserveStdout } from '../terminal.js';
import { printNextSchedule, printSchedule, printScheduleRuns, printSchedules } from '../views/schedule-view.js';

interface Flags extends ScheduleFlags, StoreFlags {
  readonly disabled?: boolean;
  readonly all?: boolean;
  readonly position?: number;
  readonly delay?: number;
  readonly ros?: boolean;
}

/** Gets the command's arguments, and prints. */
type Work = (editor: ScheduleEditor, args: string[], flags: Flags) => unknown;
type Change = (scheduler: Scheduler, args: string[], flags: Flags) => Schedule;

const wrongCall = (message: string): InputError => InputError.at({ file: 'schedule' }, 'wrong-call', message);

export function define(command: Command): void {
  command.description('show and edit the schedules of a store or a running host');
  const base = (usage: string, description: string) =>
    withStoreOrHostOptions(command.command(usage).description(description)).option(
      '--json',
      'print the result as JSON',
    );
  const add = (access: 'read' | 'write', usage: string, description: string, work: Work) => {
    const sub = base(usage, description);
    return sub.action(() => withEditor(sub.opts(), access, (editor) => work(editor, sub.args, sub.opts())));
  };
  /** An edit prints the schedule as it then is. */
  const edit = (usage: string, description: string, change: Change) =>
    add('write', usage, description, async (editor, args, flags) => {
      const id = await editor.edit((scheduler) => change(scheduler, args, flags));
      printSchedule(await editor.refreshed(), id, flags.json);
    });

  add('read', 'list', 'list the schedules', (editor, _, { json }) => printSchedules(editor, json));
  add('read', 'show <schedule>', 'show one, by name or id', (editor, [id], { json }) =>
    printSchedule(editor, id, json),
  );
  add('read', 'next', 'show which is due next, and when', (editor, _, { json }) => printNextSchedule(editor, json));
  add('read', 'runs', 'list the latest runs, also those that were skipped or missed', (editor, _, { json }) =>
    printScheduleRuns(editor, json),
  );
  withScheduleOptions(edit('add <name> [missions...]', 'make a schedule of library missions', create)).option(
    '--disabled',
    'do not enable it',
  );
  withScheduleOptions(edit('update <schedule> [missions...]', 'change what is given', update)).option(
    '--name <name>',
    'a new name',
  );
  edit('clone <schedule> <name>', 'copy one', (scheduler, [id, name]) => scheduler.clone(id, name));
  edit('enable <schedule>', 'let it run', (scheduler, [id]) => scheduler.enable(id));
  edit('disable <schedule>', 'keep it from running by itself', (scheduler, [id]) => scheduler.enable(id, false));
  const position = ['--position <index>', 'its place in the list, counted from 0', wholeNumber(0)] as const;
  edit('add-mission <schedule> <mission>', 'add a mission, by default last', (scheduler, [id, mission], flags) =>
    scheduler.addMission(id, mission, flags.position),
  ).option(...position);
  edit(
    'remove-mission <schedule> [mission]',
    'remove every copy of a mission, or the one at a position',
    removeMission,
  ).option(...position);
  add('write', 'delete [schedule]', 'delete one, or all', remove).option('--all', 'delete every schedule');
  add('read', 'export', 'print all schedules as base64', ({ view }, _, { json }) =>
    json ? printJson({ data: view.export() }) : console.log(view.export()),
  );
  add('write', 'import <file>', 'replace all schedules by those of an export, or of YAML or JSON', replaceAll);
  base('run <schedule>', 'run one now, even if it is disabled, and wait for its end')
    .option('--delay <duration>', 'wait this long first', durationSeconds)
    .option(...ROS)
    .action((schedule: string, flags: Flags) => runNow(schedule, flags).finally(exitWhenFlushed));
}

const create: Change = (scheduler, [name, ...missions], flags) =>
  scheduler.create({ ...settingsFrom(flags), name, missions, enabled: !flags.disabled } as ScheduleSettings);

const update: Change = (scheduler, [id, ...missions], flags) =>
  scheduler.update(id, { ...settingsFrom(flags, scheduler.get(id)), ...(missions.length > 0 && { missions }) });

const removeMission: Change = (scheduler, [id, mission], { position }) => {
  if ((mission === undefined) === (position === undefined)) throw wrongCall('Give either a mission or --position.');
  return scheduler.removeMission(id, position ?? mission);
};

const remove: Work = async (editor, [id], { all = false, json }) => {
  if ((id === undefined) !== all) throw wrongCall('Give either a schedule or --all.');
  await (all ? editor.replaceAll('schedules: []', '--all') : editor.delete(id));
  printSchedules(await editor.refreshed(), json);
};

const replaceAll: Work = async (editor, [file], { json }) => {
  await editor.replaceAll(readText(file, { maxBytes: 2 * LONGEST_EXPORT }), file);
  printSchedules(await editor.refreshed(), json);
};

function withEditor(flags: Flags, access: 'read' | 'write', work: (editor: ScheduleEditor) => unknown): Promise<void> {
  const onStore = (place: StorePlace) =>
    withStore(place, access, async (store, isWriter) => {
      const { library, schedules: storage } = store;
      // An edit sees what a host would see at its start.
      const settings = isWriter ? place.settings : undefined;
      if (settings) await fillLibrary(store, settings);
      const scheduler = new Scheduler({ missions: withoutRunning((name) => library.get(name) !== undefined), storage });
      if (settings) declareSchedules(scheduler, library, settings);
      await work(editorOf(scheduler));
    });
  return onStoreOrHost(flags, onStore, async (connection) => void (await work(await schedulesAt(connection))));
}

function runNow(schedule: string, flags: Flags): Promise<void> {
  if (flags.json) reserveStdout();
  return onStoreOrHost(
    flags,
    (place) => runInOwnHost(place, schedule, flags),
    (connection) => runOnHost(connection, schedule, flags),
  );
}

async function runInOwnHost({ file, settings }: StorePlace, schedule: string, flags: Flags): Promise<void> {
  if (!settings) throw wrongCall(`Running needs the host's robots and nodes. Give --host ${HOST_FILE}.`);
  const { openHost } = await import('../../host/host.js');
  const host = await openHost({ ...settings, store: file, resume: false }, { ros: flags.ros, schedules: false });
  try {
    const run = host.scheduler.runNow(schedule, { delayMs: (flags.delay ?? 0) * 1000 });
    await follow(run, `"${schedule}": ${robotsInWords({ real: host.ros !== undefined })}`, flags);
  } finally {
    await host.close();
  }
}

/** A host that the user did not name by its address must have the robots that they asked for. */
async function runOnHost(connection: Connection, schedule: string, flags: Flags): Promise<void> {
  const info = await connection.call<SiteInfo>('GET', 'api/info');
  const host = `${connection.url}: ${robotsInWords(info)}`;
  if (flags.ros ? !info.real : info.real && flags.url === undefined)
    throw wrongCall(`The host is running at ${host}. To run it there, ${flags.ros ? 'leave out' : 'add'} --ros.`);
  await follow(await runScheduleAt(connection, schedule, (flags.delay ?? 0) * 1000), `"${schedule}" at ${host}`, flags);
}

async function follow(
  { result, cancel }: { readonly result: Promise<ScheduleRun>; cancel(): unknown },
  title: string,
  { json }: Flags,
): Promise<void> {
  console.error('%s', printable(`Running ${title}.`));
  onStopSignal(cancel);
  const run = await stayFor(result);
  if (run.status !== 'SUCCEEDED')
    process.exitCode = run.status === 'CANCELED' ? ExitStatus.canceled : ExitStatus.negative;
  if (json) printJson(run);
  else console.log('%s', printable(`${run.status}${run.reason ? `: ${run.reason}` : ''}`));
}
