import type { Command } from 'commander';
import type { Connection } from '../../console/client/connection.js';
import type { Topics } from '../../console/protocol.js';
import { InputError } from '../../text/diagnostic.js';
import { addSetting } from '../options/mission-options.js';
import { connectionTo, missionMeant, type RemoteFlags, withHostUrl } from '../remote/remote-host.js';
import { printable, printJson } from '../terminal.js';

type Question = Topics['inbox']['items'][number];

interface Flags extends RemoteFlags {
  readonly to?: string;
  readonly with?: Record<string, unknown>;
}

export function define(command: Command): void {
  withHostUrl(command)
    .description('answer a question or a request for help that waits on a running host')
    .argument('<answer...>', 'yes or no, one of its choices, or text')
    .option('--to <question>', "its id, or its mission's id or name; not needed when one is open")
    .option('--with <key=value>', 'for a request for help: give a key a value first (repeatable)', addSetting)
    .option('--json', 'print {id, answer} as JSON')
    .action(answer);
}

async function questionMeant(connection: Connection, given: string | undefined): Promise<Question> {
  const { items } = await connection.call<Topics['inbox']>('GET', 'api/inbox');
  const missionId = given && (await missionMeant(connection, given));
  const exact = items.filter(({ id }) => id === given);
  const fitting =
    exact.length > 0 ? exact : items.filter((item) => given === undefined || item.missionId === missionId);
  if (fitting.length === 1) return fitting[0];
  const open = (fitting.length > 0 ? fitting : items).map(({ id, text }) => `${id} (${text})`).join(', ');
  const place = { file: connection.url };
  if (fitting.length > 1)
    throw InputError.at(place, 'ambiguous', `Several questions wait. Give --to with one of: ${open}.`);
  throw InputError.at(place, 'not-open', open ? `No such question waits. These do: ${open}.` : 'No question waits.');
}

async function answer(words: string[], flags: Flags): Promise<void> {
  const connection = connectionTo(flags);
  const { id, kind, text } = await questionMeant(connection, flags.to);
  if (flags.with && kind !== 'request')
    throw InputError.at({ file: '--with' }, 'wrong-call', 'It is for a request for help, and this is a question.');
  const said = words.join(' ');
  const given = flags.with ? { resume: said, set: flags.with } : said;
  await connection.call('POST', `api/inbox/${encodeURIComponent(id)}/answer`, { answer: given });
  if (flags.json) printJson({ id, answer: given });
  else console.log('%s', printable(`${text} ${said}`));
}
