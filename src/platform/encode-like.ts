import { decodeText, normalizeText } from '../text/decode.js';
import { InputError } from '../text/diagnostic.js';

const ENCODINGS = ['utf8', 'utf16le', 'latin1'] as const;

/** Gives each line the ending that it had. A new line gets that of the line before it. */
function withEndingsOf(old: string, text: string): string {
  const parts = old.split(/(\r\n?|\n)/);
  const endings = new Map<string, string[]>();
  for (let index = parts.length - 2; index > 0; index -= 2) {
    const line = parts[index - 1];
    if (!endings.get(line)?.push(parts[index])) endings.set(line, [parts[index]]);
  }
  let ending = parts[1] ?? '\n';
  return text.replace(/([^\n]*)\n|[^\n]+$/g, (last, line?: string) => {
    if (line === undefined) return last;
    ending = endings.get(line)?.pop() ?? ending;
    return line + ending;
  });
}

/**
 * The bytes for a new text of a file, with the encoding, the byte order mark and the line endings that it has now.
 *
 * @param text As `decodeText` gives it.
 * @throws InputError if that encoding cannot be written, or cannot hold the text.
 */
export function encodeLike(before: Buffer, text: string, file: string): Buffer {
  const read = decodeText(before, file);
  const encoding = ENCODINGS.find((each) => normalizeText(before.toString(each)) === read);
  if (encoding) {
    const [, mark, old] = /^(\uFEFF*)(.*)$/s.exec(before.toString(encoding)) ?? [];
    const bytes = Buffer.from(mark + withEndingsOf(old, text), encoding);
    if (normalizeText(bytes.toString(encoding)) === text) return bytes;
  }
  throw InputError.at(
    { file },
    'bad-encoding',
    "This text cannot be written in the file's encoding. Save the file as UTF-8 first.",
  );
}
