import type { Command } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { MissionList } from '../../console/protocol.js';
import { InputError } from '../../text/diagnostic.js';
import { EXECUTOR } from '../options/shared-flags.js';
import { onStoreOrHost, type StoreFlags, withStore, withStoreOptions } from '../options/store-options.js';
import { connectionTo, type RemoteFlags, withHostUrl } from '../remote/remote-host.js';
import { printable, printJson } from '../terminal.js';

interface Flags extends RemoteFlags, Pick<StoreFlags, 'store' | 'host'> {
  readonly executor?: string;
}

export function define(command: Command): void {
  withStoreOptions(withHostUrl(command))
    .description('say that a robot is at rest after an unknown outcome, so that missions may use it')
    .argument('<resource>', 'the robot or arm, as status names it')
    .option(...EXECUTOR)
    .option('--json', 'print {executor, resource} as JSON')
    .action(unblock);
}

/** The one executor on which it is blocked. Two may each have a robot of that name. */
function executorMeant(
  blocks: readonly { executor: string; resource: string }[],
  resource: string,
  given?: string,
): string {
  const fitting = blocks.filter((block) => block.resource === resource && block.executor === (given ?? block.executor));
  const executors = [...new Set(fitting.map(({ executor }) => executor))];
  if (executors.length === 1) return executors[0];
  const place = { file: 'unblock' };
  if (executors.length > 1)
    throw InputError.at(place, 'ambiguous', `"${resource}" is blocked on ${executors.join(' and ')}. Give --executor.`);
  const blocked = blocks.map((block) => `${block.resource} on ${block.executor}`).join(', ') || 'nothing';
  throw InputError.at(place, 'not-blocked', `"${resource}" is not blocked. Blocked: ${blocked}.`);
}

async function unblock(resource: string, { url, ...flags }: Flags): Promise<void> {
  const report = (executor: string): void => {
    if (flags.json) printJson({ executor, resource });
    else console.log('%s', printable(`"${resource}" can be used again.`));
  };
  const onHost = async (connection: Connection): Promise<void> => {
    const { blocked } = await connection.call<MissionList>('GET', 'api/missions');
    const executor = executorMeant(blocked, resource, flags.executor);
    await connection.call('POST', `api/executors/${encodeURIComponent(executor)}/unblock`, { resource });
    report(executor);
  };
  if ((flags.store ?? flags.host) === undefined) return onHost(connectionTo({ url }));
  await onStoreOrHost(
    flags,
    (place) =>
      withStore(place, 'write', (store) => {
        const executor = executorMeant(store.blocks(), resource, flags.executor);
        store.unblock(executor, resource);
        report(executor);
      }),
    onHost,
  );
}
