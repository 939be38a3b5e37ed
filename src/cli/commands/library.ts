import { basename, extname } from 'node:path';
import type { Command } from 'commander';
import { readMission, readMissionText } from '../../platform/read-mission.js';
import type { Library } from '../../store/library.js';
import { openStore, type StoreOptions } from '../../store/store.js';
import { InputError } from '../../text/diagnostic.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../reading-options.js';
import { printTable } from '../table.js';
import { localTime, printJson } from '../terminal.js';

interface Flags extends ReadingFlags {
  readonly store: string;
  readonly name?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command.description('list, add, show and delete the named missions in a store');
  const subcommand = (usage: string, description: string, json: string) =>
    command
      .command(usage)
      .description(description)
      .requiredOption('--store <file>', 'the SQLite file')
      .option('--json', `print ${json} as JSON`);
  subcommand('list', 'list the missions', '{missions}').action(list);
  withReadingOptions(subcommand('add <file>', 'add a mission with all that it includes, or replace it', '{name}'))
    .option('--name <name>', "by default the file's name, without its ending")
    .action(add);
  subcommand('show <name>', "print a mission's XML", '{name, savedAt, xml}').action(show);
  subcommand('delete <name>', 'delete a mission; its runs stay in the history', '{name}').action(remove);
}

function withLibrary<T>(file: string, options: StoreOptions, use: (library: Library) => T): T {
  const store = openStore(file, options);
  try {
    return use(store.library);
  } finally {
    store.close();
  }
}

function list({ store, json }: Flags): void {
  const missions = withLibrary(store, { readOnly: true }, (library) => library.list());
  const rows = missions.map(({ name, savedAt }) => [name, localTime(savedAt)]);
  if (json) printJson({ missions });
  else if (rows.length > 0) printTable(['mission', 'saved'], rows);
  else console.log('The library is empty. Fill it with missiontree library add.');
}

async function add(file: string, flags: Flags): Promise<void> {
  const { name = basename(file, extname(file)) } = flags;
  const mission = { definition: await readMission(file, readingOptions(flags)), xml: readMissionText(file) };
  withLibrary(flags.store, {}, (library) => library.save(name, mission));
  if (flags.json) printJson({ name });
  else console.log('%s', `Saved "${name}".`);
}

function show(name: string, { store, json }: Flags): void {
  const { savedAt, xml } = withLibrary(store, { readOnly: true }, (library) => library.need(name));
  if (xml === undefined) throw InputError.at({ file: store }, 'no-xml', `A program saved "${name}" without its XML.`);
  if (json) printJson({ name, savedAt, xml });
  else console.log('%s', xml.trimEnd());
}

function remove(name: string, { store, json }: Flags): void {
  withLibrary(store, { create: false }, (library) => library.delete(library.need(name).name));
  if (json) printJson({ name });
  else console.log('%s', `Deleted "${name}".`);
}
