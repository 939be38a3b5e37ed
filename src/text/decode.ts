import { InputError } from './diagnostic.js';

/** How much of a file's start is examined to tell its encoding. */
const SAMPLE_BYTES = 512;

/** What Windows-1252, the Latin-1 that editors really write, has at 0x80 to 0x9F. Some Node releases get it wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Text without byte order marks at its start, and with `\n` for CRLF and a lone CR. */
export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

/**
 * The text in a file's bytes, normalized. Reads UTF-8 and UTF-16, with or without a byte order mark. Anything else is
 * in the encoding that an XML declaration names, or else in Latin-1.
 *
 * @throws InputError for binary data, and for text that is damaged or mixes encodings.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  const wide = wideEncodingOf(bytes);
  const text = wide ? decodeStrictly(bytes, wide) : (decodeStrictly(bytes, 'utf-8') ?? decodeLegacy(bytes, file));
  if (text === undefined) {
    throw InputError.at({ file }, 'bad-encoding', 'The file is UTF-16 text that is cut off or damaged. Save it again.');
  }
  if (text.includes('\0')) throw notText(file);
  return normalizeText(text);
}

function notText(file: string): InputError {
  return InputError.at({ file }, 'not-text', 'The file holds binary data, not text. Give a text file, saved as UTF-8.');
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** UTF-16 shows by its mark or, as our formats are mostly ASCII, by a zero in every other byte. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < sample.length / 8) return undefined;
  if (odd > 8 * even) return 'utf-16le';
  return even > 8 * odd ? 'utf-16be' : undefined;
}

function decodeLegacy(bytes: Uint8Array, file: string): string {
  if (bytes.includes(0)) throw notText(file);
  const asUtf8 = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(asUtf8.slice(0, SAMPLE_BYTES))?.[1] ?? 'utf-8';
  if (!/^(utf-?(8|16)|(us-)?ascii|iso[-_]?8859-1|latin-?1|(windows-|cp)1252)$/i.test(declared)) {
    const text = decodeStrictly(bytes, declared);
    if (text !== undefined) return text;
    const message = `The file cannot be read as ${declared}, the encoding that it declares. Save it as UTF-8.`;
    throw InputError.at({ file, line: 1 }, 'bad-encoding', message);
  }
  if (/^utf/i.test(declared) && /[\x80-\uFFFC]/.test(asUtf8)) {
    const line = normalizeText(asUtf8.slice(0, asUtf8.indexOf('\uFFFD'))).split('\n').length;
    const message = 'This line is not valid UTF-8, though other text in the file is. Retype it and save as UTF-8.';
    throw InputError.at({ file, line }, 'bad-encoding', message);
  }
  const units = Uint16Array.from(bytes, (byte) => (byte >> 5 === 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte));
  return new TextDecoder('utf-16le').decode(units);
}
