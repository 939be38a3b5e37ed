import type { ZodType } from 'zod';
import { type Diagnostic, errorAt, type InputError, type Place } from './diagnostic.js';
import { parseNumber } from './number.js';
import { type ParsedYaml, parseYaml, refuseNewerVersion } from './parse-yaml.js';
import { refusalFor } from './problems.js';
import { checkSchema, formatPath, type SchemaProblem, valueAt } from './schema-problems.js';
import { YAML_LIMITS, type YamlLimits } from './yaml-limits.js';

export interface ParseYamlAsOptions {
  /** The name that messages give to the text. */
  readonly file: string;
  /** The newest version of this kind of file. A greater top-level `version` is the one error that is reported. */
  readonly version?: number;
  readonly limits?: Partial<YamlLimits>;
  /** Whether unquoted `yes`, `no`, `on` and `off` are truth values wherever they stand. */
  readonly yesAndNo?: boolean;
}

function refusal(problems: readonly SchemaProblem[], placeOf: (problem: SchemaProblem) => Place): InputError {
  const diagnostics: Diagnostic[] = problems
    .map((problem) => errorAt(placeOf(problem), problem.code, problem.message))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0));
  return refusalFor(diagnostics);
}

/**
 * Reads YAML or JSON text as the schema's type, or throws an `InputError` that places every problem.
 * With `z.strictObject`, a misspelt key gets a suggestion. Where the schema wants text, an unquoted `007` or `true`
 * is that text; where it wants a number or a truth value, `"4"` and `yes` are one. An empty file is `null`.
 */
export function parseYamlAs<T>(
  text: string,
  schema: ZodType<T>,
  { file, version, limits, yesAndNo }: ParseYamlAsOptions,
): ParsedYaml<T> {
  const parsed = parseYaml(text, file, { ...YAML_LIMITS, ...limits }, { yesAndNo });
  if (version !== undefined) refuseNewerVersion(parsed, version);
  let data = parsed.data;
  const retyped = new Set<string>();
  for (;;) {
    const result = checkSchema(data, schema);
    if ('data' in result) return { ...parsed, data: result.data };
    const changes = result.problems.flatMap(({ path, wanted = [] }) => {
      const value = otherReading(valueAt(data, path), parsed.textOf(path), wanted);
      return value === undefined || path.length === 0 || retyped.has(formatPath(path)) ? [] : { path, value };
    });
    if (changes.length === 0) throw refusal(result.problems, ({ path, part }) => parsed.positionOf(path, part));
    data = unshared(data);
    for (const { path, value } of changes) {
      retyped.add(formatPath(path));
      Reflect.set(valueAt(data, path.slice(0, -1)) as object, path[path.length - 1], value);
    }
  }
}

/** What a scalar means to the schema, if quotes too few or too many have made it something else. */
function otherReading(value: unknown, text: string | undefined, wanted: readonly string[]): unknown {
  if (typeof value === 'number' || typeof value === 'boolean') return wanted.includes('string') ? text : undefined;
  if (typeof value !== 'string') return undefined;
  if (wanted.includes('boolean') && /^(true|false|yes|no)$/i.test(value)) return /^(true|yes)$/i.test(value);
  return wanted.includes('number') ? parseNumber(value) : undefined;
}

/** A copy in which an alias no longer shares its value with its anchor. */
function unshared(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(unshared);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, unshared(inner)]));
}

/** Gives data from a call or a request as the schema's type, or throws an `InputError` with every problem. */
export function checkData<T>(data: unknown, schema: ZodType<T>, { file }: Pick<ParseYamlAsOptions, 'file'>): T {
  const result = checkSchema(data, schema);
  if ('data' in result) return result.data;
  throw refusal(result.problems, () => ({ file }));
}
