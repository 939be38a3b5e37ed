import type { Expression, ScriptSyntax } from '../../tree/script/syntax.js';

function partsIn(value: unknown): Expression[] {
  if (typeof value !== 'object' || value === null) return [];
  const inner = Object.values(value).flatMap(partsIn);
  return 'kind' in value ? [value as Expression, ...inner] : inner;
}

/** Every expression of a script, the inner ones too. */
export const partsOf = ({ statements }: ScriptSyntax): Expression[] => partsIn(statements);

/** The keys and enums that a script reads. */
export const namesIn = (script: ScriptSyntax): string[] =>
  partsOf(script).flatMap((part) => (part.kind === 'name' ? [part.name] : []));
