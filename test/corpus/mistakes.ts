import { normalizeText } from '../../src/text/decode.js';
import { TextEdits } from '../../src/xml/migrate/text-edits.js';
import { findAttribute, parseElements } from '../../src/xml/parse-elements.js';

const SCRIPT = /^(?:code|if|_(?:failureIf|successIf|skipIf|while|onHalted|onFailure|onSuccess|post))$/;

/** Every place in a file's trees where one of the seven kinds of mistake can be made. */
export function placesForMistakes(xml) {
  const places = [];
  const visit = (element) => {
    const add = (kind, attribute) =>
      places.push({ kind, element, attribute, line: (attribute ?? element).position.line });
    const id = findAttribute(element, 'ID');
    add(element.tag === 'SubTree' ? 'subtree' : 'node', id);
    if (element.children.length <= 1 && !/Sequence|Fallback|Parallel|RoundRobin/.test(id?.value ?? element.tag))
      add('child');
    for (const attribute of element.attributes) {
      const { name, value } = attribute;
      if (SCRIPT.test(name)) add('script', attribute);
      if (/^(?:ID|name|_.*)$/.test(name)) continue;
      add('port', attribute);
      if (/^\$?\{@?\w+\}$/.test(value)) add('key', attribute);
      if (/^-?\d+(?:\.\d+)?$/.test(value)) add('number', attribute);
    }
    element.children.forEach(visit);
  };
  for (const { tag, children } of parseElements(xml, 'original').children)
    if (tag === 'BehaviorTree') children.forEach(visit);
  return places;
}

/** Drops, doubles, replaces or swaps a letter. */
function misspell(word, random) {
  const letters = [...word.matchAll(/[a-z]/gi)].map(({ index }) => index);
  const at = letters[Math.floor(random() * letters.length)];
  const [head, letter, tail] = [word.slice(0, at), word[at], word.slice(at + 1)];
  const slips = [
    tail,
    letter + letter + tail,
    `${letter === 'q' ? 'z' : 'q'}${tail}`,
    tail.slice(0, 1) + letter + tail.slice(1),
  ];
  const slip = head + slips[Math.floor(random() * slips.length)];
  return slip !== word && /^(?:\$?\{@?\w+\}|[a-z_].*)$/i.test(slip) ? slip : misspell(word, random);
}

/** The file with the mistake in it. No line moves. */
export function plantMistake({ kind, element, attribute, xml }, random) {
  const text = normalizeText(xml);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  if (kind === 'child') {
    const { tag, startTag, endTag } = element;
    const [head, tail] = [text.slice(0, startTag.end - (endTag ? 1 : 2)), text.slice(startTag.end)];
    return `${head}><AlwaysSuccess/>${endTag ? '' : `</${tag}>`}${tail}`;
  }
  const edits = new TextEdits(text);
  const { name, value } = attribute ?? {};
  if (!attribute) edits.setTag(element, misspell(element.tag, random));
  else if (kind === 'port') edits.setAttribute(attribute, misspell(name, random), value);
  else if (kind === 'number') edits.setAttribute(attribute, name, pick(`${value}s`, `${value},5`, `${value}..0`));
  else if (kind === 'script')
    edits.setAttribute(attribute, name, pick(`(${value}`, `${value} &&`, `${value}'`, `== ${value}`));
  else edits.setAttribute(attribute, name, misspell(value, random));
  return edits.apply();
}
