const SHORTEST = 4;
const LONGEST = 60;

/** The name in lower case, and that without each of its letters in turn. Names that are one slip apart share one. */
function variantsOf(name: string): string[] {
  if (name.length < SHORTEST - 1 || name.length > LONGEST) return [];
  const lower = name.toLowerCase();
  return [lower, ...Array.from(lower, (_, i) => lower.slice(0, i) + lower.slice(i + 1))];
}

/** Whether two names differ as a slip of the finger makes them, and not as `pose1` and `pose2` or `v_x` and `v_y` do. */
function isSlip(first: string, second: string): boolean {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()].sort((x, y) => x.length - y.length);
  if (first === second || b.length < SHORTEST) return false;
  if (a === b) return true;
  let at = 0;
  while (a[at] === b[at]) at++;
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
  if (!isSwap && a.slice(at + (a.length === b.length ? 1 : 0)) !== b.slice(at + 1)) return false;

  const isNumber = /\d/.test(b[at]) || (a.length === b.length && /\d/.test(a[at]));
  const isOwnWord = /^[^a-z]?.[^a-z]?$/.test(b.slice(Math.max(at - 1, 0), at + 2)) || /[A-Z]$/.test(first.slice(at));
  const isPlural = b === `${a}s`;
  return !isNumber && !isPlural && (isSwap || !isOwnWord || a.length < b.length);
}

/** A shorter name is one slip from too many real words. */
const SHORTEST_CUSTOMARY = 8;

/**
 * The name that a key on this port has by custom, if `key` is one slip from it: the port's own, alone or after the
 * first words of the node's type. So Nav2's `FollowPath` writes `error_code_id` to `follow_path_error_code`.
 */
export function customaryName(key: string, type: string, port: string): string | undefined {
  if (key.length > LONGEST || type.length > LONGEST) return undefined;
  const words = type.split(/(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  const stems = words.flatMap((_, last) => ['_', ''].map((gap) => `${words.slice(0, last + 1).join(gap)}_`));
  const names = [port, ...stems.map((stem) => stem + port.replace(/_id$/, ''))];
  // A letter before or after such a name is there to tell two keys apart.
  const isMisspelt = (name: string): boolean => !key.toLowerCase().includes(name.toLowerCase()) && isSlip(key, name);
  return names.includes(key) ? undefined : names.find((name) => name.length >= SHORTEST_CUSTOMARY && isMisspelt(name));
}

/** Finds the names that are one slip from a given one, in a time that does not grow with their number. */
export class NearNames {
  private index?: Map<string, string[]>;

  constructor(private readonly names: ReadonlySet<string>) {}

  find(name: string): string | undefined {
    this.index ??= this.buildIndex();
    for (const variant of variantsOf(name)) {
      const match = this.index.get(variant)?.find((other) => isSlip(name, other));
      if (match !== undefined) return match;
    }
    return undefined;
  }

  private buildIndex(): Map<string, string[]> {
    const index = new Map<string, string[]>();
    // Numbered names come in large families, and one of each is enough.
    const families = new Map([...this.names].map((name) => [name.replace(/\d{2,}/g, '#'), name]));
    for (const name of families.values()) {
      for (const variant of variantsOf(name)) {
        const names = index.get(variant) ?? [];
        if (names.length < 8) index.set(variant, [...names, name]);
      }
    }
    return index;
  }
}
