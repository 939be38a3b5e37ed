// A report as tables, for the terminal, a page and a spreadsheet.
import { formatCsv } from '../../text/csv.js';
import type { Run } from './experiment.js';
import { RUN_COLUMNS } from './read-experiment.js';
import type { Report } from './report.js';

export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** How many columns, from the left, hold names. The others hold numbers. */
  readonly names: number;
}

const pValue = (p: number | undefined): string => (p === undefined ? '' : p < 0.001 ? '<0.001' : p.toFixed(3));

export function summaryOf({ limits, totals, missing }: Report): string {
  const scope = `${totals[0].problems} problems, each within ${limits.time} s of CPU time and ${limits.memory} MB.`;
  return missing > 0 ? `${scope} ${missing} runs are missing, and their problems are left out.` : scope;
}

export function tablesOf({ totals, domains, comparisons, runs }: Report): Table[] {
  const planners = totals.map(({ planner }) => planner);
  const tables: Table[] = [
    {
      title: 'Scores',
      header: ['planner', 'solved', 'unsolvable', 'wrong', 'quality', 'time', 'agile', 'seconds'],
      rows: totals.map((each) => [
        each.planner,
        ...[each.solved, each.unsolvable, each.wrong].map(String),
        ...[each.quality, each.time, each.agile, each.seconds].map((value) => value.toFixed(2)),
      ]),
      names: 1,
    },
    {
      title: 'Solved (quality) by domain',
      header: ['domain', 'problems', ...planners],
      rows: domains.map((each) => [
        each.domain,
        String(each.totals[0].problems),
        ...each.totals.map(({ solved, quality }) => `${solved} (${quality.toFixed(2)})`),
      ]),
      names: 1,
    },
    {
      title: 'Paired tests, two-sided',
      header: ['planner', 'against', 'measure', 'better', 'equal', 'worse', 'ratio', 'binomial p', 'Wilcoxon p'],
      rows: comparisons.map(({ planners: pair, measure, wins, ties, losses, ratio, binomial, wilcoxon }) => [
        ...pair,
        measure,
        ...[wins, ties, losses].map(String),
        ratio?.toFixed(2) ?? '',
        pValue(binomial),
        pValue(wilcoxon),
      ]),
      names: 3,
    },
    {
      title: 'Invalid plans and errors',
      header: ['planner', 'domain', 'problem', 'cause'],
      rows: runs.flatMap(({ planner, domain, problem, message }) =>
        message ? [[planner, domain, problem, message]] : [],
      ),
      names: 4,
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

export function tableText({ title, header, rows, names }: Table): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths = header.map((_, column) => lines.reduce((width, row) => Math.max(width, row[column].length), 0));
  const padded = (cell: string, column: number) =>
    column < names ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [title, ...lines.map((row) => `  ${row.map(padded).join('  ')}`.trimEnd())].join('\n');
}

export function parsedValue({ values }: Run, name: string): number | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** One line for each run. */
export function runsCsv(runs: readonly Run[], valueNames: readonly string[]): string {
  const rows = runs.map((run) => [
    ...RUN_COLUMNS.map((column) => run[column]),
    ...valueNames.map((name) => parsedValue(run, name)),
  ]);
  return formatCsv([[...RUN_COLUMNS, ...valueNames], ...rows]);
}
