import { XMLBuilder } from 'fast-xml-parser';
import type { RehearsalReport } from '../../rehearsal/report/report.js';
import type { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import { type Diagnostic, errorAt, formatDiagnostic, type Place } from '../../text/diagnostic.js';
import { parseYaml } from '../../text/parse-yaml.js';
import { githubAnnotation } from '../views/diagnostic-report.js';

/** One thing that a case was to show. */
export interface Check {
  readonly name: string;
  /** Why it failed. */
  readonly failure?: string;
  readonly details?: string;
  readonly isSkipped?: boolean;
}

/** What became of one mission with one scenario. */
export interface CaseResult {
  /** The path of its scenario, or else of its mission. */
  readonly name: string;
  readonly mission?: string;
  readonly scenario?: ScenarioFile;
  readonly status: number;
  readonly seconds: number;
  readonly checks: readonly Check[];
  readonly report?: RehearsalReport;
  /** Why it could not be run. */
  readonly errors?: readonly Diagnostic[];
}

/** One for each expectation, in their order. */
export function checksOf({ verdicts }: RehearsalReport): Check[] {
  return verdicts.map((verdict) => {
    const { expectation: name, outcome, message = '' } = verdict;
    if (outcome !== 'broken' && outcome !== 'undecided') return { name, isSkipped: outcome === 'untested' };
    const details = 'counterexample' in verdict ? verdict.counterexample?.scenario : undefined;
    return { name, failure: `${outcome}: ${message}`, details };
  });
}

/** An expectation is put on its line of the scenario. */
export function annotationsOf({ name, scenario, checks, errors = [] }: CaseResult): string[] {
  const yaml = scenario && errors.length === 0 ? parseYaml(scenario.text, scenario.file) : undefined;
  const written = [(yaml?.data as { expect?: unknown } | null)?.expect ?? []].flat().length;
  const placeOf = (index: number): Place =>
    yaml && index < written ? yaml.positionOf(['expect', index]) : { file: name };
  const failed = checks.flatMap(({ name, failure, details }, index) =>
    failure ? [errorAt(placeOf(index), 'expectation', [name, failure, details].filter(Boolean).join('\n'))] : [],
  );
  return [...errors, ...failed].map(githubAnnotation);
}

/** XML cannot hold most control characters, however they are escaped. */
const legal = (text: string): string => text.replace(/[^\P{Cc}\n\t]|[\p{Cs}\uFFFE\uFFFF]/gu, ' ');

export function formatJunit(results: readonly CaseResult[]): string {
  const testsuite = results.map(({ name, seconds, checks, errors = [] }) => {
    const about = (title: string) => ({ $classname: legal(name), $name: legal(title) });
    const testcase = [
      ...errors.map((error) => ({ ...about(error.code), error: { $message: legal(formatDiagnostic(error)) } })),
      ...checks.map(({ name, failure, details = '', isSkipped }) => ({
        ...about(name),
        failure: failure && { $message: legal(failure), '#text': legal(details) },
        skipped: isSkipped ? { $message: 'Its occasion never came.' } : undefined,
      })),
    ];
    return {
      ...{ $name: legal(name), $tests: testcase.length, $errors: errors.length, $time: seconds.toFixed(3) },
      $failures: checks.filter(({ failure }) => failure).length,
      $skipped: checks.filter(({ isSkipped }) => isSkipped).length,
      testcase,
    };
  });
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '$',
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build({ testsuites: { testsuite } })}`;
}
