import type { Executor } from '../mission/executor.js';
import type { Inbox } from '../recovery/asking/inbox.js';
import type { InboxItem } from '../recovery/asking/inbox-item.js';
import { formatPlace, InputError } from '../text/diagnostic.js';
import { showValue } from '../text/show-value.js';
import { nodesOf, type TreeDefinition } from '../tree/definition.js';
import { dropTypedLines, peekLine, takeLine } from './ask-line.js';
import { printable } from './terminal.js';

const ASKING = ['Assisted', 'Confirm', 'Choose', 'AskText'];

export function mayAskPeople({ trees }: TreeDefinition): boolean {
  return trees.some(({ root }) => nodesOf(root).some(({ type }) => ASKING.includes(type)));
}

function say(...lines: string[]): void {
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

function contextOf({ request }: InboxItem): string[] {
  if (!request) return [];
  const { position, inputs, attempts, levels } = request;
  const given = Object.entries(inputs).map(([name, value]) => ` ${name}=${showValue(value, 40)}`);
  return [
    `  at ${formatPlace(position)}${given.join('')}`,
    ...levels.map(({ name, steps, step }) => `  in ${name}, step ${step + 1} of ${steps.length}: ${steps[step]}`),
    ...(attempts.length > 0 ? [`  tried: ${attempts.map(({ strategy }) => strategy).join(', ')}`] : []),
  ];
}

function promptOf({ kind, choices, default: usual, request, askedAt, expiresAt }: InboxItem): string {
  const [outermost, ...inner] = request?.levels ?? [];
  const notes = [
    kind === 'text' ? 'Type a line.' : `Type one of: ${choices.join(', ')}.`,
    inner.length > 0 && `For an outer task add its name, as in "restart ${outermost.name}".`,
    usual !== undefined && `Enter is ${typeof usual === 'boolean' ? (usual ? 'yes' : 'no') : showValue(usual)}.`,
    expiresAt !== undefined && `You have ${Math.round((expiresAt - askedAt) / 1000)} s.`,
  ];
  return `  ${notes.filter(Boolean).join(' ')}`;
}

/** Asks one item until it has an answer or is closed. False at the end of the input. */
async function ask(item: InboxItem, inbox: Inbox): Promise<boolean> {
  let closed: (nothing: null) => void = () => {};
  const closing = new Promise<null>((resolve) => {
    closed = resolve;
  });
  const onClose = (event: { item: InboxItem }): void => void (event.item === item && closed(null));
  inbox.on('close', onClose);
  say(`? ${item.text}`, ...contextOf(item), promptOf(item));
  try {
    for (;;) {
      const line = await Promise.race([closing, peekLine()]);
      if (line === null) say('  That is no longer asked.');
      if (typeof line !== 'string') return line === null;
      takeLine();
      try {
        inbox.answer(item.id, line.trim() === '' ? (item.default ?? line) : line);
        return true;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        say(`  ${error.diagnostics[0].message}`);
      }
    }
  } finally {
    inbox.off('close', onClose);
  }
}

/** Puts the inbox's items on standard error, one at a time, and reads the answers from standard input. */
export async function askOnTerminal(executor: Executor): Promise<void> {
  if (!executor.plugins.some(({ name }) => name === 'recovery')) return;
  const inbox = (await import('../recovery/plugin.js')).recoveryOf(executor)?.inbox;
  let queue = Promise.resolve();
  inbox?.on('open', (item) => {
    queue = queue.then(async () => {
      await dropTypedLines();
      if (inbox.list().includes(item) && !(await ask(item, inbox)))
        say('  Standard input has ended, so no answer comes from here.');
    });
    // Virtual time waits for the person.
    executor.clock.hold(queue);
  });
}

/** Asks on standard error and reads a line of standard input. The end of the input is a no. */
export async function confirmOnTerminal(question: string): Promise<boolean> {
  await dropTypedLines();
  for (;;) {
    process.stderr.write(`${printable(question)} [Y/n]${process.stdin.isTTY ? ' ' : '\n'}`);
    const line = await peekLine();
    takeLine();
    if (line === undefined || /^\s*(no?|c|cancel|q|quit)\s*$/i.test(line)) return false;
    if (/^\s*(y|yes)?\s*$/i.test(line)) return true;
  }
}
