import { expect, test } from 'vitest';
import { decodeText } from '../../src/text/decode.js';

const text = '<a name="Küche">\n</a>\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['lone CR', Buffer.from(text.replaceAll('\n', '\r'))],
])('%s gives the same text', (_, bytes) => {
  expect(decodeText(bytes, 'a.xml')).toBe(text);
});

const declaring = (encoding: string, content: string) =>
  `<?xml version="1.0" encoding="${encoding}"?><a>${content}</a>`;

test.each([
  ['ISO-8859-1', 'K\xfcche \x93\x80\x94', 'Küche “€”'],
  ['ISO-8859-15', '\xa4', '€'],
  ['windows-1251', '\xd1\xea\xeb\xe0\xe4', 'Склад'],
  ['GB2312', '\xb2\xd6\xbf\xe2', '仓库'],
])('XML that declares %s is read in it', (encoding, bytes, content) => {
  expect(decodeText(Buffer.from(declaring(encoding, bytes), 'latin1'), 'a.xml')).toBe(declaring('UTF-8', content));
});

test('XML that was saved as UTF-8 under its old declaration is UTF-8', () => {
  expect(decodeText(Buffer.from(declaring('ISO-8859-1', 'Küche')), 'a.xml')).toContain('Küche');
});

test('an empty file is empty text', () => {
  expect(decodeText(new Uint8Array(), 'a.xml')).toBe('');
});

test.each([
  ['binary data', Uint8Array.of(0x50, 0x4e, 0x47, 0, 0, 0, 13), 'a.xml error not-text'],
  ['cut-off UTF-16', utf16(`\uFEFF${text}`).subarray(0, 9), 'error bad-encoding'],
  ['mixed encodings', Buffer.concat([Buffer.from('é\n'), Buffer.from('é\n', 'latin1')]), 'a.xml:2 error bad-encoding'],
  ['Cyrillic from Windows', Buffer.from('name\r\n\xd1\xea\xeb\xe0\xe4', 'latin1'), /a\.xml:2 .*Save it as UTF-8/],
  ['an unknown declared encoding', Buffer.from(declaring('klingon', '\xe9'), 'latin1'), 'a.xml:1 error bad-encoding'],
  ['Latin-1 that is declared as UTF-8', Buffer.from(declaring('UTF-8', '\xe9'), 'latin1'), 'Save it as UTF-8'],
  ['UTF-16 with no mark', utf16('<a/>'), 'UTF-16 with no byte order mark'],
])('%s is refused', (_, bytes, message) => {
  expect(() => decodeText(bytes, 'a.xml')).toThrow(message);
});
