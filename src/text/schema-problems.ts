import type { core, ZodType } from 'zod';
import type { YamlPath } from './parse-yaml.js';
import { closest, didYouMean } from './suggest.js';

/** One way in which data departs from its schema, in a user's words. */
export interface SchemaProblem {
  readonly path: YamlPath;
  readonly part: 'key' | 'value';
  readonly code: 'unknown-key' | 'missing-key' | 'bad-value';
  readonly message: string;
  /** The kinds of value that the schema would take here, such as `string`. */
  readonly wanted?: readonly string[];
}

type Issue = core.$ZodIssue;

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map of keys and values',
  record: 'a map of keys and values',
  null: 'empty',
};
/** Stands for "the schema gave no message of its own". */
const UNWORDED = '\0';

/** Such as `tasks[2].duration`. */
export function formatPath(path: YamlPath): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '');
}

export function valueAt(data: unknown, path: YamlPath): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a map';
  return typeof value === 'string' ? `"${value.length > 60 ? `${value.slice(0, 60)}…` : value}"` : String(value);
}

function isWrongKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union')
    return issue.errors.length > 0 && issue.errors.every((it) => it.some(isWrongKind));
  return issue.code === 'invalid_type' || issue.code === 'invalid_value';
}

/** Replaces a union's issue by those of the choice that the user most likely meant. */
function flatten(issues: readonly Issue[], prefix: YamlPath = []): Issue[] {
  return issues.flatMap((issue) => {
    const path = [...prefix, ...issue.path];
    if (issue.code === 'invalid_key') return flatten(issue.issues, path);
    const near = issue.code === 'invalid_union' ? issue.errors.filter((choice) => !choice.some(isWrongKind)) : [];
    if (near.length === 0) return [{ ...issue, path }];
    const weight = (choice: Issue[]): number => choice.reduce((n, i) => n + ('keys' in i ? i.keys.length : 1), 0);
    const nearest = near.reduce((a, b) => (weight(b) < weight(a) ? b : a));
    return flatten(nearest, path);
  });
}

function choicesOf(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(describe);
  if (issue.code !== 'invalid_union') return [];
  if ('options' in issue && Array.isArray(issue.options)) return issue.options.map(describe);
  return [...new Set(issue.errors.flatMap((choice) => choice.filter(isWrongKind).flatMap(choicesOf)))];
}

function demandOf(issue: Issue, value: unknown): string {
  if (issue.code === 'too_small' || issue.code === 'too_big') {
    const [bound, closed, open] =
      issue.code === 'too_small' ? [issue.minimum, 'at least', 'above'] : [issue.maximum, 'at most', 'below'];
    const amount = `${issue.exact ? 'exactly' : issue.inclusive === false ? open : closed} ${bound}`;
    if (typeof value === 'number') return `must be ${amount}, not ${value}.`;
    if (issue.code === 'too_small' && bound === 1 && !issue.exact) return 'must not be empty.';
    return `must have ${amount} ${typeof value === 'string' ? 'characters' : 'entries'}.`;
  }
  const choices = choicesOf(issue);
  if (choices.length === 0) return `cannot be ${describe(value)}.`;
  const words = choices.filter((choice) => choice.startsWith('"')).map((choice) => choice.slice(1, -1));
  let advice = typeof value === 'string' ? didYouMean(value, words) : '';
  if (choices.includes(KINDS.number) && /^-?\d+,\d+$/.test(String(value))) advice = ' Write a decimal point.';
  return `must be ${choices.join(' or ')}, not ${describe(value)}.${advice}`;
}

/** Gives the data as the schema's type, or else its problems. A message that the schema itself gives is kept, after the path. */
export function checkSchema<T>(data: unknown, schema: ZodType<T>): { data: T } | { problems: SchemaProblem[] } {
  const knownKeys = new WeakMap<readonly string[], string[]>();
  const result = schema.safeParse(data, {
    error(issue) {
      const shape = (issue.inst as { shape?: object } | undefined)?.shape;
      if (issue.code === 'unrecognized_keys' && shape) knownKeys.set(issue.keys, Object.keys(shape));
      return UNWORDED;
    },
  });
  if (result.success) return { data: result.data };

  const misspelt = new Set<string>();
  const problems = flatten(result.error.issues).flatMap((issue): SchemaProblem[] => {
    const { path } = issue;
    const subject = formatPath(path) || 'The file';
    if (issue.code === 'unrecognized_keys') {
      const known = knownKeys.get(issue.keys) ?? [];
      return issue.keys.map((key) => {
        misspelt.add(formatPath([...path, closest(key, known) ?? key]));
        const advice = didYouMean(key, known, known.length > 0 ? `Its keys are: ${known.join(', ')}.` : 'Remove it.');
        const message = `${subject} has no key "${key}".${advice}`;
        return { path: [...path, key], part: 'key', code: 'unknown-key', message };
      });
    }
    const value = valueAt(data, path);
    const key = path.at(-1);
    if (value === undefined && typeof key === 'string' && issue.code !== 'custom') {
      const parent = path.slice(0, -1);
      const near = closest(key, Object.keys(valueAt(data, parent) ?? {}));
      const advice = near ? ` Is "${near}" a misspelling of it?` : '';
      const message = `${formatPath(parent) || 'The file'} needs the key "${key}".${advice}`;
      return [{ path, part: 'key', code: 'missing-key', message }];
    }
    const own = path.length > 0 ? `${subject}: ${issue.message}` : issue.message;
    const message = issue.message === UNWORDED ? `${subject} ${demandOf(issue, value)}` : own;
    const wanted = Object.keys(KINDS).filter((kind) => choicesOf(issue).includes(KINDS[kind]));
    if (issue.code === 'invalid_value' && issue.values.every((value) => typeof value === 'number'))
      wanted.push('number');
    return [{ path, part: 'value', code: 'bad-value', message, wanted }];
  });
  return { problems: problems.filter(({ code, path }) => code !== 'missing-key' || !misspelt.has(formatPath(path))) };
}
