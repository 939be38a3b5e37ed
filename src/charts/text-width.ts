export const FONT_SIZE = 12;

function widthOf(character: string): number {
  if (character >= '\u2E80' || /[mwMW@%…]/.test(character)) return 1;
  if (/[iljtfr.,:;'|!()[\] ]/.test(character)) return 0.38;
  return /[A-Z#]/.test(character) ? 0.72 : 0.63;
}

/** An estimate, on the wide side, since the viewer chooses the font. */
export function textWidth(text: string, fontSize: number = FONT_SIZE): number {
  let width = 0;
  for (const character of text) width += widthOf(character);
  return width * fontSize;
}

/** The text, cut short with an ellipsis if it is wider than that. Empty if nothing useful fits. */
export function fitText(text: string, width: number, fontSize: number = FONT_SIZE): string {
  if (textWidth(text, fontSize) <= width + 1e-6) return text;
  let kept = '';
  let left = width - textWidth('…', fontSize);
  for (const character of text) {
    left -= widthOf(character) * fontSize;
    if (left < 0) break;
    kept += character;
  }
  return kept.length < 2 ? '' : `${kept}…`;
}
