import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';
import { readAnswer } from '../assistance/read-answer.js';
import type { Question } from './inbox-item.js';

const LONGEST_REPLY = 10_000;

/** What a person gave, as the value that the item wants. Throws an Error that says what to answer. */
export function readReply(item: Pick<Question, 'kind' | 'choices' | 'request'>, given: unknown): unknown {
  if (typeof given === 'string' && given.length > LONGEST_REPLY) {
    throw new RangeError(`An answer may have ${LONGEST_REPLY} characters. Give a shorter one.`);
  }
  if (item.request) return readAnswer(given, item.request.levels);
  if (!['string', 'number', 'boolean'].includes(typeof given)) {
    throw new TypeError(`${showValue(given)} is no answer. Give text.`);
  }
  const text = String(given);
  if (item.kind === 'text') return text;
  return item.kind === 'confirm' ? readYesOrNo(text) : readChoice(text, item.choices);
}

function readYesOrNo(text: string): boolean {
  if (/^\s*(y|yes|true)\s*$/i.test(text)) return true;
  if (/^\s*(n|no|false)\s*$/i.test(text)) return false;
  throw new TypeError(`${showValue(text)} is neither yes nor no.`);
}

function readChoice(text: string, choices: readonly string[]): string {
  const typed = text.trim();
  const alike = choices.filter((choice) => choice.toLowerCase() === typed.toLowerCase());
  if (choices.includes(typed)) return typed;
  if (alike.length === 1) return alike[0];
  throw new RangeError(`${showValue(typed)} is not one of ${choices.join(', ')}.${didYouMean(typed, choices)}`);
}
