import { formatDuration } from '../../text/duration.js';
import type { ActionContext } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output, type Ports } from '../../tree/ports/port.js';
import { labelOf, type Services } from '../services.js';
import { countUntilAbort, newWait, type Wait } from '../waiting.js';
import type { Question } from './inbox-item.js';

const question = input.string({ description: 'What to ask.' });
const timeout_msec = input.number({
  min: 0,
  default: 600_000,
  description: 'How long to wait for an answer. 0 is no limit. A pause does not count.',
});
const ifNoAnswer = { optional: true, description: 'The answer when the time is up. Without one it then fails.' };
const waits = { repeatable: true, state: newWait };

/** The leaves that ask a person. */
export function questionNodes(services: Services): NodeType[] {
  async function ask<T extends boolean | string>(
    asked: Pick<Question, 'kind' | 'choices'>,
    inputs: { question: string; timeout_msec: number; default: T | undefined },
    context: Pick<ActionContext<Ports, Wait>, 'node' | 'state' | 'signal' | 'clock'>,
  ): Promise<T> {
    const { node, state, signal, clock } = context;
    const timeoutMs = (inputs.timeout_msec || Infinity) - state.waitedMs;
    const from = { id: state.id, missionId: services.missionOf(node).id, node: labelOf(node) };
    countUntilAbort(state, context);
    const item = { ...asked, ...from, text: inputs.question, default: inputs.default };
    const answer = (await services.inbox.ask(item, { signal, clock, timeoutMs })) ?? inputs.default;
    if (answer === undefined)
      throw new ActionError('no-answer', `Nobody answered within ${formatDuration(inputs.timeout_msec / 1000)}.`);
    return answer as T;
  }

  return [
    action('Confirm', {
      description: 'Asks a person a question. Succeeds on yes. Fails with `declined` on no, or with `no-answer`.',
      ports: { question, timeout_msec, default: input.boolean(ifNoAnswer) },
      ...waits,
      async run(inputs, context) {
        if (await ask({ kind: 'confirm', choices: ['yes', 'no'] }, inputs, context)) return;
        throw new ActionError('declined', `The answer to "${inputs.question}" is no.`);
      },
    }),
    action('Choose', {
      description: 'Asks a person to pick one of several choices. Fails with `no-answer`.',
      ports: {
        question,
        choices: input.strings({ description: 'Such as `left;right`.' }),
        timeout_msec,
        default: input.string(ifNoAnswer),
        answer: output.string({ description: 'The choice.' }),
      },
      ...waits,
      async run(inputs, context) {
        const choices = inputs.choices.map((choice) => choice.trim());
        if (choices.length === 0) throw new ActionError('bad-choices', 'There is nothing to choose from.');
        if (inputs.default !== undefined && !choices.includes(inputs.default)) {
          throw new ActionError('bad-choices', `The default "${inputs.default}" is not one of ${choices.join(', ')}.`);
        }
        return { answer: await ask({ kind: 'choose', choices }, inputs, context) };
      },
    }),
    action('AskText', {
      description: 'Asks a person for a line of text. Fails with `no-answer`.',
      ports: {
        question,
        timeout_msec,
        default: input.string(ifNoAnswer),
        answer: output.string({ description: 'The text.' }),
      },
      ...waits,
      run: async (inputs, context) => ({ answer: await ask({ kind: 'text', choices: [] }, inputs, context) }),
    }),
  ];
}
