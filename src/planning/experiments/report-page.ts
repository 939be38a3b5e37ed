import { drawCoverage } from '../../charts/plot-coverage.js';
import { drawScatter } from '../../charts/plot-scatter.js';
import { type Content, element, Markup } from '../../charts/svg.js';
import type { Run } from './experiment.js';
import { CLOCK_STEP, type Contest, contestsOf, type Report } from './report.js';
import { parsedValue, summaryOf, type Table, tablesOf } from './tables.js';

const STYLE = new Markup(`
:root { color-scheme: light dark; background: #fff; color: #1c2430; --line: #d9dee6 }
@media (prefers-color-scheme: dark) { :root { background: #14181f; color: #e6eaf0; --line: #343d4b } }
body { font: 15px/1.5 system-ui, sans-serif; margin: 2rem auto; max-width: 72rem; padding: 0 1rem }
h2 { font-size: 1.1rem; margin: 2rem 0 0.5rem }
section { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid var(--line); padding: 0.2rem 1.2rem 0.2rem 0; text-align: left }
.number { text-align: right; white-space: nowrap }
a { color: inherit }
svg { max-width: 100%; height: auto }`);

/** HTML, unlike SVG, has no short form for an element with nothing in it. */
const NOTHING = ' ';

function section(title: string, ...content: Content[]): Markup {
  return element('section', {}, element('h2', {}, title), content);
}

function tableSection({
  title,
  header,
  rows,
  names,
}: Omit<Table, 'rows'> & { rows: readonly (readonly Content[])[] }): Markup {
  const row = (tag: string, cells: readonly Content[]) =>
    element(
      'tr',
      {},
      cells.map((cell, column) => element(tag, { class: column < names ? undefined : 'number' }, cell || NOTHING)),
    );
  return section(
    title,
    element(
      'table',
      {},
      row('th', header),
      rows.map((cells) => row('td', cells)),
    ),
  );
}

/** The first planner against another, on each measure that both have. */
function scatterPlots(contests: readonly Contest[], other: number, valueNames: readonly string[]): Markup[] {
  const measures: [string, (run: Run) => number | undefined][] = [
    ['CPU seconds', ({ seconds }) => Math.max(seconds, CLOCK_STEP)],
    ['Cost', ({ cost }) => cost],
    ...valueNames.map((name): (typeof measures)[number] => [name, (run) => parsedValue(run, name)]),
  ];
  return measures.flatMap(([title, measure]) => {
    const ifSolved = (run: Run) => (run.status === 'solved' ? measure(run) : undefined);
    const points = contests.map((contest) => {
      const { domain, problem } = contest[0];
      return { x: ifSolved(contest[0]), y: ifSolved(contest[other]), label: `${domain} ${problem}`, group: domain };
    });
    if (!points.some(({ x, y }) => x !== undefined && y !== undefined)) return [];
    const [xLabel, yLabel] = [contests[0][0].planner, contests[0][other].planner];
    return new Markup(drawScatter(points, { title, xLabel, yLabel, missing: 'none' }));
  });
}

/** The report as one page that needs no script and no other file. Its links lead to the logs beside it. */
export function reportPage(report: Report, valueNames: readonly string[]): string {
  const planners = report.totals.map(({ planner }) => planner);
  const contests = contestsOf(report.runs, planners);
  const series = planners.map((name, index) => ({
    name,
    times: contests.flatMap(({ [index]: run }) => (run.status === 'solved' ? [Math.max(run.seconds, CLOCK_STEP)] : [])),
  }));
  const coverage = drawCoverage(series, {
    title: 'Problems solved within a time',
    limit: report.limits.time,
    total: contests.length,
  });
  const link = ({ folder, status, cost = 0, seconds }: Run) =>
    element(
      'a',
      { href: `${folder}/log.txt` },
      status === 'solved' ? `${Number(cost.toFixed(3))} in ${seconds.toFixed(2)} s` : status,
    );
  const rows = contests.map((contest) => [contest[0].domain, contest[0].problem, ...contest.map(link)]);
  const head = element(
    'head',
    {},
    element('meta', { charset: 'utf-8' }),
    element('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    element('title', {}, report.title || NOTHING),
    element('style', {}, STYLE),
  );
  const body = element(
    'body',
    {},
    element('h1', {}, report.title || NOTHING),
    element('p', {}, summaryOf(report)),
    tablesOf(report).map(tableSection),
    section('Coverage', new Markup(coverage)),
    planners
      .slice(1)
      .map((other, index) => section(`${planners[0]} against ${other}`, scatterPlots(contests, index + 1, valueNames))),
    tableSection({ title: 'Cost and time by problem', header: ['domain', 'problem', ...planners], rows, names: 2 }),
  );
  return `<!doctype html>\n${element('html', { lang: 'en' }, head, body).source}\n`;
}
