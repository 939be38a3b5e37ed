import { emitKeypressEvents } from 'node:readline';
import { type Command, Option } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import { type CatalogEntry, hasEnded, type SiteInfo, type Topics } from '../../console/protocol.js';
import { EXECUTOR } from '../options/shared-flags.js';
import {
  activityOf,
  blockInWords,
  connectionTo,
  type RemoteFlags,
  robotsInWords,
  withHostUrl,
} from '../remote/remote-host.js';
import { isLive, printable, printJson } from '../terminal.js';
import { type HostPicture, hostScreen, PAGES } from '../views/host-screen.js';
import { printTable } from '../views/table.js';

interface Flags extends RemoteFlags {
  readonly actions?: boolean;
  readonly executor?: string;
}

export function define(command: Command): void {
  withHostUrl(command)
    .description("follow a running host's missions and plans in the terminal")
    .option('--actions', 'list the actions and conditions that missions can use, and end')
    .option(...EXECUTOR)
    .addOption(new Option('--json', 'print that list as JSON').implies({ actions: true }))
    .action(watch);
}

async function watch(flags: Flags): Promise<void> {
  const connection = connectionTo(flags);
  const info = await connection.call<SiteInfo>('GET', 'api/info');
  const executor = encodeURIComponent(flags.executor ?? info.executors[0]);
  const { nodes } = await connection.call<{ nodes: CatalogEntry[] }>('GET', `api/executors/${executor}/nodes`);
  const actions = nodes
    .filter(({ kind }) => kind === 'action' || kind === 'condition')
    .sort((a, b) => a.type.localeCompare(b.type));
  if (flags.json) return printJson({ actions });
  if (flags.actions) {
    const rows = actions.map(({ type, kind, plugin = '', ports }) => [
      type,
      kind,
      plugin,
      ports.map(({ name }) => name).join(' '),
    ]);
    return printTable(['type', 'kind', 'plugin', 'ports'], rows);
  }
  const ending = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => ending.abort());
  const title = `${flags.url}: ${robotsInWords(info)}`;
  if (isLive() && process.stdout.isTTY && process.stdin.isTTY)
    await draw(connection, { title, actions, page: 0, scroll: 0 }, ending);
  else await printChanges(connection, title, ending.signal);
}

/** A line for each change, for a pipe or a log. */
function printChanges(connection: Connection, title: string, signal: AbortSignal): Promise<void> {
  let printed = new Set<string>();
  let isLinked = true;
  console.error('%s', `Watching ${title}.`);
  return connection.follow({
    topics: ['missions'],
    signal,
    onLink(error) {
      if (isLinked !== !error) console.error(error ? 'The host is out of reach. Trying again.' : 'The host is back.');
      isLinked = !error;
    },
    onTopic(_, list) {
      const { missions, blocked } = list as Topics['missions'];
      const lines = missions
        .toReversed()
        .map((each) => `${each.id.slice(0, 8)} ${each.name} ${each.status} ${activityOf(each, false)}`)
        .concat(blocked.map(blockInWords));
      for (const line of lines) if (!printed.has(line)) console.log('%s', printable(line).trimEnd());
      printed = new Set(lines);
    },
  });
}

async function draw(connection: Connection, picture: HostPicture, ending: AbortController): Promise<void> {
  const { stdin, stdout } = process;
  const paint = () => stdout.write(`\x1b[H${hostScreen(picture, stdout.rows || 24).join('\x1b[K\n')}\x1b[K\x1b[J`);
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on('keypress', (_, { name, ctrl }) => {
    if (name === 'q' || name === 'escape' || (ctrl && name === 'c')) ending.abort();
    if (name === 'tab') Object.assign(picture, { page: (picture.page + 1) % PAGES.length, scroll: 0 });
    picture.scroll += ({ up: -1, down: 1, pageup: -10, pagedown: 10 } as Record<string, number>)[name] ?? 0;
    paint();
  });
  // The other screen, with no cursor and no wrapping.
  stdout.on('resize', paint).write('\x1b[?1049h\x1b[?25l\x1b[?7l');
  let mission: string | undefined;
  while (!ending.signal.aborted) {
    const change = new AbortController();
    const stop = () => change.abort();
    ending.signal.addEventListener('abort', stop);
    await connection.follow({
      topics: ['missions', 'inbox', 'blocked', 'timeline'],
      mission,
      signal: change.signal,
      onLink(error) {
        picture.isLost = error !== undefined;
        paint();
      },
      onTopic(name, value) {
        Object.assign(picture, { [name]: value });
        const all = picture.missions?.missions ?? [];
        const { id } = all.find((each) => each.plan && !hasEnded(each)) ?? all.find(({ plan }) => plan) ?? {};
        if (id !== mission) stop();
        mission = id;
        paint();
      },
    });
    ending.signal.removeEventListener('abort', stop);
  }
  stdout.write('\x1b[?7h\x1b[?25h\x1b[?1049l');
  stdin.setRawMode(false).pause();
}
