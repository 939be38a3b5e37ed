/** A mission's inputs as a person types them: `shelf = A3`, one a line. */

/** Text is converted by the port that reads it, so every value can go as it was typed. */
export function inputsIn(lines: string): Record<string, unknown> {
  const entries = lines
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => {
      const [, key, value] = /^\s*([^=\s]+)\s*=\s*(.*?)\s*$/.exec(line) ?? [];
      if (!key) throw new Error(`"${line}" has no key and value. Write it like shelf = A3.`);
      return [key, value === 'true' || value === 'false' ? value === 'true' : value];
    });
  return Object.fromEntries(entries);
}

const textOf = (value: unknown): string =>
  typeof value === 'string' && !value.includes('\n') ? value : JSON.stringify(value);

export function formatInputs(inputs: Readonly<Record<string, unknown>> = {}): string {
  return Object.entries(inputs)
    .map(([key, value]) => `${key} = ${textOf(value)}`)
    .join('\n');
}

/** Like `inputsIn`, but a line that was left as `formatInputs` gave it keeps its value, which may be a list or a map. */
export function changedInputs(lines: string, before: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
  const isKept = (key: string, value: unknown) =>
    Object.hasOwn(before, key) && textOf(before[key]).trim() === String(value);
  return Object.fromEntries(
    Object.entries(inputsIn(lines)).map(([key, value]) => [key, isKept(key, value) ? before[key] : value]),
  );
}
