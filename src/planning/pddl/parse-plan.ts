import { InputError, type SourcePosition } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import type { Plan, PlanStep } from './model.js';
import type { ParsePddlOptions } from './reading.js';
import { checkText, isName } from './syntax.js';

const STEP = /\s*(?:([^\s:()]+)\s*:\s*)?\(([^()]*)\)(?:\s*\[([^\]]*)\]\)?)?/y;
const FAST_DOWNWARD_LOG = /^\[t=[\d.]+s, \d+ KB\]/;
const POPF_PLAN = /;;;; Solution Found|^; Plan found with metric/;

interface Line {
  readonly text: string;
  readonly position: SourcePosition;
}

/**
 * Reads a plan: steps as `(action args)` or `time: (action args) [duration]`, or all that Fast Downward or POPF
 * printed, of which the last plan counts. Names are left for the validator to check.
 */
export function parsePlan(text: string, { file = 'plan' }: ParsePddlOptions = {}): Plan {
  checkText(text, file);
  const lines = text.split(/\r\n?|\n/).map((text, i) => ({ text, position: { file, line: i + 1, column: 1 } }));
  const steps = planLines(lines, file).flatMap(readSteps);
  const untimed = steps.find(({ time }) => time === undefined);
  if (!untimed) return steps.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  if (steps.every(({ time, duration }) => time === undefined && duration === undefined)) return steps;
  throw InputError.at(
    untimed.position ?? { file },
    'syntax',
    'This step has no start time. Write it as "0.0: (action) [5]".',
  );
}

/** The lines that hold the plan, without a planner's log around them. */
function planLines(lines: Line[], file: string): Line[] {
  const popfStart = lines.findLastIndex(({ text }) => POPF_PLAN.test(text));
  if (popfStart >= 0) return lines.slice(popfStart + 1).filter(({ text }) => /^\s*[\d.]+:/.test(text));
  if (!lines.some(({ text }) => FAST_DOWNWARD_LOG.test(text))) return lines;
  const end = lines.findLastIndex(({ text }) => text.includes('] Plan length:'));
  if (end < 0) throw InputError.at({ file }, 'no-plan', 'This is a log of Fast Downward, and it has no plan in it.');
  const start = lines.findLastIndex(({ text }, i) => i < end && FAST_DOWNWARD_LOG.test(text)) + 1;
  return lines
    .slice(start, end)
    .map(({ text, position }) => ({ text: `(${text.replace(/\(\d+\)\s*$/, '')})`, position }));
}

function readSteps(line: Line): PlanStep[] {
  const text = line.text.split(';', 1)[0].trimEnd();
  const steps: PlanStep[] = [];
  for (let i = 0; i < text.length; i = STEP.lastIndex) {
    const position = { ...line.position, column: i + 1 };
    STEP.lastIndex = i;
    const [, time, call = '', duration] = STEP.exec(text) ?? [];
    const [action, ...args] = call.trim().toLowerCase().split(/\s+/);
    if (![action, ...args].every(isName)) {
      const found = text.slice(i, i + 60).trim();
      throw InputError.at(
        position,
        'syntax',
        `Expected a step such as (move r1 a b) or 0.0: (move r1 a b) [5], but found "${found}".`,
      );
    }
    steps.push({
      action,
      args,
      ...(time !== undefined && { time: readTime(time, position) }),
      ...(duration !== undefined && { duration: readTime(duration, position) }),
      position,
    });
  }
  return steps;
}

function readTime(text: string, position: SourcePosition): number {
  const time = parseNumber(text) ?? -1;
  if (time >= 0) return time;
  throw InputError.at(
    position,
    'syntax',
    `Expected a time of 0 or more, such as 1.5, but found "${text.slice(0, 60)}".`,
  );
}
