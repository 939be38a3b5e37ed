import { XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { drawGantt } from '../../src/charts/gantt.js';

const barsOf = (svg) =>
  [...svg.matchAll(/<\/title><rect x="(.*?)" y="(.*?)" width="(.*?)"/g)].map(([, x, y, width]) => ({
    x: +x,
    y: +y,
    width: +width,
  }));

test('bars lie on one time axis, and those that overlap are stacked', () => {
  const bar = (start, end) => ({ row: 'arm', label: 'a', start, end });
  const [first, next, overlapping] = barsOf(drawGantt([bar(0, 10), bar(5, 20), bar(10, 20)], { title: 't' }));
  expect(next.y).toBe(first.y);
  expect(overlapping.y).toBeGreaterThan(first.y);
  expect(overlapping.x).toBeCloseTo((first.x + next.x) / 2, 1);
  expect(next.width).toBeCloseTo(first.width, 1);
});

test("users' text stays text", () => {
  const text = '</text><script>"&\u0000\uD800';
  const svg = drawGantt([{ row: text, label: text, group: text, detail: text, start: 0, end: 1 }], { title: text });
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(svg).not.toContain('<script');
  expect(svg).toContain('&lt;script&gt;&quot;&amp;\uFFFD\uFFFD');
});

test('an empty chart and one of no length are still drawn', () => {
  for (const bars of [[], [{ row: 'a', label: 'a', start: 0, end: 0 }]]) {
    expect(drawGantt(bars, { title: 't' })).not.toMatch(/NaN|Infinity/);
  }
});
