import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError } from './diagnostic.js';

/** Text without byte order marks at its start, and with `\n` for CRLF and a lone CR. */
export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

const XML_DECLARATION = /^(<\?xml\s[^>]{0,100}encoding\s*=\s*["'])(?!utf|(?:us-)?ascii)([\w.:-]+)/i;

/** Editors save UTF-8 under whatever declaration a file had, so one counts only for bytes that are not UTF-8. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const label = XML_DECLARATION.exec(String.fromCharCode(...bytes.subarray(0, 200)))?.[2];
  return label && new TextDecoder().decode(bytes).includes('\uFFFD') ? label : undefined;
}

/**
 * The text in a file's bytes, normalized. They are UTF-8, unless a byte order mark or an XML declaration says otherwise.
 * That declaration then says UTF-8, as the text will be when it is saved.
 *
 * @throws InputError for anything else. One legacy encoding cannot be told from another.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  const declared = declaredEncoding(bytes);
  let text: string;
  try {
    const decoder = new TextDecoder(getBOMEncoding(bytes) ?? declared ?? 'utf-8', { fatal: true });
    // Node 20 gets Windows-1252 right only as a stream.
    text = decoder.decode(bytes, { stream: declared !== undefined }) + decoder.decode();
    if (declared) text = text.replace(XML_DECLARATION, '$1UTF-8');
  } catch {
    const line = normalizeText(new TextDecoder().decode(bytes).split('\uFFFD', 1)[0]).split('\n').length;
    const cause = 'This is not UTF-8 text: the file has an older encoding, such as Windows-1252, or is damaged.';
    throw InputError.at({ file, line }, 'bad-encoding', `${cause} Save it as UTF-8 (in a spreadsheet, "CSV UTF-8").`);
  }
  if (!text.includes('\0')) return normalizeText(text);
  const message = 'The file holds binary data, or UTF-16 with no byte order mark. Give a text file, saved as UTF-8.';
  throw InputError.at({ file }, 'not-text', message);
}
