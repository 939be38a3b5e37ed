import { escapeXml } from '../xml/entities.js';
import { FONT_SIZE } from './text-width.js';

/** Markup that `element` made. A plain string is always text, so what users wrote can never become markup. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Attributes = Readonly<Record<string, string | number | undefined>>;
/** What an element may hold. Text is escaped, and `false` and undefined are left out. */
export type Content = Markup | string | false | undefined | readonly Content[];

/** Each colour on a light and on a dark page. `fill-NAME` and `stroke-NAME` are classes in every chart. */
const COLOURS = {
  page: ['#ffffff', '#14181f'],
  panel: ['#f3f5f8', '#1d232d'],
  grid: ['#d9dee6', '#343d4b'],
  ink: ['#1c2430', '#e6eaf0'],
  muted: ['#5d6878', '#9aa5b5'],
  success: ['#1f7a45', '#5cc88a'],
  failure: ['#c22f3a', '#f4808a'],
  running: ['#a86200', '#f0b04c'],
  series0: ['#2b66c2', '#7aabf5'],
  series1: ['#b4530f', '#f2a268'],
  series2: ['#0f7a72', '#56c7bc'],
  series3: ['#8348b8', '#c29af0'],
  series4: ['#5f7314', '#b2c95c'],
  series5: ['#b83a7c', '#f28dc0'],
  series6: ['#16728f', '#6cc4e0'],
  series7: ['#7d5c3c', '#cfae8c'],
} as const;
const SERIES = 8;

export type Colour = keyof typeof COLOURS;

/** The colour of the nth series. Text in the colour `page` is readable on all of them. */
export function seriesColour(index: number): Colour {
  return `series${index % SERIES}` as Colour;
}

/** What every chart takes. */
export interface ChartOptions {
  /** By default the chart follows the viewer's setting. */
  readonly theme?: 'light' | 'dark' | 'auto';
}

function sourceOf(content: Content): string {
  if (!content) return '';
  if (typeof content === 'string') return escapeXml(content);
  return content instanceof Markup ? content.source : content.map(sourceOf).join('');
}

/** One element. Values and text are escaped, numbers rounded to 0.01, and undefined attributes left out. */
export function element(name: string, attributes: Attributes = {}, ...content: Content[]): Markup {
  let tag = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) tag += ` ${key}="${typeof value === 'number' ? +value.toFixed(2) : escapeXml(value)}"`;
  }
  const inner = sourceOf(content);
  return new Markup(inner ? `<${tag}>${inner}</${name}>` : `<${tag}/>`);
}

/** Rules are scoped by the theme's class, because a chart that is pasted into a page shares that page's styles. */
function styleSheet(theme: NonNullable<ChartOptions['theme']>, used: string): string {
  const scope = `.missiontree-${theme}`;
  const rules = (side: 0 | 1): string =>
    Object.entries(COLOURS)
      .flatMap(([name, pair]) => ['fill', 'stroke'].map((paint) => [`${paint}-${name}`, `${paint}:${pair[side]}`]))
      .filter(([name]) => used.includes(name))
      .reduce((sheet, [name, rule]) => `${sheet}${scope} .${name}{${rule}}`, `${scope}{fill:${COLOURS.ink[side]}}`);
  if (theme === 'auto') return `${rules(0)}@media(prefers-color-scheme:dark){${rules(1)}}`;
  return rules(theme === 'dark' ? 1 : 0);
}

/** A whole SVG file in the shared look. The title names it for screen readers and is not drawn. */
export function svgDocument(
  { width, height, title, theme = 'auto' }: ChartOptions & { width: number; height: number; title: string },
  ...content: Content[]
): string {
  const [w, h] = [Math.ceil(width), Math.ceil(height)];
  const body = new Markup(sourceOf([element('rect', { width: w, height: h, class: 'fill-page' }), content]));
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: w,
    height: h,
    viewBox: `0 0 ${w} ${h}`,
    role: 'img',
    class: `missiontree-${theme}`,
    'font-family': 'system-ui, sans-serif',
    'font-size': FONT_SIZE,
  };
  const style = element('style', {}, styleSheet(theme, body.source));
  return `${element('svg', root, element('title', {}, title), style, body).source}\n`;
}
