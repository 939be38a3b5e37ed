import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { HostSettings } from '../../host/host-settings.js';
import { openStore, type Store } from '../../store/store.js';
import { InputError } from '../../text/diagnostic.js';
import { notedAddress } from '../remote/host-address.js';
import { connectionTo } from '../remote/remote-host.js';
import { HOST, HOST_FILE, STORE, URL_FLAG } from './shared-flags.js';

/** The values of the flags that `withStoreOptions` and `withStoreOrHostOptions` add. */
export interface StoreFlags {
  readonly store?: string;
  readonly host?: string;
  readonly url?: string;
  readonly json?: boolean;
}

/** A store, and the settings of its host if a host's file was read. */
export interface StorePlace {
  readonly file: string;
  readonly settings?: HostSettings;
}

export function withStoreOptions(command: Command): Command {
  return command.option(...HOST).option(...STORE);
}

/** For commands that also work on a running host. */
export function withStoreOrHostOptions(command: Command): Command {
  const [flags, description] = URL_FLAG;
  const url = new Option(flags, `${description} (env: MISSIONTREE_URL)`);
  return withStoreOptions(command).addOption(url.conflicts(['store', 'host']));
}

export async function findStore({ host, store }: StoreFlags): Promise<StorePlace> {
  const hostFile = host ?? (store === undefined && existsSync(HOST_FILE) ? HOST_FILE : undefined);
  const settings = hostFile ? await (await import('../../host/host-file.js')).readHostFile(hostFile) : undefined;
  const file = store ?? settings?.store;
  if (file !== undefined) return { file, settings };
  const message = `There is no store. Give --store FILE, or name one in ${hostFile ?? HOST_FILE}.`;
  throw InputError.at({ file: hostFile ?? 'missiontree' }, 'wrong-call', message);
}

export function isInUse(error: unknown): error is InputError {
  return error instanceof InputError && error.diagnostics[0].code === 'store-in-use';
}

/** The same error, with one more thing to do about it. */
export function withAdvice({ diagnostics: [problem] }: InputError, advice: string): InputError {
  return new InputError([{ ...problem, message: `${problem.message} ${advice}` }]);
}

/** Does a command's work on a store, or else on the running host that the flags name, or that holds that store. */
export async function onStoreOrHost(
  flags: StoreFlags,
  onStore: (place: StorePlace) => Promise<void>,
  onHost: (connection: Connection) => Promise<void>,
): Promise<void> {
  const url = flags.url ?? ((flags.store ?? flags.host) === undefined ? process.env.MISSIONTREE_URL : undefined);
  if (url) return onHost(connectionTo({ url }));
  const place = await findStore(flags);
  try {
    return await onStore(place);
  } catch (error) {
    if (!isInUse(error)) throw error;
    const noted = notedAddress(place.file);
    if (noted) return onHost(connectionTo({ url: noted }));
    throw withAdvice(error, 'A host takes such commands while it runs if you start it with --port.');
  }
}

/** Opens the store for the work. A host's store that is not there yet is made and filled, as `serve` would. */
export async function withStore(
  { file, settings }: StorePlace,
  access: 'read' | 'write' | 'create',
  work: (store: Store, isWriter: boolean) => unknown,
): Promise<void> {
  const isNew = settings !== undefined && !existsSync(file);
  const isWriter = access !== 'read' || isNew;
  const store = openStore(file, { readOnly: !isWriter, create: isNew || access === 'create' });
  try {
    if (isNew) {
      await fillLibrary(store, settings);
    }
    await work(store, isWriter);
  } finally {
    store.close();
  }
}

/** Gives the library the missions of the host's files that it has never had. Only a host can check the changed ones. */
export async function fillLibrary({ library }: Store, settings: HostSettings): Promise<void> {
  const { readHostMissions } = await import('../../host/host-missions.js');
  const { addNewMissions } = await import('../../host/library-import.js');
  addNewMissions(library, await readHostMissions(settings));
}
