import { MapFrame, OCCUPIED, type OccupancyMap } from '../geometry/occupancy-map.js';
import type { Point } from '../geometry/planar.js';
import { cellsOutline, knownCorners } from './map-cells.js';
import { type ChartOptions, type Colour, type Content, element, seriesColour, svgDocument } from './svg.js';
import { fitText, textWidth } from './text-width.js';
import { roundStep, ticksBetween } from './ticks.js';

/** One robot's lines. */
export interface MapTrack {
  readonly name: string;
  readonly driven: readonly Point[];
  readonly planned: readonly (readonly Point[])[];
}

/** A sign at a point of a map. */
export interface MapMark extends Point {
  readonly kind: keyof typeof MARKS;
  readonly label?: string;
  readonly yaw?: number;
}

/** An obstacle that is not on the map, around its centre. */
export interface MapShape extends Point {
  readonly width: number;
  readonly height: number;
  readonly isRound: boolean;
  readonly label?: string;
}

export interface MapChart extends ChartOptions {
  readonly title: string;
  readonly map?: OccupancyMap;
  readonly keepOut?: OccupancyMap;
  readonly speedMask?: OccupancyMap;
  readonly shapes?: readonly MapShape[];
  readonly tracks: readonly MapTrack[];
  readonly marks: readonly MapMark[];
}

const DISC = 'M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0';
/** Each kind has its own outline as well as its own colour. */
const MARKS = {
  start: { legend: 'start', outline: 'M-4-4h8v8h-8z', paint: 'fill-ink stroke-page' },
  goal: { legend: 'goal', outline: DISC, paint: 'fill-page stroke-ink' },
  reached: { legend: 'goal reached', outline: DISC, paint: 'fill-success stroke-page' },
  failed: { legend: 'goal failed', outline: 'M-5-5l10 10M5-5l-10 10', paint: 'stroke-failure' },
  dock: { legend: 'dock', outline: 'M0-8l8 8l-8 8l-8-8z', paint: 'fill-series3 stroke-page' },
  recovery: { legend: 'recovery', outline: 'M0-8l8 14h-16z', paint: 'fill-running stroke-page' },
};

const PLOT = { width: 860, height: 760 };
const MARGIN = { left: 44, right: 16, top: 38, bottom: 28 };
const LINE_HEIGHT = 20;
const PLANNED = { fill: 'none', 'stroke-width': 1, 'stroke-dasharray': '3 3', opacity: 0.7 };
const DRIVEN = { fill: 'none', 'stroke-width': 2.2, 'stroke-linejoin': 'round', 'stroke-linecap': 'round' };

/** The part of the world that is shown, in metres, and where it is on the page. */
class View {
  readonly left: number;
  readonly top: number;
  readonly scale: number;
  readonly width: number;
  readonly height: number;

  constructor(points: readonly Point[]) {
    const [[left, right], [bottom, top]] = (['x', 'y'] as const).map((axis) =>
      points.reduce(
        ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
        [Infinity, -Infinity],
      ),
    );
    const span = Math.max(right - left, top - bottom, 2);
    const [across, up] = [right - left, top - bottom].map((extent) => Math.max(extent, span / 4) + span / 25);
    this.left = (left + right - across) / 2;
    this.top = (bottom + top + up) / 2;
    this.scale = Math.min(PLOT.width / across, PLOT.height / up);
    this.width = across * this.scale;
    this.height = up * this.scale;
  }

  toPage({ x, y }: Point): Point {
    return { x: (x - this.left) * this.scale, y: (this.top - y) * this.scale };
  }
}

