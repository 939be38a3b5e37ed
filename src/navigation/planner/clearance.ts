import { OCCUPIED, type OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Work } from '../../tree/slices.js';
import { eachRow } from './each-row.js';

/**
 * Gives each row's squared distances, in cells, from every cell's centre to the nearest occupied cell's. They are
 * exact up to `reach` cells and at least `reach` squared beyond. Linear in the size of the map: first the distance
 * within each column, then the lower envelope of those parabolas along each row.
 */
export function* eachClearanceRow(
  map: OccupancyMap,
  reach: number,
  visit: (row: number, squared: Float64Array) => void,
): Work<void> {
  const { width, height, data } = map;
  const far = Math.min(Math.ceil(reach), 0xfffe);
  const inColumn = new Uint16Array(width * height);
  yield* eachRow(map, (rowsFromTop) => {
    for (let cell = (height - 1 - rowsFromTop) * width, end = cell + width; cell < end; cell++) {
      inColumn[cell] =
        data[cell] === OCCUPIED ? 0 : rowsFromTop === 0 ? far : Math.min(inColumn[cell + width] + 1, far);
    }
  });

  const squared = new Float64Array(width);
  const columns = new Int32Array(width);
  const heights = new Float64Array(width);
  const starts = new Float64Array(width);
  yield* eachRow(map, (row) => {
    let top = -1;
    for (let x = 0, cell = row * width; x < width; x++, cell++) {
      if (row > 0) inColumn[cell] = Math.min(inColumn[cell], inColumn[cell - width] + 1);
      const distance = inColumn[cell];
      if (distance >= far) continue;
      const lift = distance * distance;
      let start = -Infinity;
      for (; top >= 0; top--) {
        start = (lift + x * x - heights[top] - columns[top] * columns[top]) / (2 * (x - columns[top]));
        if (start > starts[top]) break;
      }
      columns[++top] = x;
      heights[top] = lift;
      starts[top] = start;
    }
    if (top < 0) squared.fill(Infinity);
    for (let x = width - 1; x >= 0 && top >= 0; x--) {
      while (starts[top] > x) top--;
      squared[x] = (x - columns[top]) * (x - columns[top]) + heights[top];
    }
    visit(row, squared);
  });
}
