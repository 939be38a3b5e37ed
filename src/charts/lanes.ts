/**
 * Stacks the bars of one row of a Gantt chart: each takes the first lane that is free at its start.
 *
 * @param slack Bars that overlap by no more than this share a lane.
 */
export function inLanes<Bar>(
  bars: readonly Bar[],
  spanOf: (bar: Bar) => readonly [start: number, end: number],
  slack: number,
): Bar[][] {
  const lanes: Bar[][] = [];
  const ends: number[] = [];
  for (const bar of bars.toSorted((a, b) => spanOf(a)[0] - spanOf(b)[0])) {
    const [start, end] = spanOf(bar);
    const free = ends.findIndex((busyUntil) => busyUntil <= start + slack);
    const lane = free < 0 ? lanes.push([]) - 1 : free;
    lanes[lane].push(bar);
    ends[lane] = end;
  }
  return lanes;
}
