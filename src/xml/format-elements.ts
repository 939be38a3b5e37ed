import type { NodeDefinition } from '../tree/definition.js';
import { escapeXml } from './entities.js';

/** An element to write. Attributes that are undefined are left out. */
export interface Tag {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | undefined>>;
  /** Text, or children. */
  readonly content: string | readonly Tag[];
}

/** An element for `formatElements`. */
export function tag(name: string, attributes: Tag['attributes'] = {}, content: Tag['content'] = []): Tag {
  return { name, attributes, content };
}

/** A node with all below it, as a mission file has it. */
export function tagOf({ type, name, kind, attributes, children }: NodeDefinition): Tag {
  const rest = { name, ...Object.fromEntries(attributes.map(({ name, value }) => [name, value])) };
  // The long form says that it is an action, whatever its name sounds like.
  return kind === 'action' ? tag('Action', { ID: type, ...rest }) : tag(type, rest, children.map(tagOf));
}

/** A whole XML file, indented. */
export function formatElements(root: Tag): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${write(root, '')}`;
}

function write({ name, attributes, content }: Tag, indent: string): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`,
  );
  const start = `${indent}<${name}${written.join('')}`;
  if (content.length === 0) return `${start}/>\n`;
  if (typeof content === 'string') return `${start}>${escapeXml(content)}</${name}>\n`;
  return `${start}>\n${content.map((child) => write(child, `${indent}  `)).join('')}${indent}</${name}>\n`;
}
