import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonPieces } from '../../src/text/json-pieces.js';
import { toJson } from '../../src/text/to-json.js';

test('the pieces of any value make its JSON, however small they are', () => {
  const anything = fc.anything({ withBigInt: true, withDate: true, withSet: true, withTypedArray: true });
  fc.assert(
    fc.property(fc.array(anything), fc.integer({ min: 1, max: 20 }), (value, room) => {
      expect([...jsonPieces(value, room)].join('')).toBe(toJson(value));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a value within itself, a map and a function are written as toJson writes them', () => {
  const ring = { names: new Map([['a', [1, 2, 3]]]), call() {}, list: [() => {}, undefined], error: new Error('no') };
  ring.list.push(ring);
  expect([...jsonPieces(ring, 2)].join('')).toBe(toJson(ring));
});

test('the first piece of a long list reads only its beginning', () => {
  let reads = 0;
  const item = {
    get x() {
      return ++reads;
    },
  };
  const [first] = jsonPieces(Array(100_000).fill(item), 100);
  expect(first).toMatch(/^\[{"x":/);
  expect(reads).toBeLessThan(300);
});
