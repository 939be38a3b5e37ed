import { errorAt, formatPlace, messageOf } from '../../text/diagnostic.js';
import type { Enums } from '../blackboard.js';
import { builtinName } from '../builtins.js';
import { convertWithEnums } from '../ports/convert-with-enums.js';
import { type Access, positionOf } from './accesses.js';
import type { Blueprint } from './blueprint.js';
import type { Report } from './compile-attributes.js';
import type { KeyUses } from './key-uses.js';

/** Refuses a parallel node that waits for more children than it has. */
export function diagnoseCounts(node: Blueprint, report: Report): void {
  if (node.ports.length === 0 || !node.type.parallel || !builtinName(node.type)) return;
  const count = node.definition.children.length;
  for (const { name: attribute, literal } of count > 0 ? node.ports : []) {
    if (typeof literal?.value !== 'number' || literal.value <= count) continue;
    const children = count === 1 ? 'one child' : `${count} children`;
    const message = `${attribute} is ${literal.value}, but this ${node.type.type} has only ${children}. Lower it.`;
    report(errorAt(positionOf({ node, attribute }), 'bad-literal', message));
  }
}

/** Refuses text that a call gives to its subtree, and that a port in there cannot read. */
export function diagnosePassedText(node: Blueprint, uses: KeyUses, enums: Enums, report: Report): void {
  const [root] = node.children;
  for (const [attribute, text] of (root && node.call?.literals) ?? []) {
    const use = uses.of(root)?.get(attribute);
    if (!use || use.written) continue;
    const problem = [...use.readers.values()].map((reader) => whyUnreadable(text, reader, enums)).find(Boolean);
    if (problem) report(errorAt(positionOf({ node, attribute }), 'bad-literal', `"${attribute}" goes to ${problem}`));
  }
}

/** The end of a message that names the reader, if it cannot convert the text. */
export function whyUnreadable(text: string, reader: Access, enums: Enums): string | undefined {
  try {
    if (reader.port) convertWithEnums(reader.port.type, text, enums);
    return undefined;
  } catch (error) {
    const port = `the port "${reader.attribute}" of ${reader.node.type.type} (${formatPlace(positionOf(reader))})`;
    return `${port}, which cannot read it. ${messageOf(error)}`;
  }
}
