const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The finite decimal number that is the whole text, outer spaces aside, in every locale. Otherwise undefined. */
export function parseNumber(text: string): number | undefined {
  if (!DECIMAL.test(text.trim())) return undefined;
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}
