import { linearScale, logScale, type PlotOptions, plot, strokeOf } from './plot.js';
import { element, type Markup } from './svg.js';

export interface CoverageSeries {
  readonly name: string;
  /** The seconds, above zero, that each solved problem took. */
  readonly times: readonly number[];
}

export interface CoverageOptions extends PlotOptions {
  /** The seconds that a problem was given. */
  readonly limit: number;
  /** How many problems there are. */
  readonly total: number;
}

/** Lines differ in their dashes as well as in colour. */
const DASHES = [undefined, '7 3', '2 3'];

function line(series: number, path: string, tip?: string): Markup {
  const look = {
    fill: 'none',
    class: strokeOf(series),
    'stroke-width': 2,
    'stroke-dasharray': DASHES[series % DASHES.length],
  };
  return element('path', { d: path, ...look }, tip !== undefined && element('title', {}, tip));
}

/** For each series, how many problems are solved within any time up to the limit. */
export function drawCoverage(series: readonly CoverageSeries[], { limit, total, ...options }: CoverageOptions): string {
  const fastest = series.flatMap(({ times }) => times).reduce((least, time) => Math.min(least, time), limit);
  const x = { ...logScale(fastest, limit, true), label: 'CPU seconds' };
  const y = { ...linearScale(0, total, 1), label: 'solved' };
  const sign = (index: number, left: number, top: number) => line(index, `M${left - 8} ${top}h18`);
  return plot({ ...options, width: 720, x, y, legend: series.map(({ name }) => name), sign }, (area) =>
    series.map(({ name, times }, index) => {
      const steps = times
        .toSorted((a, b) => a - b)
        .map((time, before) => `H${area.x(x.at(time)).toFixed(1)}V${area.y(y.at(before + 1)).toFixed(1)}`);
      return line(
        index,
        `M${area.x(0)} ${area.y(0)}${steps.join('')}H${area.x(1)}`,
        `${name}: ${times.length} of ${total}`,
      );
    }),
  );
}
