import { fillOf, linearScale, logScale, type PlotOptions, plot, type Scale } from './plot.js';
import { element, type Markup } from './svg.js';

/** One thing, measured in two ways. A missing value is drawn at the far edge. */
export interface ScatterPoint {
  readonly x: number | undefined;
  readonly y: number | undefined;
  readonly label: string;
  /** Points of one group share a sign and an entry in the legend. */
  readonly group: string;
}

export interface ScatterOptions extends PlotOptions {
  readonly xLabel: string;
  readonly yLabel: string;
  /** What the far edge is called. */
  readonly missing: string;
}

/** The share of an axis that values take, if there are missing ones beyond them. */
const MEASURED = 0.88;

/** Relative outlines. Groups differ in shape as well as in colour. */
const SHAPES = [
  'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  'm-3.5-3.5h7v7h-7z',
  'm0-5l4.5 8h-9z',
  'm0-5l5 5l-5 5l-5-5z',
  'm0 5l4.5-8h-9z',
];

function sign(series: number, x: number, y: number): Markup {
  return element('path', {
    d: `M${x.toFixed(1)} ${y.toFixed(1)}${SHAPES[series % SHAPES.length]}`,
    class: fillOf(series),
    opacity: 0.8,
  });
}

/** Points around a diagonal, on one scale for both axes: logarithmic, unless a value is not above zero. */
export function drawScatter(
  points: readonly ScatterPoint[],
  { xLabel, yLabel, missing, ...options }: ScatterOptions,
): string {
  const shown = points.filter(({ x, y }) => x !== undefined || y !== undefined);
  const values = shown.flatMap(({ x, y }) => [x, y]).filter((value) => value !== undefined);
  const [least = 1, most = 10] = values.sort((a, b) => a - b).length > 0 ? [values[0], values.at(-1)] : [];
  const whole = least > 0 ? logScale(least, most) : linearScale(least, most);
  const room = values.length < 2 * shown.length ? MEASURED : 1;
  const ticks = whole.ticks.map(({ at, text }) => ({ at: at * room, text }));
  const scale: Scale = {
    at: (value) => whole.at(value) * room,
    ticks: room < 1 ? [...ticks, { at: 1, text: missing }] : ticks,
  };
  const place = (value: number | undefined) => (value === undefined ? 1 : scale.at(value));
  const legend = [...new Set(shown.map(({ group }) => group))];
  return plot(
    { ...options, width: 392, x: { ...scale, label: xLabel }, y: { ...scale, label: yLabel }, legend, sign },
    (area) => [
      element('line', { x1: area.x(0), y1: area.y(0), x2: area.x(1), y2: area.y(1), class: 'stroke-muted' }),
      shown.map(({ x, y, label, group }) => {
        const tip = element('title', {}, `${label}\n${xLabel}: ${x ?? missing}\n${yLabel}: ${y ?? missing}`);
        return element('g', {}, tip, sign(legend.indexOf(group), area.x(place(x)), area.y(place(y))));
      }),
    ],
  );
}
