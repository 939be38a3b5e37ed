/** Braces around quotes or further braces are text, such as JSON. */
const REFERENCE = /^\{([^{}"]+)\}$/;

/** The key that an attribute refers to (`{key}`, or `{=}` and `=` for the port's name), or undefined for a literal. */
export function referencedKey(text: string, portName: string): string | undefined {
  const trimmed = text.trim();
  const key = trimmed === '=' ? '=' : REFERENCE.exec(trimmed)?.[1].trim();
  return (key === '=' ? portName : key) || undefined;
}
