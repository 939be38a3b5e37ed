/** A `builtin_interfaces/Time` or `Duration`. */
export type RosTime = { readonly sec: number; readonly nanosec: number };

const LONGEST_MS = (2 ** 31 - 1) * 1000;

export function toRosTime(ms: number): RosTime {
  const bounded = Math.min(ms, LONGEST_MS);
  const sec = Math.floor(bounded / 1000);
  return { sec, nanosec: Math.min(Math.round((bounded - sec * 1000) * 1e6), 999_999_999) };
}

export function toMilliseconds({ sec, nanosec }: RosTime): number {
  return sec * 1000 + nanosec / 1e6;
}
