import { messageOf } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import { didYouMean } from '../../text/suggest.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { PoseDatabase } from '../database.js';
import { constantKey, keyOf, paramKey, type Reference, referenceIn, variableKey } from './keys.js';

type Report = (path: YamlPath, code: string, message: string) => void;

const leavesOf = (value: unknown): unknown[] =>
  value instanceof Object ? Object.values(value).flatMap(leavesOf) : [value];

/** What one task can refer to, and the attributes that stand for its values. */
export class TaskValues {
  /** Those that the steps so far have set. */
  readonly variables = new Set<string>();
  /** By key, the values that an attribute's text cannot give. */
  readonly constants = new Map<string, unknown>();

  constructor(
    private readonly params: readonly string[],
    private readonly database: PoseDatabase | undefined,
    private readonly report: Report,
  ) {}

  isParam(name: string): boolean {
    return this.params.includes(name);
  }

  check({ space, name }: Reference, path: YamlPath): void {
    const [own, other] =
      space === 'var' ? [this.variables, new Set(this.params)] : [new Set(this.params), this.variables];
    if (own.has(name)) return;
    const advice = other.has(name)
      ? ` Did you mean "${space === 'var' ? 'params' : 'var'}.${name}"?`
      : didYouMean(name, own);
    const cause =
      space === 'var' ? `No earlier step has "${name}" in its "var".` : `The task has no "${name}" in its "params".`;
    this.report(path, 'unknown-variable', cause + advice);
  }

  /** The keys in which an op looks for a name: the variable's, and then the parameter's. */
  named(name: string, path: YamlPath): string[] {
    const keys = [this.variables.has(name) && variableKey(name), this.params.includes(name) && paramKey(name)];
    if (!keys.some(Boolean)) {
      const advice = didYouMean(name, [...this.variables, ...this.params], 'Give the bare name of one.');
      this.report(path, 'unknown-variable', `There is no variable or parameter "${name}" yet.${advice}`);
    }
    return keys.flatMap((key) => (key ? `{${key}}` : []));
  }

  /** The attribute for an action's port, which converts a number or a truth value as it would in XML. */
  forPort(value: unknown, path: YamlPath): string {
    return typeof value === 'number' || typeof value === 'boolean' ? String(value) : this.asItIs(value, path);
  }

  /** The attribute that hands on a value with its type. */
  asItIs(value: unknown, path: YamlPath): string {
    const reference = typeof value === 'string' ? referenceIn(value) : undefined;
    if (reference) {
      this.check(reference, path);
      return `{${keyOf(reference)}}`;
    }
    for (const leaf of leavesOf(value)) this.checkLiteral(leaf, path);
    if (typeof value === 'string' && referencedKey(value, 'any') === undefined) return value;
    const key = constantKey(this.constants.size + 1);
    this.constants.set(key, value);
    return `{${key}}`;
  }

  private checkLiteral(leaf: unknown, path: YamlPath): void {
    if (typeof leaf === 'number' && !Number.isFinite(leaf)) {
      this.report(path, 'bad-literal', `${leaf} cannot be passed here. Give a finite number.`);
    }
    try {
      if (typeof leaf === 'string' && this.database?.isReference(leaf)) this.database.get(leaf);
    } catch (error) {
      this.report(path, 'unknown-reference', messageOf(error));
    }
  }
}
