import { writeFileSync } from 'node:fs';
import { packageFile } from '../platform/package-file.js';
import type { NodeType } from '../tree/node-type.js';
import type { Port } from '../tree/ports/port.js';
import type { PortType } from '../tree/ports/port-type.js';

/** For a port type's name, what it takes. All others take text, or a key that holds anything. */
const VALUE_TYPES: Readonly<Record<string, string>> = {
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
  string: 'string',
  script: 'string',
  any: 'unknown',
  pose: 'PoseInput',
};

const SUBTREE = 'SubTree: { readonly ID: string; readonly [key: string]: unknown };';

function valueTypeOf({ name, choices }: Pick<PortType<unknown>, 'name' | 'choices'>): string | undefined {
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(' | ');
  const item = name.endsWith('[]') ? valueTypeOf({ name: name.slice(0, -2) }) : undefined;
  return item ? `readonly (${item})[]` : VALUE_TYPES[name];
}

function declarePort([name, { direction, type, description }]: [string, Port]): string {
  const value = valueTypeOf(type);
  const literal = direction === 'input' ? ` | ${value ?? 'string'}` : '';
  return `${commentOf(description)}readonly ${JSON.stringify(name)}?: KeyOf<${value ?? 'unknown'}>${literal};`;
}

const commentOf = (text = ''): string => text && `/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '* /')} */\n    `;

/** Writes the declaration by which `node()` knows the ports of these nodes. */
export function writeNodeTypes(nodes: Iterable<NodeType>): void {
  const members = [...nodes].map(({ type, kind, ports }) =>
    kind === 'subtree' ? SUBTREE : `${type}: {\n    ${Object.entries(ports).map(declarePort).join('\n    ')}\n  };`,
  );
  const text = `import type { PoseInput } from "../../mission/locations.js";
import type { KeyOf } from "./key.js";
/** The ports of the built-in nodes and of those of the standard plugins, by their types' names. */
export interface StandardNodes {
  ${members.join('\n  ')}
}
`;
  writeFileSync(packageFile('dist/xml/build/standard-nodes.d.ts'), text);
}
