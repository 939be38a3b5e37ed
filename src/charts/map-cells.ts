import type { OccupancyMap } from '../geometry/occupancy-map.js';

/** SVG path data, in cells, that covers the chosen cells with few rectangles: equal runs in adjacent rows are joined. */
export function cellsOutline(
  { width, height, data }: OccupancyMap,
  isChosen: (value: number) => boolean,
  bottom = 0,
): string {
  const parts: string[] = [];
  /** The row in which each unfinished rectangle began, by the ends of its run. */
  let open = new Map<number, number>();
  for (let row = 0; row <= height; row++) {
    const continued = new Map<number, number>();
    for (let x = 0; row < height && x < width; x++) {
      const left = x;
      while (x < width && isChosen(data[row * width + x])) x++;
      const run = left * (width + 1) + x;
      if (x > left) continued.set(run, open.get(run) ?? row);
    }
    for (const [run, firstRow] of open) {
      if (continued.has(run)) continue;
      const left = Math.floor(run / (width + 1));
      parts.push(`M${left} ${bottom + firstRow}H${run % (width + 1)}V${bottom + row}H${left}z`);
    }
    open = continued;
  }
  return parts.join('');
}

/** The corners, in cells, of the smallest box around all that is known. Many maps are mostly unknown margin. */
export function knownCorners({ width, height, data }: OccupancyMap): { x: number; y: number }[] {
  let [left, bottom, right, top] = [width, height, 0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (data[y * width + x] < 0) continue;
      left = Math.min(left, x);
      right = Math.max(right, x + 1);
      bottom = Math.min(bottom, y);
      top = y + 1;
    }
  }
  return [left, right].flatMap((x) => [bottom, top].map((y) => ({ x, y })));
}