/** A floor plan with what robots planned and drove on it, as an SVG file. Axes are in metres. */
export function drawMap(chart: MapChart): string {
  const { map, keepOut, speedMask, shapes = [], tracks, marks } = chart;
  const corners = map ? knownCorners(map).map((corner) => new MapFrame(map).toWorld(corner)) : [];
  const shown = [...corners, ...marks, ...tracks.flatMap(({ driven, planned }) => [...driven, ...planned.flat()])];
  const view = new View(shown.length > 0 ? shown : [{ x: 0, y: 0 }]);
  const width = Math.max(view.width, 420) + MARGIN.left + MARGIN.right;
  const legend = drawLegend(chart, width - MARGIN.left - MARGIN.right);
  const bottom = MARGIN.top + view.height + MARGIN.bottom;
  const area = { width: view.width, height: view.height };
  return svgDocument(
    { ...chart, width, height: bottom + legend.height + 6 },
    element(
      'text',
      { x: MARGIN.left, y: 24, 'font-size': 14, 'font-weight': 600 },
      fitText(chart.title, width - 60, 15),
    ),
    element('g', { transform: `translate(${MARGIN.left} ${MARGIN.top})` }, drawAxes(view)),
    element(
      'svg',
      { x: MARGIN.left, y: MARGIN.top, ...area },
      map && drawCells(map, view, (value) => value < 0, 'grid', 0.6),
      speedMask && drawCells(speedMask, view, (value) => value > 0 && value < OCCUPIED, 'running', 0.12),
      keepOut && drawCells(keepOut, view, (value) => value === OCCUPIED, 'failure', 0.15),
      map && drawCells(map, view, (value) => value === OCCUPIED, 'muted', 1),
      shapes.map((shape) => drawShape(shape, view)),
      tracks.map(({ planned }, i) => drawLines(planned, view, seriesColour(i), PLANNED)),
      tracks.map(({ driven }, i) => drawLines([driven], view, seriesColour(i), DRIVEN)),
      marks.map((mark) => drawMark(mark.kind, view.toPage(mark), mark.yaw)),
      drawLabels([...marks, ...shapes], view),
      element('rect', { ...area, fill: 'none', class: 'stroke-grid' }),
    ),
    element('g', { transform: `translate(${MARGIN.left} ${Math.round(bottom)})` }, legend.content),
  );
}

function drawAxes(view: View): Content {
  const step = roundStep(Math.max(view.width, view.height) / view.scale, 12);
  const ticks = (from: number, pixels: number): number[] => ticksBetween(from, from + pixels / view.scale, step);
  const line = { class: 'stroke-grid', opacity: 0.5 };
  return [
    ticks(view.left, view.width).map((metres, i) => {
      const { x } = view.toPage({ x: metres, y: 0 });
      const place = { x, y: view.height + 15, 'text-anchor': 'middle', class: 'fill-muted' };
      return [
        element('line', { x1: x, x2: x, y2: view.height, ...line }),
        element('text', place, `${metres}${i ? '' : ' m'}`),
      ];
    }),
    ticks(view.top - view.height / view.scale, view.height).map((metres) => {
      const { y } = view.toPage({ x: 0, y: metres });
      const place = { x: -6, y: y + 4, 'text-anchor': 'end', class: 'fill-muted' };
      return [element('line', { y1: y, y2: y, x2: view.width, ...line }), element('text', place, `${metres}`)];
    }),
  ];
}

function drawCells(
  map: OccupancyMap,
  view: View,
  isChosen: (value: number) => boolean,
  colour: Colour,
  opacity: number,
) {
  const { x, y } = view.toPage(map.origin);
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part(map.origin.yaw) * map.resolution * view.scale);
  const transform = `matrix(${[cos, -sin, -sin, -cos, x, y].map((value) => Number(value.toPrecision(7))).join(' ')})`;
  return element('path', { d: cellsOutline(map, isChosen), transform, class: `fill-${colour}`, opacity });
}

function drawShape(shape: MapShape, view: View): Content {
  const corner = view.toPage({ x: shape.x - shape.width / 2, y: shape.y + shape.height / 2 });
  const [width, height] = [shape.width * view.scale, shape.height * view.scale];
  return element('rect', {
    ...corner,
    width,
    height,
    rx: shape.isRound ? width : 0,
    class: 'fill-failure',
    opacity: 0.55,
  });
}

