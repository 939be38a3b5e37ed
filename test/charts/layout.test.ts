import { expect, test } from 'vitest';
import { inLanes } from '../../src/charts/lanes.js';
import { ticksBetween } from '../../src/charts/ticks.js';

test('ticks are round, and include ends that rounding would lose', () => {
  expect(ticksBetween(0.1, 0.3, 0.1)).toEqual([0.1, 0.2, 0.3]);
  expect(ticksBetween(1e20, 1e20, 0.5)).toEqual([]);
});

test('a bar takes the first lane that is free', () => {
  const [a, b, c, d] = [
    [0, 10],
    [5, 30],
    [9.5, 20],
    [12, 13],
  ];
  expect(inLanes([d, c, b, a], (bar) => bar, 1)).toEqual([[a, c], [b], [d]]);
});
