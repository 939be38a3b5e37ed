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

const ESCAPED: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};
/** Those, and all that XML has no way to write: other control characters, half a surrogate pair, U+FFFE and U+FFFF. */
const NOT_PLAIN = /[<>&"]|[^\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** Text that any XML reader gives back unchanged, from between tags or from between double quotes. */
export function escapeXml(text: string): string {
  return text.replace(NOT_PLAIN, (character) => ESCAPED[character] ?? '\uFFFD');
}
