/** A map of 5 cm cells from its lower left corner and its size, with walls as `[x0, y0, x1, y1]`, all in metres. */
export function floorPlan([left, bottom, metresWide, metresHigh], walls = [], value = 100) {
  const resolution = 0.05;
  const [width, height] = [metresWide, metresHigh].map((metres) => Math.round(metres / resolution));
  const data = Int8Array.from({ length: width * height }, (_, cell) => {
    const x = left + ((cell % width) + 0.5) * resolution;
    const y = bottom + (Math.floor(cell / width) + 0.5) * resolution;
    return walls.some(([x0, y0, x1, y1]) => x > x0 && x < x1 && y > y0 && y < y1) ? value : 0;
  });
  return { width, height, resolution, origin: { x: left, y: bottom, yaw: 0 }, data };
}

/** From the origin to (10, 0) there is a short corridor, along y = 0, and a longer one, along y = 3. */
export const twoCorridors = floorPlan([-1, -1, 12, 5], [[5, 0.8, 8, 2.2]]);
export const SHORT_CORRIDOR = { x: 6.5, y: 0, width: 0.3, height: 2 };
export const LONG_CORRIDOR = { x: 6.5, y: 3, width: 0.3, height: 2 };

/** Four thin obstacles that shut in a robot at the origin and leave it room to back up. */
export const BOX = [
  { x: 0.9, y: 0, width: 0.1, height: 1.9 },
  { x: -0.9, y: 0, width: 0.1, height: 1.9 },
  { x: 0, y: 0.9, width: 1.9, height: 0.1 },
  { x: 0, y: -0.9, width: 1.9, height: 0.1 },
];
