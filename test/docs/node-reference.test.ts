// `npm run docs` writes the pages of docs/reference/nodes/. This test fails when one is out of date.
import { expect, test } from 'vitest';
import { wire } from '../../src/host/assembly/assemble.js';
import { builtinNodes } from '../../src/tree/builtins.js';
import { isRequired } from '../../src/tree/ports/port.js';
import { formatValue } from '../../src/tree/ports/port-type.js';
import { generatedPage, table } from './markdown.js';

function whenAbsent(port) {
  if (port.key !== undefined) return `\`{${port.key}}\``;
  if (port.default !== undefined) return `\`${formatValue(port.type, port.default) || '""'}\``;
  return isRequired(port) ? 'required' : '';
}

function childrenOf({ children: { min, max } }) {
  if (max <= 1) return [];
  return [`${min === max ? min : max === Infinity ? `${min} or more` : `${min} or ${max}`} children`];
}

function sectionOf(node) {
  const traits = [node.kind, ...childrenOf(node)];
  if (node.kind === 'action' && node.timing === 'async')
    traits.push(node.repeatable ? 'stopped by a pause' : 'may finish in a pause');
  const rows = Object.entries(node.ports).map(([name, port]) => {
    const type = port.type.choices?.join(', ') ?? port.type.name;
    return [`\`${name}\``, port.direction, type, whenAbsent(port), port.description];
  });
  const ports = rows.length > 0 ? [table(['port', 'direction', 'type', 'default', 'meaning'], rows)] : [];
  return [`## ${node.type}`, `*${traits.join(', ')}.* ${node.description}`, ...ports].join('\n\n');
}

const groups = [{ name: 'built-in', nodes: builtinNodes }, ...(await wire()).plugins];

test.each(groups)('the reference of the $name nodes is up to date', async ({ name, nodes }) => {
  expect(nodes.filter(({ description }) => !description).map(({ type }) => type)).toEqual([]);
  const contents = nodes.map(({ type }) => `[${type}](#${type.toLowerCase()})`).join(', ');
  const page = generatedPage(`Nodes: ${name}`, 'the definitions', [contents, ...nodes.map(sectionOf)]);
  await expect(page).toMatchFileSnapshot(`../../docs/reference/nodes/${name}.md`);
});
