// The axes, the frame and the legend that the plots share.
import { type ChartOptions, type Content, element, seriesColour, svgDocument } from './svg.js';
import { fitText, textWidth } from './text-width.js';
import { roundStep } from './ticks.js';

/** Maps values to the share of an axis, from 0 to 1. */
export interface Scale {
  readonly at: (value: number) => number;
  readonly ticks: readonly { readonly at: number; readonly text: string }[];
}

/** Where a share of each axis lies in the picture. */
export interface Area {
  readonly x: (share: number) => number;
  readonly y: (share: number) => number;
}

export interface PlotOptions extends ChartOptions {
  readonly title: string;
}

interface Frame extends PlotOptions {
  readonly width: number;
  readonly x: Scale & { readonly label: string };
  readonly y: Scale & { readonly label: string };
  /** The names of the series, in the order of their colours. */
  readonly legend: readonly string[];
  /** Draws a series' sign at a point. */
  readonly sign: (series: number, x: number, y: number) => Content;
}

const [LEFT, RIGHT, TOP, HEIGHT] = [68, 24, 40, 300];
const LEGEND_LINE = 18;
const MOST_TICKS = 6;

const numberText = (value: number): string => {
  const size = Math.abs(value);
  return size >= 1e6 || (size < 1e-3 && size > 0) ? value.toExponential().replace('+', '') : String(value);
};

function scaleOf(at: Scale['at'], values: readonly number[]): Scale {
  return { at, ticks: values.map((value) => ({ at: at(value), text: numberText(Number(value.toPrecision(10))) })) };
}

export function linearScale(least: number, most: number, leastStep = 0): Scale {
  const step = Math.max(leastStep, roundStep(most - least || 1, MOST_TICKS - 1));
  const first = Math.floor(least / step);
  const steps = Math.max(1, Math.ceil(most / step) - first);
  const values = Array.from({ length: steps + 1 }, (_, index) => (first + index) * step);
  return scaleOf((value) => (value / step - first) / steps, values);
}

/** From the power of ten below `least` to `most`, which is rounded up to a power too unless it is `exact`. */
export function logScale(least: number, most: number, exact = false): Scale {
  const first = Math.min(Math.floor(Math.log10(least)), Math.ceil(Math.log10(most)) - 1);
  const last = exact ? Math.log10(most) : Math.ceil(Math.log10(most));
  const stride = Math.ceil((last - first) / MOST_TICKS);
  const values = Array.from(
    { length: Math.floor((last - first) / stride) + 1 },
    (_, index) => 10 ** (first + index * stride),
  );
  const at = (value: number) => (Math.log10(value) - first) / (last - first);
  return scaleOf(at, exact && at(values[values.length - 1]) < 0.93 ? [...values, most] : values);
}

/** A whole SVG file: the title, the grid and the legend around what `draw` gives. */
export function plot({ title, theme, width, x, y, legend, sign }: Frame, draw: (area: Area) => Content): string {
  const area: Area = { x: (share) => LEFT + share * (width - LEFT - RIGHT), y: (share) => TOP + (1 - share) * HEIGHT };
  const bottom = area.y(0);
  const small = { 'font-size': 11, class: 'fill-muted' };
  const grid = [
    x.ticks.map(({ at, text }) => [
      element('line', { x1: area.x(at), x2: area.x(at), y1: TOP, y2: bottom, class: 'stroke-grid' }),
      element('text', { x: area.x(at), y: bottom + 16, 'text-anchor': 'middle', ...small }, text),
    ]),
    y.ticks.map(({ at, text }) => [
      element('line', { x1: LEFT, x2: area.x(1), y1: area.y(at), y2: area.y(at), class: 'stroke-grid' }),
      element('text', { x: LEFT - 8, y: area.y(at) + 4, 'text-anchor': 'end', ...small }, text),
    ]),
    element('text', { x: area.x(0.5), y: bottom + 35, 'text-anchor': 'middle' }, fitText(x.label, width - LEFT)),
    element(
      'text',
      { transform: `translate(16 ${area.y(0.5)}) rotate(-90)`, 'text-anchor': 'middle' },
      fitText(y.label, HEIGHT),
    ),
  ];
  let [left, line] = [RIGHT, bottom + 58];
  const key = legend.map((name, series) => {
    const text = fitText(name, width - 4 * RIGHT);
    const length = 36 + textWidth(text);
    if (left > RIGHT && left + length > width) [left, line] = [RIGHT, line + LEGEND_LINE];
    left += length;
    return [sign(series, left - length + 8, line - 4), element('text', { x: left - length + 22, y: line }, text)];
  });
  const heading = element(
    'text',
    { x: 8, y: 22, 'font-size': 15, 'font-weight': 600 },
    fitText(title, 0.9 * width, 15),
  );
  return svgDocument({ width, height: line + 14, title, theme }, heading, grid, draw(area), key);
}

export const fillOf = (series: number): string => `fill-${seriesColour(series)}`;
export const strokeOf = (series: number): string => `stroke-${seriesColour(series)}`;
