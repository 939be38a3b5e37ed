import type { NodeKind, TreeDefinition } from '../tree/definition.js';
import { type DrawnNode, type DrawOptions, outlineOf } from './tree-outline.js';

const SHAPES: Record<NodeKind, readonly [string, string]> = {
  action: ['[', ']'],
  condition: ['([', '])'],
  control: ['(', ')'],
  decorator: ['{{', '}}'],
  subtree: ['[[', ']]'],
};

/** A mission as a Mermaid flowchart, with a frame for each tree. */
export function formatMermaid(definition: TreeDefinition, options: DrawOptions = {}): string {
  const lines = ['flowchart TB'];
  let count = 0;
  const add = ({ kind, title, name, details, children }: DrawnNode, from: string): void => {
    const id = `n${count++}`;
    const label = [title, ...(name ? [name] : []), ...details].map(asText).join('<br>');
    lines.push(`    ${from}${id}${SHAPES[kind][0]}"${label}"${SHAPES[kind][1]}`);
    for (const child of children) add(child, `${id} --> `);
  };
  for (const [index, { id, root }] of outlineOf(definition, options).entries()) {
    lines.push(`  subgraph t${index}["${asText(id)}"]`, '    direction LR');
    add(root, '');
    lines.push('  end');
    // An invisible link keeps the frames in their order.
    if (index > 0) lines.push(`  t${index - 1} ~~~ t${index}`);
  }
  return `${lines.join('\n')}\n`;
}

/** Mermaid finds HTML, Markdown, mathematics and directives in a label, so all but plain characters go as numbers. */
function asText(text: string): string {
  return text.replace(/[^\p{L}\p{N}_ .,={}/'()+-]|(?<![\p{L}\p{N}])_/gu, (sign) => `#${sign.codePointAt(0)};`);
}
