const NAMED: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const ENTITY = /&(?:(lt|gt|amp|quot|apos)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/g;
const LAST_CODE_POINT = 0x10ffff;

/** Resolves XML's five entities and character numbers. Any other `&` stays as it is, so `a && b` needs no escaping. */
export function resolveEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(ENTITY, (entity, name?: string, decimal?: string, hex?: string) => {
    if (name) return NAMED[name];
    const codePoint = Number(decimal ?? `0x${hex}`);
    return codePoint > 0 && codePoint <= LAST_CODE_POINT ? String.fromCodePoint(codePoint) : entity;
  });
}

const ESCAPED: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

/** Text that any XML reader gives back unchanged, from between tags or from between double quotes. */
export function escapeXml(text: string): string {
  return text.replace(/[<>&"]|\p{Cc}/gu, (character) => {
    if (character in ESCAPED) return ESCAPED[character];
    // XML has no way to write the other control characters.
    return '\t\n\r'.includes(character) ? `&#${character.charCodeAt(0)};` : '\uFFFD';
  });
}
