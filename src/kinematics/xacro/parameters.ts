/** One word of a macro's `params`. */
export interface Parameter {
  readonly name: string;
  /** `*name` takes an element of the call, and `**name` what is inside one. */
  readonly takes: 'value' | 'element' | 'content';
  /** `name:=^` takes the caller's property of that name. */
  readonly forwards: boolean;
  readonly fallback?: string;
}

/** A default ends at a space that is outside quotes, `${…}` and `$(…)`. */
const PARAMETER =
  /(\*{0,2})([^\s:=]+)(?:\s*:?=\s*(\^\|?)?((?:\$\{[^}]{0,999}\}|\$\([^)]{0,999}\)|'[^']*'|"[^"]*"|\S)*))?/g;

export function parseParameters(text: string): Parameter[] {
  return [...text.matchAll(PARAMETER)].map(([, stars, name, caret, fallback]) => ({
    name,
    takes: (['value', 'element', 'content'] as const)[stars.length],
    forwards: caret !== undefined,
    fallback: fallback || undefined,
  }));
}
