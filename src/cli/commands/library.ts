import type { Command } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { NamedMission } from '../../host/host-missions.js';
import type { LibraryMission } from '../../store/library.js';
import type { Store } from '../../store/store.js';
import { InputError } from '../../text/diagnostic.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../options/reading-options.js';
import { TREE } from '../options/shared-flags.js';
import { onStoreOrHost, type StoreFlags, withStore, withStoreOrHostOptions } from '../options/store-options.js';
import { localTime, printable, printJson } from '../terminal.js';
import { printTable } from '../views/table.js';

interface Flags extends StoreFlags, ReadingFlags {
  readonly name?: string;
  readonly tree?: string;
}

type Entry = Pick<LibraryMission, 'name' | 'savedAt' | 'xml'>;

/** A library, in a store or on a running host. */
interface Missions {
  list(): Entry[] | Promise<Entry[]>;
  need(name: string): Entry | Promise<Entry>;
  save(name: string, mission: Omit<NamedMission, 'name'>): unknown;
  /** Gives the names of the schedules that have lost it. */
  delete(name: string): string[] | Promise<string[]>;
}

export function define(command: Command): void {
  command.description('list, add, show and delete the named missions of a store or a running host');
  const subcommand = (usage: string, description: string, json: string) =>
    withStoreOrHostOptions(command.command(usage).description(description)).option('--json', `print ${json} as JSON`);
  subcommand('list', 'list the missions', '{missions}').action(list);
  withReadingOptions(subcommand('add <file>', 'add or replace a mission, or the tasks of a task file', '{names}'))
    .option(...TREE)
    .option('--name <name>', "what to call it (default: the file's name without its ending, or the task's)")
    .action(add);
  subcommand('show <name>', "print a mission's XML", '{name, savedAt, xml}').action(show);
  subcommand('delete <name>', 'delete a mission; its runs stay in the history', '{name, schedules}').action(remove);
}

function missionsAt(connection: Connection): Missions {
  const pathOf = (name: string) => `api/library/${encodeURIComponent(name)}`;
  return {
    list: async () => (await connection.call<{ missions: Entry[] }>('GET', 'api/library')).missions,
    need: (name) => connection.call('GET', pathOf(name)),
    save: (name, { xml }) => connection.call('PUT', pathOf(name), { xml }),
    delete: async (name) => (await connection.call<{ schedules: string[] }>('DELETE', pathOf(name))).schedules,
  };
}

function missionsIn({ library, schedules }: Store): Missions {
  return {
    list: () => library.list(),
    need: (name) => library.need(name),
    save: (name, mission) => library.save(name, mission),
    delete(name) {
      const users = schedules.load().filter(({ schedule }) => schedule.missions.includes(name));
      library.delete(name);
      return users.map(({ schedule }) => schedule.name);
    },
  };
}

function withMissions(
  flags: Flags,
  access: 'read' | 'write' | 'create',
  work: (missions: Missions, isRemote?: boolean) => Promise<void>,
): Promise<void> {
  return onStoreOrHost(
    flags,
    (place) => withStore(place, access, (store) => work(missionsIn(store))),
    (connection) => work(missionsAt(connection), true),
  );
}

function list(flags: Flags): Promise<void> {
  return withMissions(flags, 'read', async (library) => {
    const missions = await library.list();
    const rows = missions.map(({ name, savedAt }) => [name, localTime(savedAt)]);
    if (flags.json) printJson({ missions });
    else if (rows.length > 0) printTable(['mission', 'saved'], rows);
    else console.log('The library is empty. Fill it with missiontree library add.');
  });
}

async function add(file: string, flags: Flags): Promise<void> {
  const { namedMissionsOf } = await import('../../host/host-missions.js');
  const found = await namedMissionsOf(file, { ...readingOptions(flags), tree: flags.tree });
  if (flags.name !== undefined && found.length > 1)
    throw InputError.at({ file }, 'wrong-call', 'It has several tasks. Say with --tree which one gets the --name.');
  const missions = found.map((mission) => ({ ...mission, name: flags.name ?? mission.name }));
  await withMissions(flags, 'create', async (library, isRemote) => {
    if (isRemote) refuseUnsendable(file, missions, flags);
    for (const { name, ...mission } of missions) await library.save(name, mission);
  });
  const names = missions.map(({ name }) => name);
  if (flags.json) printJson({ names });
  else console.log('%s', printable(`Saved ${names.map((name) => `"${name}"`).join(', ')}.`));
}

/** A running host gets the text alone, and would read it in another way than it was read here. */
function refuseUnsendable(file: string, [{ definition, xml }]: readonly NamedMission[], { format, tree }: Flags): void {
  const isMain = tree === undefined || xml.match(/main_tree_to_execute\s*=\s*["']([^"']*)/)?.[1] === tree;
  if (format === undefined && isMain && definition.trees.every(({ position }) => position.file === file)) return;
  const message =
    "A running host takes one file's text, with no other files, --format or --tree. Put it among the host's missions, and send the host SIGHUP.";
  throw InputError.at({ file }, 'wrong-call', message);
}

function show(name: string, flags: Flags): Promise<void> {
  return withMissions(flags, 'read', async (library) => {
    const { savedAt, xml } = await library.need(name);
    if (xml === undefined)
      throw InputError.at({ file: 'library' }, 'no-xml', `A program saved "${name}" without its XML.`);
    if (flags.json) printJson({ name, savedAt, xml });
    else console.log('%s', xml.trimEnd());
  });
}

function remove(name: string, flags: Flags): Promise<void> {
  return withMissions(flags, 'write', async (library) => {
    const schedules = await library.delete((await library.need(name)).name);
    const left =
      schedules.length > 0 ? ` It has left the schedules ${schedules.map((each) => `"${each}"`).join(', ')}.` : '';
    if (flags.json) printJson({ name, schedules });
    else console.log('%s', printable(`Deleted "${name}".${left}`));
  });
}
