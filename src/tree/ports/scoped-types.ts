import type { Entry, Enums, Scope } from '../blackboard.js';
import { Script } from '../script/bind.js';
import { parseScript } from '../script/parse.js';
import type { ScriptSyntax } from '../script/syntax.js';
import type { PortType } from './port-type.js';
import { referencedKey } from './reference.js';

/** A port type whose text means something only on a given blackboard. `bind` gives the value that the node reads. */
export interface ScopedType extends PortType<unknown> {
  bind(parsed: unknown, scope: Scope, enums: Enums): unknown;
  /** Whether `{key}` is the type's own text, and not a reference to where the text is. */
  readonly readsBraces: boolean;
}

/** Whether a port of this type takes a script or the name of a key. */
export function isScoped(type: PortType<unknown>): type is ScopedType {
  return 'bind' in type;
}

function scopedType<Parsed, Bound>(
  name: string,
  parse: (text: string) => Parsed,
  bind: (parsed: Parsed, scope: Scope, enums: Enums) => Bound,
  readsBraces = false,
): PortType<Bound> {
  const type: ScopedType = { name, parse, bind, readsBraces, accept: () => undefined };
  return type as PortType<unknown> as PortType<Bound>;
}

function parseKey(text: string): string {
  if (text.trim() === '') throw new TypeError('It is empty. Name a blackboard key.');
  return referencedKey(text, '') ?? text.trim();
}

const entryOf = (key: string, scope: Scope): Entry => scope.entry(key);

export const scriptType: PortType<Script> = scopedType(
  'script',
  parseScript,
  (syntax: ScriptSyntax, scope, enums) => new Script(syntax, scope, enums),
);

/** The name of a key. `{k}` stands for the name that is stored under `k`. */
export const keyType: PortType<Entry> = scopedType('key', parseKey, entryOf);

/** A key, with or without braces. */
export const entryType: PortType<Entry> = scopedType('entry', parseKey, entryOf, true);
