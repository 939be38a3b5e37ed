import { type Expression, operandsOf, type ScriptSyntax } from '../../tree/script/syntax.js';

const partsIn = (expression: Expression): Expression[] => [expression, ...operandsOf(expression).flatMap(partsIn)];

/** Every expression of a script, the inner ones too. */
export const partsOf = ({ statements }: ScriptSyntax): Expression[] => statements.flatMap(partsIn);

const namesAmong = (parts: readonly Expression[]): string[] =>
  parts.flatMap((it) => (it.kind === 'name' ? [it.name] : []));

/** The keys and enums that a script reads. */
export const namesIn = (script: ScriptSyntax): string[] => namesAmong(partsOf(script));

/** Those of them of which it does not ask whether they are set. */
export function namesNeededBy(script: ScriptSyntax): string[] {
  const tested = namesAmong(partsOf(script).flatMap((it) => (it.kind === 'isSet' ? partsIn(it) : [])));
  return namesIn(script).filter((name) => !tested.includes(name));
}
