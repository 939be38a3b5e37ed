// The scores of the International Planning Competitions, for one solved problem. Each is from 0 to 1.

/** The competitions count every time below this many seconds as equal. */
const NEGLIGIBLE = 1;

/** The ratio of a plan's cost and the best of any planner, the lesser over the greater. */
export function qualityScore(cost: number, best: number): number {
  if (cost === best) return 1;
  return Math.max(0, Math.abs(cost) > Math.abs(best) ? best / cost : cost / best);
}

/** Against the fastest planner, as in 2011 and 2014: half a point for ten times its time. */
export function timeScore(seconds: number, fastest: number): number {
  return 1 / (1 + Math.log10(Math.max(seconds, NEGLIGIBLE) / Math.max(fastest, NEGLIGIBLE)));
}

/** Against the time limit, as in the agile tracks since 2018. */
export function agileScore(seconds: number, limit: number): number {
  return seconds <= NEGLIGIBLE ? 1 : Math.max(0, 1 - Math.log(seconds) / Math.log(limit));
}
