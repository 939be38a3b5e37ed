import { counted } from '../../text/counted.js';
import { formatDiagnostic, formatPlace } from '../../text/diagnostic.js';
import type { Rehearsal, ReportBase, StandIn, Verdict } from '../rehearsal.js';
import type { Counterexample, Exploration } from '../search/exploration.js';
import type { RehearsalStatistics } from '../search/rehearse-many.js';
import { soundsLikeFallback } from '../stand-ins.js';
import { formatTime } from '../time.js';
import type { NodeLabel } from '../timeline.js';
import type { Proof, Verification } from '../verify/verification.js';
import { timelineLines } from './timeline-lines.js';

/** What `rehearse`, `rehearseMany`, `explore` or `verify` gives. */
export type RehearsalReport = Rehearsal | RehearsalStatistics | Exploration | Verification;

/** How many lines are shown of a timeline that has no end, or that is one of several. */
const EXCERPT_LINES = 60;
const MOST_REASONS = 10;

const HEADINGS: Record<StandIn['why'], string> = {
  unknown: 'Stood in for, as unknown',
  model: 'Stood in for, by their models',
  declared: 'Stood in for, as declared',
  withheld: 'Stood in for, as their code might touch something real (--real runs it)',
  scripted: 'Scripted in place of their code',
};

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const placed = ({ position, path }: NodeLabel): string => `${formatPlace(position)} ${path}`;
const section = (heading: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ['', heading, ...indent(lines)] : [];

function standInText({ type, kind, why }: StandIn): string {
  if (why === 'scripted' || kind === 'action') return type;
  const control = soundsLikeFallback(type) ? 'as a Fallback' : 'as a Sequence';
  return `${type} (${kind === 'control' ? control : kind === 'decorator' ? 'ticks its child' : kind})`;
}

function preamble({ warnings, standIns }: ReportBase): string[] {
  const lists = Object.entries(HEADINGS).flatMap(([why, heading]) => {
    const types = standIns.filter((standIn) => standIn.why === why).map(standInText);
    return types.length > 0 ? [`${heading}: ${types.join(', ')}`] : [];
  });
  return [...warnings.map(formatDiagnostic), ...lists];
}

function verdictLines({ expectation, outcome, message }: Verdict | Proof, more: readonly string[] = []): string[] {
  const head = `${(outcome === 'broken' ? 'BROKEN' : outcome).padEnd(9)} ${expectation}`;
  return [head, ...[...(message ? [message] : []), ...more].map((line) => `${' '.repeat(10)}${line}`)];
}

function endingLine({ status, elapsedMs, reason }: Exploration['baseline']): string {
  return `${status} after ${formatTime(elapsedMs)}${reason ? `: ${reason}` : ''}`;
}

/** A stand-in writes nothing unless it is told to, which is the usual cause of a key that is not set. */
function adviceOn({ failure, standIns }: Rehearsal): string[] {
  const lacksKey =
    failure?.code === 'unset-input' || (failure?.code === 'script-error' && /not set/.test(failure.message));
  if (!lacksKey || standIns.length === 0) return [];
  return [
    'If a stand-in should have written that key, give it "outputs" under "leaves" in a scenario. If your program sets it, give it with --set, or under "blackboard".',
  ];
}

function rehearsalLines(rehearsal: Rehearsal): string[] {
  const { timeline, status, verdicts } = rehearsal;
  return [
    '',
    ...timelineLines(timeline, status === 'UNFINISHED' ? EXCERPT_LINES : Infinity),
    ...section(
      'Expectations:',
      verdicts.flatMap((verdict) => verdictLines(verdict)),
    ),
    '',
    endingLine(rehearsal),
    ...adviceOn(rehearsal),
  ];
}

function statisticsLines(statistics: RehearsalStatistics): string[] {
  const { runs, statuses, successRate, successInterval, durationsMs, reasons, verdicts } = statistics;
  const durations = Object.entries(durationsMs ?? {}).map(([name, ms]) => `${name} ${formatTime(ms)}`);
  const why = reasons.map(
    ({ count, status, reason, seed }) => `${count} ${status}, first with seed ${seed}: ${reason}`,
  );
  if (why.length > MOST_REASONS)
    why.splice(MOST_REASONS, Infinity, `and ${counted(why.length - MOST_REASONS, 'rarer reason')}`);
  const expectations = verdicts.flatMap(({ count, seed, ...verdict }) =>
    verdictLines(verdict, count ? [`That is with seed ${seed}. It is broken in ${counted(count, 'rehearsal')}.`] : []),
  );
  return [
    ...section('The rehearsals that did not succeed:', why),
    ...section('Expectations:', expectations),
    '',
    `${statuses.SUCCEEDED} of ${runs} SUCCEEDED: ${percent(successRate)} (${successInterval.map(percent).join(' to ')}, with 95% confidence)`,
    ...(durations.length > 0 ? [`Their durations: ${durations.join(', ')}`] : []),
  ];
}

function counterexampleLines({ timeline, scenario }: Counterexample, withTimeline: boolean): string[] {
  const replay = ['The scenario that replays it:', ...indent(scenario.trimEnd().split('\n'))];
  return withTimeline ? [...timelineLines(timeline, EXCERPT_LINES), ...replay] : replay;
}

function explorationLines(exploration: Exploration): string[] {
  const { baseline, neverReached, fatalFaults, fatalHangs, endless, verdicts, rehearsals, maxFaults } = exploration;
  const stuck = endless.flatMap(({ kind, node, counterexample }) => {
    const what = `${placed(node)} ${kind === 'loop' ? 'goes round and round' : 'does not end'}`;
    if (counterexample.causes.length === 0) return [`${what}, with no fault`];
    return [
      `${what} after: ${counterexample.causes.join('; ')}`,
      ...indent(counterexampleLines(counterexample, false)),
    ];
  });
  const expectations = verdicts.flatMap(({ counterexample, ...verdict }) =>
    verdictLines(verdict, counterexample && counterexampleLines(counterexample, true)),
  );
  const broken = verdicts.filter(({ outcome }) => outcome === 'broken').length;
  const extent = exploration.complete ? 'all cases of' : 'NOT all cases of';
  return [
    '',
    `With no fault: ${endingLine(baseline)}`,
    ...section('Never reached:', neverReached.map(placed)),
    ...section(
      'Single faults that fail the mission:',
      fatalFaults.map(({ node, cause }) => `${formatPlace(node.position)} ${cause}`),
    ),
    ...section('Hangs that no timeout ends:', fatalHangs.map(placed)),
    ...section('Endless:', stuck),
    ...section('Expectations:', expectations),
    '',
    `${counted(rehearsals, 'rehearsal')}, ${extent} up to ${counted(maxFaults, 'fault')}: ${counted(broken, 'broken expectation')}, ${counted(endless.length, 'endless place')}.`,
  ];
}

function verificationLines({ complete, states, verdicts, assumptions, gaps }: Verification): string[] {
  const expectations = verdicts.flatMap(({ counterexample, ...verdict }) =>
    verdictLines(verdict, counterexample && counterexampleLines(counterexample, true)),
  );
  const sums = ['proved', 'broken', 'undecided'].map(
    (it) => `${verdicts.filter(({ outcome }) => outcome === it).length} ${it}`,
  );
  return [
    ...section('Assumed:', assumptions),
    ...section('Expectations:', expectations),
    ...section('Left out:', gaps),
    '',
    `${counted(states, 'state')}, ${complete ? 'all that it can reach' : 'NOT complete'}: ${sums.join(', ')}.`,
  ];
}

function bodyOf(report: RehearsalReport): string[] {
  if ('timeline' in report) return rehearsalLines(report);
  if ('runs' in report) return statisticsLines(report);
  return 'states' in report ? verificationLines(report) : explorationLines(report);
}

export function reportLines(report: RehearsalReport): string[] {
  const body = bodyOf(report);
  return [...preamble(report), ...body].filter((line, i, lines) => line !== '' || (i > 0 && lines[i - 1] !== ''));
}

/** A report as `missiontree rehearse` prints it. */
export function formatReport(report: RehearsalReport): string {
  return reportLines(report).join('\n');
}

/**
 * Throws, with the whole report in the message, if an expectation is broken. For any test runner.
 * It lets pass what is `untested`, and an exploration that is not `complete`. Of a verification, it lets
 * pass only what is proved.
 */
export function assertExpectations(report: RehearsalReport): void {
  if (report instanceof Promise) throw new TypeError('The report is a promise. Put "await" before the rehearsal.');
  const failed = report.verdicts.filter(({ outcome }) => outcome === 'broken' || outcome === 'undecided');
  if (failed.length === 0) return;
  const heading = failed.every(({ outcome }) => outcome === 'broken') ? 'Broken' : 'Not proved';
  throw new Error(`${heading}: ${failed.map(({ expectation }) => expectation).join('; ')}\n\n${formatReport(report)}`);
}
