import { XMLParser } from 'fast-xml-parser';
import { normalizeText } from '../text/decode.js';
import { InputError } from '../text/diagnostic.js';
import type { XmlElement } from './element.js';
import { resolveEntities } from './entities.js';
import { scanTags, type Tags, XML_LIMITS } from './scan-tags.js';

export { attributeValue, findAttribute, type XmlAttribute, type XmlElement } from './element.js';
export { XML_LIMITS };

/** What the parser gives for one element, text, comment or CDATA section. */
interface Parsed {
  readonly [key: string]: readonly Parsed[] | string | undefined;
  readonly '#text'?: string;
  readonly '#comment'?: readonly Parsed[];
  readonly '#cdata'?: readonly Parsed[];
  readonly element?: readonly Parsed[];
}

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: true,
  processEntities: false,
  parseTagValue: false,
  trimValues: false,
  jPath: false,
  commentPropName: '#comment',
  cdataPropName: '#cdata',
  maxNestedTags: XML_LIMITS.depth,
  // The parser makes tag names into property names, and refuses some, such as `constructor`.
  transformTagName: (name) => (name.endsWith('/') ? 'element/' : 'element'),
});

/**
 * Reads XML into its outermost element. Throws an `InputError` with the place of the first fault.
 *
 * Like BehaviorTree.CPP it takes a raw `&` or `<` in a value, `--` in a comment, and a declaration that is not first.
 * No entity but XML's own is expanded, and nothing is fetched.
 *
 * @param file The name to use in positions.
 */
export function parseElements(xml: string, file: string): XmlElement {
  if (xml.length > XML_LIMITS.characters) {
    throw InputError.at({ file }, 'too-large', `The limit is ${XML_LIMITS.characters} characters. Split the file.`);
  }
  const { tags, body } = scanTags(normalizeText(xml), file);
  const [root]: Parsed[] = parser.parse(body);
  return toElement(root.element ?? [], tags.values());
}

/** Joins an element's parsed content to its tags, which come in the same order. */
function toElement(content: readonly Parsed[], tags: Iterator<Tags>): XmlElement {
  const { tag, attributes, position, startTag, endTag, textPosition }: Tags = tags.next().value;
  const children: XmlElement[] = [];
  const comments: string[] = [];
  let text = '';
  for (const item of content) {
    if (item.element) children.push(toElement(item.element, tags));
    else if (item['#comment']) comments.push(item['#comment'][0]['#text'] ?? '');
    else text += item['#cdata']?.[0]['#text'] ?? resolveEntities(item['#text'] ?? '');
  }
  return { tag, attributes, children, text: text.trim(), comments, position, startTag, endTag, textPosition };
}
