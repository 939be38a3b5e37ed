import type { SourcePosition } from '../text/diagnostic.js';

/** Turns offsets into positions. Offsets that only grow cost one pass over the text in all. */
export function locator(text: string, file: string): (offset: number) => SourcePosition {
  let line = 1;
  let lineStart = 0;
  let lineEnd = text.indexOf('\n');
  return (offset) => {
    if (offset < lineStart) [line, lineStart, lineEnd] = [1, 0, text.indexOf('\n')];
    while (lineEnd !== -1 && lineEnd < offset) {
      line++;
      lineStart = lineEnd + 1;
      lineEnd = text.indexOf('\n', lineStart);
    }
    return { file, line, column: offset - lineStart + 1 };
  };
}
