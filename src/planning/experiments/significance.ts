// Two-sided tests of whether one of two planners is better on the same problems.

/** Up to this many pairs, the Wilcoxon test counts its distribution; above, the normal one is as good. */
const MOST_EXACT = 200;

/** The sign test: the chance of a split of wins at least this uneven, if each is as likely to go either way. */
export function binomialTest(wins: number, losses: number): number {
  const count = wins + losses;
  let logChance = -count * Math.LN2;
  let tail = 0;
  for (let k = 0; k <= Math.min(wins, losses); k++) {
    tail += Math.exp(logChance);
    logChance += Math.log((count - k) / (k + 1));
  }
  return Math.min(1, 2 * tail);
}

/** The Wilcoxon signed-rank test. Differences of zero are left out, and equal ones share the mean of their ranks. */
export function wilcoxonTest(differences: readonly number[]): number {
  const sorted = differences
    .map((difference) => Number(difference.toPrecision(10)))
    .filter((difference) => difference !== 0)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  // Twice a mean rank is a whole number.
  const ranks: number[] = [];
  for (let first = 0, last = 0; first < sorted.length; first = last) {
    while (last < sorted.length && Math.abs(sorted[last]) === Math.abs(sorted[first])) last++;
    while (ranks.length < last) ranks.push(first + 1 + last);
  }
  const total = sorted.length * (sorted.length + 1);
  const positive = ranks.reduce((sum, rank, index) => (sorted[index] > 0 ? sum + rank : sum), 0);
  const smaller = Math.min(positive, total - positive);
  if (sorted.length > MOST_EXACT) {
    const deviation = Math.sqrt(ranks.reduce((sum, rank) => sum + rank * rank, 0)) / 2;
    return Math.min(1, 2 * normalTail((total / 2 - smaller) / deviation));
  }
  const chances = new Float64Array(smaller + 1);
  chances[0] = 1;
  for (const rank of ranks) {
    for (let sum = smaller; sum >= 0; sum--)
      chances[sum] = (chances[sum] + (sum >= rank ? chances[sum - rank] : 0)) / 2;
  }
  return Math.min(1, 2 * chances.reduce((sum, chance) => sum + chance));
}

/** The chance that a standard normal value is above `z`: by a power series near zero, and a continued fraction beyond. */
function normalTail(z: number): number {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  if (z < 3) {
    let series = 0;
    for (let term = z, odd = 3; odd < 100; term *= (z * z) / odd, odd += 2) series += term;
    return 0.5 - density * series;
  }
  let denominator = z;
  for (let k = 60; k > 0; k--) denominator = z + k / denominator;
  return density / denominator;
}
