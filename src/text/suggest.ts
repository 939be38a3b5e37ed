/** No name that a person mistypes is longer, and the comparison is quadratic in the length. */
const LONGEST_NAME = 100;

/** Edits that turn one text into the other; swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
      }
    }
    twoAbove = above;
    above = row;
  }
  return above[b.length];
}

/** The candidate that `name` is most likely a misspelling of, if any is near enough. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const typed = name.toLowerCase();
  let best: string | undefined;
  let toBeat = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= toBeat) continue;
    const distance = editDistance(typed, candidate.toLowerCase());
    if (distance < toBeat) [best, toBeat] = [candidate, distance];
  }
  return best;
}

/** Whether a name differs from a known one by one edit. Short names, and numbered ones, are that near by chance. */
export function isSlipOf(name: string, known: string): boolean {
  return known.length >= 6 && !/\d/.test(name + known) && editDistance(name.toLowerCase(), known.toLowerCase()) <= 1;
}

/** The end of a message: ` Did you mean "goal"?`, or else a space and the advice, if there is any. */
export function didYouMean(name: string, candidates: Iterable<string>, advice = ''): string {
  const match = closest(name, candidates);
  return match === undefined ? advice && ` ${advice}` : ` Did you mean "${match}"?`;
}
