import { mkdirSync } from 'node:fs';
import { join, parse, relative } from 'node:path';
import { writeOutput } from '../../platform/write-output.js';
import type { RehearsalProgress } from '../../rehearsal/options.js';
import { type RehearsalReport, reportLines } from '../../rehearsal/report/report.js';
import type { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import { counted } from '../../text/counted.js';
import { formatDiagnostic, InputError, messageOf } from '../../text/diagnostic.js';
import { ExitStatus } from '../exit-status.js';
import { isLive, printable, printJson, reserveStdout, showProgress } from '../terminal.js';
import { type Case, casesOf, isFolder, openCase } from './cases.js';
import type { RehearsingFlags } from './prepare.js';
import { annotationsOf, type CaseResult, type Check, checksOf, formatJunit } from './results.js';

/** How often progress is shown: on a terminal, and as plain lines. */
const PROGRESS_MS = { live: 100, plain: 10_000 };

/** What a command does with one mission and one scenario. */
export interface CaseRunner {
  run(
    file: string,
    scenario: ScenarioFile | undefined,
    hooks: { readonly signal: AbortSignal; onProgress(progress: RehearsalProgress): void },
  ): Promise<RehearsalReport>;
  progressText(progress: RehearsalProgress): string;
  /** What must hold besides the expectations. */
  checksOf?(report: RehearsalReport): Check[];
}

/** Runs a mission with a scenario, or a folder of scenarios, prints the reports, and sets the exit status. */
export async function runCases(argument: string, flags: RehearsingFlags, runner: CaseRunner): Promise<void> {
  if (flags.json) reserveStdout();
  const folder = [argument, flags.scenario].find(isFolder);
  const cases = casesOf(argument, flags.scenario);
  if (flags.save !== undefined) makeFolder(flags.save);
  const interruption = new AbortController();
  const { signal } = interruption;
  process.once('SIGINT', () => interruption.abort());

  const results: CaseResult[] = [];
  for (const each of cases) {
    if (signal.aborted) break;
    const result = await runCase(each, runner, signal);
    results.push(result);
    if (!flags.json) print(folder === undefined ? linesOf(result) : summaryOf(result));
    if (flags.github) print(annotationsOf(result));
    const own = folder === undefined ? undefined : parse(relative(folder, result.name));
    if (result.report && flags.save !== undefined)
      saveReplays(result.report, join(flags.save, own?.dir ?? '', own?.name ?? ''));
  }
  if (flags.junit !== undefined) writeOutput(flags.junit, formatJunit(results));
  // Among many, a mission that its scenario cancels is one that did not pass.
  const statuses = results.map(({ status }) =>
    folder !== undefined && status === ExitStatus.canceled ? ExitStatus.negative : status,
  );
  process.exitCode = signal.aborted ? ExitStatus.canceled : Math.max(...statuses);

  const [first] = results;
  if (folder === undefined && first.errors) throw new InputError(first.errors);
  if (folder === undefined && flags.json) printJson(first.report ?? { status: 'CANCELED', reason: 'interrupted' });
  if (folder === undefined) return;
  if (flags.json) printJson({ scenarios: results.map(jsonOf) });
  else print([`${results.filter(hasPassed).length} of ${counted(cases.length, 'scenario')} passed.`]);
}

async function runCase(each: Case, runner: CaseRunner, signal: AbortSignal): Promise<CaseResult> {
  const begunAt = performance.now();
  const name = each.scenario ?? each.mission ?? '';
  const ended = () => ({ name, seconds: (performance.now() - begunAt) / 1000 });
  try {
    const { file, scenario } = await openCase(each);
    const report = await runner.run(file, scenario, { signal, onProgress: progressLine(runner) });
    const checks = [...checksOf(report), ...(runner.checksOf?.(report) ?? [])];
    if (signal.aborted) checks.push(INTERRUPTED);
    return { ...ended(), mission: file, scenario, report, checks, status: statusOf(report, checks) };
  } catch (error) {
    if (error instanceof InputError)
      return { ...ended(), checks: [], errors: error.diagnostics, status: ExitStatus.unusable };
    if (error !== signal.reason) throw error;
    return { ...ended(), checks: [INTERRUPTED], status: ExitStatus.canceled };
  } finally {
    showProgress();
  }
}

const INTERRUPTED: Check = { name: 'it is run to its end', failure: 'It was interrupted.' };

/** A rehearsal without expectations ends as `run` would. */
function statusOf(report: RehearsalReport, checks: readonly Check[]): number {
  if (checks.every(({ failure }) => !failure)) return ExitStatus.success;
  const isCanceled = report.verdicts.length === 0 && 'status' in report && report.status === 'CANCELED';
  return isCanceled ? ExitStatus.canceled : ExitStatus.negative;
}

const hasPassed = ({ status }: CaseResult): boolean => status === ExitStatus.success;

const linesOf = ({ report }: CaseResult): string[] => (report ? reportLines(report) : []);

/** One line for a scenario that passes, and the whole report for one that does not. */
function summaryOf(result: CaseResult): string[] {
  if (hasPassed(result)) return [`passed  ${result.name}`];
  const lines = result.errors?.map(formatDiagnostic) ?? linesOf(result);
  return [`FAILED  ${result.name}`, ...lines.map((line) => line && `  ${line}`)];
}

function jsonOf(result: CaseResult): object {
  const { name: scenario, mission, report, errors: diagnostics } = result;
  return { scenario, mission, passed: hasPassed(result), report, diagnostics };
}

function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}

function progressLine({ progressText }: CaseRunner): (progress: RehearsalProgress) => void {
  let shownAt = performance.now();
  return (progress) => {
    if (performance.now() - shownAt < PROGRESS_MS[isLive() ? 'live' : 'plain']) return;
    shownAt = performance.now();
    (isLive() ? showProgress : console.error)(progressText(progress));
  };
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw InputError.at({ file: folder }, 'cannot-write', `This folder cannot be made: ${messageOf(error)}.`);
  }
}

function saveReplays(report: RehearsalReport, folder: string): void {
  const endless = 'endless' in report ? report.endless : [];
  for (const [kind, findings] of Object.entries({ expectation: report.verdicts, endless })) {
    for (const [index, finding] of findings.entries()) {
      if (!('counterexample' in finding && finding.counterexample)) continue;
      const path = join(folder, `${kind}-${index + 1}.yaml`);
      makeFolder(folder);
      writeOutput(path, finding.counterexample.scenario);
      console.error('%s', `Wrote ${path}.`);
    }
  }
}