/** Points that would fall on the same few pixels are left out, and so is a line that is there already. */
function drawLines(lines: readonly (readonly Point[])[], view: View, colour: Colour, style: object): Content {
  const outlines = lines.map((line) => {
    let last = { x: Infinity, y: 0 };
    const kept: string[] = [];
    for (const [i, point] of line.entries()) {
      const { x, y } = view.toPage(point);
      if (Math.hypot(x - last.x, y - last.y) < 6 && i < line.length - 1) continue;
      kept.push(`${x.toFixed(1)} ${y.toFixed(1)}`);
      last = { x, y };
    }
    return kept.length > 1 ? `M${kept.join(' ')}` : '';
  });
  return element('path', { d: [...new Set(outlines)].join(''), class: `stroke-${colour}`, ...style });
}

function drawMark(kind: MapMark['kind'], { x, y }: Point, yaw?: number): Content {
  const { outline, paint } = MARKS[kind];
  const heading =
    yaw !== undefined && element('line', { x2: 13 * Math.cos(yaw), y2: -13 * Math.sin(yaw), class: 'stroke-ink' });
  const shape = element('path', { d: outline, class: paint, 'stroke-width': kind === 'failed' ? 3 : 1.5 });
  return element('g', { transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`, 'stroke-width': 1.5 }, heading, shape);
}

/** Each label takes the first place around its mark that is inside the plot and free. With none, it is left out. */
function drawLabels(marks: readonly (Point & { readonly label?: string })[], view: View): Content {
  const taken: (Point & { width: number })[] = [];
  return marks.map((mark) => {
    const text = fitText(mark.label ?? '', 260);
    const width = textWidth(text);
    const at = view.toPage(mark);
    const place = [-9, 19, -23, 33]
      .flatMap((dy) => [at.x + 9, at.x - 9 - width].map((x) => ({ x, y: at.y + dy, width })))
      .filter(({ x, y }) => x >= 0 && x + width <= view.width && y >= 12 && y <= view.height)
      .find(
        ({ x, y }) =>
          !taken.some((other) => Math.abs(other.y - y) < 13 && x < other.x + other.width && other.x < x + width),
      );
    if (!text || !place) return undefined;
    taken.push(place);
    const anchor = {
      x: place.x > at.x ? place.x : place.x + width,
      y: place.y,
      'text-anchor': place.x > at.x ? undefined : 'end',
    };
    const halo = { class: 'stroke-page', 'stroke-width': 3, 'stroke-linejoin': 'round', 'aria-hidden': 'true' };
    return [element('text', { ...anchor, ...halo }, text), element('text', anchor, text)];
  });
}

function drawLegend({ tracks, marks, shapes, keepOut, speedMask }: MapChart, width: number) {
  const line = (colour: Colour, style: object) =>
    element('path', { d: 'M-9 0H9', class: `stroke-${colour}`, ...style });
  const patch = (colour: Colour, opacity: number) =>
    element('path', { d: 'M-7-6h14v12h-14z', class: `fill-${colour}`, opacity });
  const entries = tracks.map(({ name }, i): [Content, string] => [
    line(seriesColour(i), DRIVEN),
    tracks.length > 1 ? fitText(name, 160) : 'driven',
  ]);
  if (tracks.some(({ planned }) => planned.length > 0)) entries.push([line('muted', PLANNED), 'planned']);
  for (const kind of Object.keys(MARKS) as MapMark['kind'][]) {
    if (marks.some((mark) => mark.kind === kind)) entries.push([drawMark(kind, { x: 0, y: 0 }), MARKS[kind].legend]);
  }
  if (shapes?.length) entries.push([patch('failure', 0.55), 'obstacle']);
  if (keepOut) entries.push([patch('failure', 0.15), 'keep out']);
  if (speedMask) entries.push([patch('running', 0.12), 'slow']);

  let [x, y] = [0, LINE_HEIGHT / 2];
  const content = entries.map(([sample, text]) => {
    const needed = textWidth(text) + 40;
    if (x + needed > width) [x, y] = [0, y + LINE_HEIGHT];
    const transform = `translate(${Math.round(x) + 9} ${y})`;
    x += needed;
    return element('g', { transform }, sample, element('text', { x: 14, y: 4 }, text));
  });
  return { content, height: y + LINE_HEIGHT / 2 };
}
