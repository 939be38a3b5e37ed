import { warningAt } from '../../text/diagnostic.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { attributeOf } from '../../tree/definition.js';
import { scriptType } from '../../tree/ports/scoped-types.js';
import { withAndsEnclosed } from '../../tree/script/parse.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import type { CheckContext } from './check-context.js';

/** Warns of `a || b && c`, which BehaviorTree.CPP 4.6 read as `(a || b) && c`. */
export function checkMixedLogic({ definition, ports, scripts }: Blueprint, { report }: CheckContext): void {
  const inPorts = ports.flatMap(({ name, port, literal }) =>
    port.type === scriptType && literal ? [[name, literal.value as ScriptSyntax] as const] : [],
  );
  for (const [name, script] of [...inPorts, ...Object.entries(scripts ?? {})]) {
    const enclosed = withAndsEnclosed(script);
    if (enclosed === script.source) continue;
    const message =
      `In ${name}, && binds tighter than ||, but BehaviorTree.CPP 4.6 took them from left to right. ` +
      `Write "${enclosed.trim().replace(/\s+/g, ' ')}", or put parentheses around the || if that is meant.`;
    report(warningAt((attributeOf(definition, name) ?? definition).position, 'mixed-logic', message));
  }
}
