import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';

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
 * Both are such as `decodeText` takes and gives.
 */
export function encodeLike(before: Uint8Array, text: string): Buffer {
  const encoding = getBOMEncoding(before) ?? 'utf-8';
  const [, mark, old] = /^(\uFEFF*)(.*)$/s.exec(new TextDecoder(encoding, { ignoreBOM: true }).decode(before)) ?? [];
  const bytes = Buffer.from(mark + withEndingsOf(old, text), encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
