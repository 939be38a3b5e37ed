import { expect, test } from 'vitest';
import { decodeText } from '../../src/text/decode.js';

const text = '<a name="Küche">\n</a>\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16LE', utf16(text)],
  ['UTF-16BE', utf16(text).swap16()],
  ['Latin-1', Buffer.from(text, 'latin1')],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['lone CR', Buffer.from(text.replaceAll('\n', '\r'))],
])('%s gives the same text', (_, bytes) => {
  expect(decodeText(bytes, 'a.xml')).toBe(text);
});

test('an empty file is empty text', () => {
  expect(decodeText(new Uint8Array(), 'a.xml')).toBe('');
});

test('Latin-1 has the characters that Windows adds', () => {
  expect(decodeText(Uint8Array.of(0x93, 0x80, 0x94, 0x9f), 'a.csv')).toBe('“€”Ÿ');
});

test('an XML declaration names the encoding of text that is not UTF-8', () => {
  const bytes = Buffer.from('<?xml version="1.0" encoding="ISO-8859-15"?>\xa4', 'latin1');
  expect(decodeText(bytes, 'a.xml')).toMatch(/>€$/);
});

test.each([
  ['binary data', Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13), 'a.xml error not-text'],
  ['cut-off UTF-16', utf16(`\uFEFF${text}`).subarray(0, 9), 'a.xml error bad-encoding'],
  ['mixed encodings', Buffer.concat([Buffer.from('é\n'), Buffer.from('é\n', 'latin1')]), 'a.xml:2 error bad-encoding'],
  ['an unknown encoding', Buffer.from('<?xml encoding="klingon"?>\xe9', 'latin1'), 'cannot be read as klingon'],
])('%s is refused', (_, bytes, message) => {
  expect(() => decodeText(bytes, 'a.xml')).toThrow(message);
});
