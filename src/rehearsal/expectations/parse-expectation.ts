import { messageOf } from '../../text/diagnostic.js';
import { parseDuration } from '../../text/duration.js';
import { parseScript } from '../../tree/script/parse.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import { Selector } from '../selector.js';
import { millisecondsOf } from '../time.js';
import type { Clause, Deed, Expectation, Rule } from './expectation.js';
import { partsOf } from './script-parts.js';

/** The patterns below try several splits of a sentence, so its length is limited. */
const LONGEST_SENTENCE = 500;

const VERBS: Record<Deed, string> = {
  start: 'starts?|(?:has )?started|starting|runs?|ran|has run|running',
  end: 'ends?|(?:has )?ended|ending',
  success: 'succeeds?|(?:has )?succeeded|succeeding',
  failure: 'fails?|(?:has )?failed|failing',
  halt: '(?:is |was |has been |being )?halted|halting',
};
const CLAUSES = Object.entries(VERBS).map(([deed, verbs]) => ({
  deed: deed as Deed,
  pattern: new RegExp(`^("[^"]+"|'[^']+'|[^"']+?) (?:${verbs})$`, 'i'),
}));
const ANY_VERB = Object.values(VERBS).join('|');
const CANCELED = '(?:is|was|has been|being) cancell?ed';

export const NO_DEADLOCK = 'the mission never deadlocks';
export const NO_ERROR = 'no script or input has an error';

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
  'B never runs between A starting and C succeeding',
  'whenever A starts, battery > 20',
  'always count <= 3',
  'the mission succeeds within 5 min',
  'the mission can succeed',
  'the mission always ends',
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

function triggerOf(text: string): Clause | 'cancel' {
  return new RegExp(`^the mission ${CANCELED}$`, 'i').test(text) ? 'cancel' : clauseOf(text);
}

/** A script that only asks. One that wrote a key would change the mission that it is meant to watch. */
function questionOf(text: string): ScriptSyntax {
  const script = parseScript(text);
  if (!partsOf(script).some(({ kind }) => kind === 'assignment')) return script;
  throw new Error(`"${text}" writes a key. To compare, write ==.`);
}

/** What follows "whenever A starts": what a node must do, or else a script. Two words in a row are no script. */
function consequenceOf(trigger: string, rest: string): Rule {
  const [, clause, within] = /^(.+?)(?: before the end| within (.+))?$/i.exec(rest) ?? [];
  if (!CLAUSES.some(({ pattern }) => pattern.test(clause)) || /[=<>!&|?:]$/.test(clause.replace(/ \S+$/, ''))) {
    if (!/^[\p{L}\p{N}_]+ [\p{L}_]/u.test(rest))
      return { kind: 'check', trigger: triggerOf(trigger), script: questionOf(rest) };
  }
  return { kind: 'response', trigger: triggerOf(trigger), response: clauseOf(clause), withinMs: limitOf(within) };
}

function betweenOf(subject: string, verb: string, from: string, until: string): Rule {
  const isLasting = /run|ran/i.test(verb);
  const forbidden = clauseOf(`${subject} ${verb}`);
  return { kind: 'between', forbidden, isLasting, from: triggerOf(from), until: clauseOf(until) };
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
  ['always[,:]? (.+)', (script) => ({ kind: 'always', script: questionOf(script) })],
  ['the mission can succeed', () => ({ kind: 'can-succeed' })],
  [NO_DEADLOCK, () => ({ kind: 'no-deadlock' })],
  [NO_ERROR, () => ({ kind: 'no-error' })],
  ['the mission (?:always )?(.+?)(?: within (.+))?', endingOf],
  [`when(?:ever)? (.+? (?:${ANY_VERB}|${CANCELED})),? (?:then )?(.+)`, consequenceOf],
  [`(.+?) (?:is )?never (${ANY_VERB}) between (.+? (?:${ANY_VERB}|${CANCELED})) and (.+)`, betweenOf],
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
