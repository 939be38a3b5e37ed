import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/text/diagnostic.js';
import { escapeXml } from '../../src/xml/entities.js';
import { attributeValue, parseElements, XML_LIMITS } from '../../src/xml/parse-elements.js';

const read = (xml) => parseElements(xml, 'f.xml');

test('elements and attributes have their places, whatever ends the lines', () => {
  for (const newline of ['\n', '\r\n', '\r']) {
    const root = read(['\uFEFF<a>', '  <b x="1"', "     y='2'/><c/>", '</a>'].join(newline));
    expect(root.children.map(({ tag, position }) => [tag, position.line, position.column])).toEqual([
      ['b', 2, 3],
      ['c', 3, 13],
    ]);
    expect(root.children[0].attributes[1]).toMatchObject({ name: 'y', value: '2', position: { line: 3, column: 6 } });
  }
});

test('text, CDATA and comments are kept', () => {
  expect(read('<a> 1 &lt; 2 <b>no</b><!-- x -- y --><![CDATA[&lt;<]]> </a>')).toMatchObject({
    text: '1 < 2 &lt;<',
    comments: [' x -- y '],
  });
});

test('it takes what BehaviorTree.CPP takes', () => {
  const root = read(
    `<!-- first -->\n<?xml version="1.0"?><!DOCTYPE a><a if="x < 1 && y > '2'"b="&#65;&#x42;&z;">R&D</a>`,
  );
  expect(root.attributes.map(({ value }) => value)).toEqual(["x < 1 && y > '2'", 'AB&z;']);
  expect(root.text).toBe('R&D');
});

test('an instruction hides nothing, whatever quotes it has', () => {
  expect(read(`<a><?x it's ?><b/><?y it's ?><c/></a>`).children.map(({ tag }) => tag)).toEqual(['b', 'c']);
});

test('names that mean something to JavaScript are ordinary', () => {
  const root = read('<constructor __proto__="1" constructor="2"><__proto__/><toString a="/"/></constructor>');
  expect(attributeValue(root, 'constructor')).toBe('2');
  expect(root.children.map(({ tag }) => tag)).toEqual(['__proto__', 'toString']);
});

test.each([
  ['', 'f.xml error bad-xml: There is no XML element'],
  ['{"a": 1}', '1:1 error bad-xml: "{\\"a\\": 1}" is outside any element'],
  ['<a>\n<b>\n</a>', '3:1 error bad-xml: </a> does not match <b> of line 2'],
  ['<a>\n<b/>', '1:1 error bad-xml: <a> is never closed'],
  ['<a/></a>', '1:5 error bad-xml: </a> closes nothing'],
  ['<a/><b/>', 'one outermost element'],
  ['<a>\n<b x="1"\n<c/></a>', '2:1 error bad-xml: The tag <b is never finished'],
  ['<a>\n<b x="1/>\n<c y="2"/></a>', '2:4 error bad-xml: The value of "x" lacks its closing "'],
  ['<a x=1/>', 'straight quotes'],
  ['<a x=“1”/>', 'straight quotes'],
  ['<a x/>', '"x" has no value'],
  ['<a x="1" x="2"/>', '1:10 error bad-xml: <a> has the attribute "x" twice'],
  ['<a><!-- </a>', '1:4 error bad-xml: This comment is never closed'],
  ['<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><a>&e;</a>', 'declares entities'],
])('%j is refused', (xml, message) => {
  expect(() => read(xml)).toThrow(message);
});

test('the limits are exact', () => {
  const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
  expect(read(nested(XML_LIMITS.depth)).tag).toBe('a');
  expect(() => read(nested(XML_LIMITS.depth + 1))).toThrow('too-deep');
  const attributes = Array.from({ length: XML_LIMITS.attributes + 1 }, (_, i) => `x${i}=""`);
  expect(() => read(`<a ${attributes.join(' ')}/>`)).toThrow('too-large');
  expect(() => read(' '.repeat(XML_LIMITS.characters + 1))).toThrow('too-large');
  expect(() => read(`<a>${'x'.repeat(XML_LIMITS.text + 1)}</a>`)).toThrow('too-large');
});

test('escaped text comes back as it was', () => {
  const text = fc.string({ unit: fc.constantFrom(...'<>&"\';#x1a \t\né', 'amp') });
  fc.assert(
    fc.property(text, (value) => attributeValue(read(`<a b="${escapeXml(value)}"/>`), 'b') === value),
    { seed: 1 },
  );
});

test('any text is read, or refused with an InputError', () => {
  const piece = fc.constantFrom('<a>', '</a>', '<b', '/>', '>', ' x="', '"', "'", '<!--', '-->', '<?', '?>', ' ', '&');
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      try {
        return read(`<a>${pieces.join('')}</a>`).tag === 'a';
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});
