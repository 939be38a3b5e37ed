import { escapeXml } from './entities.js';

/** An element to write. Attributes that are undefined are left out. */
export interface Tag {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | undefined>>;
  /** Text, or children. */
  readonly content: string | readonly Tag[];
}

export function tag(name: string, attributes: Tag['attributes'] = {}, content: Tag['content'] = []): Tag {
  return { name, attributes, content };
}

/** A whole XML file, indented. */
export function writeElements(root: Tag): string {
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
