import { messageOf } from '../../text/diagnostic.js';
import { parseDuration } from '../../text/duration.js';
import { parseScript } from '../../tree/script/parse.js';
import { Selector } from '../selector.js';
import { millisecondsOf } from '../time.js';
import type { Clause, Deed, Expectation, Rule } from './expectation.js';

/** The patterns below try several splits of a sentence, so its length is limited. */
const LONGEST_SENTENCE = 500;

const VERBS: Record<Deed, string> = {
  start: 'starts?|(?:has )?started|runs?|ran|has run',
  end: 'ends?|(?:has )?ended',
  success: 'succeeds?|(?:has )?succeeded',
  failure: 'fails?|(?:has )?failed',
  halt: '(?:is |was |has been )?halted',
};
const CLAUSES = Object.entries(VERBS).map(([deed, verbs]) => ({
  deed: deed as Deed,
  pattern: new RegExp(`^("[^"]+"|'[^']+'|[^"']+?) (?:${verbs})$`, 'i'),
}));
const ANY_VERB = Object.values(VERBS).join('|');
const CANCELED = '(?:is|was|has been) cancell?ed';

const ENDINGS = [
  [/^succeeds$/i, ['SUCCEEDED']],
  [/^fails$/i, ['FAILED']],
  [/^is cancell?ed$/i, ['CANCELED']],
  [/^ends$/i, ['SUCCEEDED', 'FAILED', 'CANCELED']],
] as const;

const FORMS = [
  'B starts after A has ended',
  'whenever A succeeds, B runs before the end',
  'A runs at most 3 times',
  'A never fails',
  'A and B never run together',
  'the mission succeeds within 5 min',
  'at the end, count == 3',
];

function subjectOf(text: string): Selector {
  return new Selector(text.replace(/^(["'])(.+)\1$/, '$2'));
}

function clauseOf(text: string): Clause {
  for (const { deed, pattern } of CLAUSES) {
    const match = pattern.exec(text);
    if (match) return { subject: subjectOf(match[1]), deed };
  }
  throw new Error(`"${text}" must be a node and then one of: starts, ends, succeeds, fails, is halted.`);
}

function limitOf(text: string | undefined): number {
  const seconds = text === undefined ? Infinity : parseDuration(text);
  if (seconds === undefined) throw new Error(`"${text}" is not a duration. Write it like 90 s or 5 min.`);
  return millisecondsOf(seconds);
}

function endingOf(words: string, within: string | undefined): Rule {
  const statuses = words.split(/,? or |, /i).flatMap((word) => {
    const ending = ENDINGS.find(([pattern]) => pattern.test(word));
    if (ending) return ending[1];
    throw new Error(`A mission "succeeds", "fails", "is canceled" or "ends". "${word}" is none of these.`);
  });
  return { kind: 'ending', statuses, withinMs: limitOf(within) };
}

function responseOf(trigger: string, response: string, within: string | undefined): Rule {
  const byCancel = new RegExp(`^the mission ${CANCELED}$`, 'i').test(trigger);
  return {
    kind: 'response',
    trigger: byCancel ? 'cancel' : clauseOf(trigger),
    response: clauseOf(response),
    withinMs: limitOf(within),
  };
}

function countOf(clause: string, bound: string | undefined, amount: string): Rule {
  const count = { once: 1, twice: 2 }[amount.toLowerCase()] ?? Number.parseInt(amount, 10);
  const side = bound?.toLowerCase();
  return {
    kind: 'count',
    clause: clauseOf(clause),
    min: side === 'at most' ? 0 : count,
    max: side === 'at least' ? Infinity : count,
  };
}

const orderOf = (earlier: string, later: string): Rule => ({
  kind: 'order',
  earlier: clauseOf(earlier),
  later: clauseOf(later),
});

/** The forms of a sentence, tried in turn. */
const SENTENCES: readonly (readonly [string, (...parts: string[]) => Rule])[] = [
  ['at the end,? (.+)', (script) => ({ kind: 'state', script: parseScript(script) })],
  ['the mission (.+?)(?: within (.+))?', endingOf],
  [`when(?:ever)? (.+? (?:${ANY_VERB}|${CANCELED})),? (?:then )?(.+?)(?: before the end| within (.+))?`, responseOf],
  ['(.+) and (.+) never run together', (a, b) => ({ kind: 'apart', one: subjectOf(a), other: subjectOf(b) })],
  [`(.+? (?:${ANY_VERB})) (?:only )?after (.+)`, (later, earlier) => orderOf(earlier, later)],
  [`(.+? (?:${ANY_VERB})) before (?!the end$)(.+)`, orderOf],
  [`(.+?) (?:is )?never (${ANY_VERB})`, (subject, verb) => countOf(`${subject} ${verb}`, undefined, '0')],
  ['(.+?) (?:(at most|at least|exactly) )?(once|twice|\\d+ times?)', countOf],
  [`(.+? (?:${ANY_VERB}))(?: before the end)?`, (clause) => countOf(clause, 'at least', '1')],
];
const PATTERNS = SENTENCES.map(([source, read]) => ({ pattern: new RegExp(`^${source}$`, 'i'), read }));

/** Reads one sentence of a scenario's `expect`. Gives the message for the user if it cannot. */
export function parseExpectation(text: string): Expectation | string {
  if (text.length > LONGEST_SENTENCE) return `It has more than ${LONGEST_SENTENCE} characters. Split it.`;
  const sentence = text.replace(/[“”]/g, '"').replace(/[‘’]/g, "'").replace(/\s+/g, ' ').trim().replace(/\.$/, '');
  for (const { pattern, read } of PATTERNS) {
    const match = pattern.exec(sentence);
    try {
      if (match) return { text: sentence, rule: read(...match.slice(1)) };
    } catch (error) {
      return messageOf(error);
    }
  }
  return `"${sentence}" has no known form. Write it like one of: ${FORMS.map((form) => `"${form}"`).join('; ')}.`;
}
