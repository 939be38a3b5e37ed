import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError } from './diagnostic.js';

/** Text without byte order marks at its start, and with `\n` for CRLF and a lone CR. */
export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

/**
 * The text in a file's bytes, normalized. They are UTF-8, or the UTF-16 that a byte order mark announces.
 *
 * @throws InputError for anything else. One legacy encoding cannot be told from another.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  let text: string;
  try {
    text = new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    const line = normalizeText(new TextDecoder().decode(bytes).split('\uFFFD', 1)[0]).split('\n').length;
    const cause = 'This is not UTF-8 text: the file has an older encoding, such as Windows-1252, or is damaged.';
    throw InputError.at({ file, line }, 'bad-encoding', `${cause} Save it as UTF-8 (in a spreadsheet, "CSV UTF-8").`);
  }
  if (!text.includes('\0')) return normalizeText(text);
  const message = 'The file holds binary data, or UTF-16 with no byte order mark. Give a text file, saved as UTF-8.';
  throw InputError.at({ file }, 'not-text', message);
}
