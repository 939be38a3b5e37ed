import { inLanes } from './lanes.js';
import { type ChartOptions, type Colour, element, type Markup, seriesColour, svgDocument } from './svg.js';
import { fitText, textWidth } from './text-width.js';
import { roundStep, ticksBetween } from './ticks.js';

/** One bar of a Gantt chart. */
export interface GanttBar {
  /** Bars of one row that overlap in time are stacked. */
  readonly row: string;
  readonly start: number;
  readonly end: number;
  readonly label: string;
  /** Bars of one group share a colour and an entry in the legend. */
  readonly group?: string;
  /** Overrides the group's colour: `failure`, say. */
  readonly colour?: Colour;
  /** A further line for the tooltip. */
  readonly detail?: string;
}

export interface GanttOptions extends ChartOptions {
  readonly title: string;
  /** Rows to draw first, in this order, even when empty. The others follow as they appear. */
  readonly rows?: readonly string[];
  /** The unit of the times. The default, `s`, is shown in minutes or hours when the chart is long. */
  readonly unit?: string;
  readonly width?: number;
}

const MARGIN = 16;
const LANE = 24;
const BAR = 20;
const ROW_PADDING = 3;
const TOP = 62;
const WIDEST_NAME = 260;
const LONGEST_LEGEND = 24;

const short = (value: number): string => String(+value.toPrecision(10));

function ticksOf(from: number, to: number, unit: string, most: number): { time: number; text: string }[] {
  const span = to - from;
  let [size, name] = [1, unit];
  if (unit === 's' && span >= 600) [size, name] = span >= 5 * 3600 ? [3600, 'h'] : [60, 'min'];
  const step = roundStep(span / size, most);
  return ticksBetween(from / size, to / size, step).map((value) => ({
    time: value * size,
    text: `${short(value)} ${name}`.trim(),
  }));
}

function legend(colours: ReadonlyMap<string, Colour>, top: number, width: number): { marks: Markup[]; bottom: number } {
  if (colours.size < 2 || colours.size > LONGEST_LEGEND) return { marks: [], bottom: top };
  let [x, y] = [MARGIN, top + LANE];
  const marks = [...colours].flatMap(([group, colour]) => {
    const name = fitText(group, WIDEST_NAME);
    const length = 16 + textWidth(name);
    if (x > MARGIN && x + length > width - MARGIN) [x, y] = [MARGIN, y + BAR];
    const left = x;
    x += length + MARGIN;
    return [
      element('rect', { x: left, y: y - 10, width: 11, height: 11, rx: 2, class: `fill-${colour}` }),
      element('text', { x: left + 16, y }, name),
    ];
  });
  return { marks, bottom: y };
}

/** Bars on a time axis, as an SVG file. */
export function drawGantt(bars: readonly GanttBar[], options: GanttOptions): string {
  const { title, unit = 's', width = 1000, theme } = options;
  const rows = new Map<string, GanttBar[]>(options.rows?.map((row) => [row, []]));
  const colours = new Map<string, Colour>();
  let [from, to] = [0, 0];
  for (const bar of bars) {
    if (!rows.get(bar.row)?.push(bar)) rows.set(bar.row, [bar]);
    if (bar.group !== undefined && !colours.has(bar.group)) {
      colours.set(bar.group, bar.colour ?? seriesColour(colours.size));
    }
    [from, to] = [Math.min(from, bar.start), Math.max(to, bar.end)];
  }
  if (to === from) to = from + 1;

  const widest = [...rows.keys()].reduce((most, row) => Math.max(most, textWidth(row)), 0);
  const left = MARGIN + Math.min(WIDEST_NAME, widest) + 12;
  const plotWidth = width - left - 2 * MARGIN;
  const xOf = (time: number): number => left + ((time - from) / (to - from)) * plotWidth;

  function drawBar(bar: GanttBar, y: number): Markup {
    const x = xOf(bar.start);
    const length = Math.max(2, xOf(bar.end) - x - 1);
    const colour = bar.colour ?? colours.get(bar.group ?? '') ?? seriesColour(0);
    const label = fitText(bar.label, length - 8, 11);
    const times = `${short(bar.start)} to ${short(bar.end)} ${unit}`.trim();
    return element(
      'g',
      {},
      element('title', {}, [bar.label, times, bar.detail].filter(Boolean).join('\n')),
      element('rect', { x, y, width: length, height: BAR, rx: Math.min(3, length / 2), class: `fill-${colour}` }),
      label && element('text', { x: x + 4, y: y + 14, 'font-size': 11, class: 'fill-page' }, label),
    );
  }

  let bottom = TOP;
  const bands: Markup[] = [];
  const marks = [...rows].map(([row, members], index) => {
    const lanes = inLanes(members, ({ start, end }) => [start, end], (to - from) * 1e-9);
    const [y, height] = [bottom, Math.max(lanes.length, 1) * LANE + 2 * ROW_PADDING];
    bottom += height;
    const band = { x: MARGIN / 2, y, width: width - MARGIN, height, class: 'fill-panel' };
    if (index % 2 === 0) bands.push(element('rect', band));
    const name = { x: MARGIN, y: y + height / 2 + 4, 'xml:space': 'preserve' };
    return [
      element('text', name, fitText(row, WIDEST_NAME)),
      lanes.map((lane, n) => lane.map((bar) => drawBar(bar, y + ROW_PADDING + n * LANE + (LANE - BAR) / 2))),
    ];
  });
  const axis = ticksOf(from, to, unit, Math.max(2, plotWidth / 70)).map(({ time, text }) => [
    element('line', { x1: xOf(time), x2: xOf(time), y1: TOP - 4, y2: bottom, class: 'stroke-grid' }),
    element('text', { x: xOf(time), y: TOP - 9, 'text-anchor': 'middle', 'font-size': 11, class: 'fill-muted' }, text),
  ]);
  const key = legend(colours, bottom, width);
  const heading = fitText(title, (width - 2 * MARGIN) * 0.9, 15);
  return svgDocument(
    { width, height: key.bottom + MARGIN, title, theme },
    element('text', { x: MARGIN, y: 27, 'font-size': 15, 'font-weight': 600 }, heading),
    [bands, axis, marks, key.marks],
  );
}
