import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';
import { isRecord } from '../json-port.js';
import { type AssistanceAnswer, type AssistanceLevel, RESUMES, type ResumeHint } from './request.js';

/** An answer that fits its request, with the index of its level. */
export interface SettledAnswer extends AssistanceAnswer {
  readonly level: number;
}

const ADVICE = `Answer ${RESUMES.join(', ')}; the name of a task may follow.`;

/** Reads an `AssistanceAnswer`, or text such as `again` or `restart fetch`. Throws an Error that says what to answer. */
export function parseAnswer(given: unknown): AssistanceAnswer {
  const fields = typeof given === 'string' ? fieldsOf(given) : given;
  if (!isRecord(fields)) throw new TypeError(`${showValue(given)} is no answer. ${ADVICE}`);
  const { resume, level, set, ...rest } = fields;
  const [extra] = Object.keys(rest);
  if (extra !== undefined) throw new TypeError(`An answer has resume, level and set, but no ${showValue(extra)}.`);
  if (!RESUMES.includes(resume as ResumeHint)) {
    throw new TypeError(`${showValue(resume)} is no way to go on.${didYouMean(String(resume), RESUMES, ADVICE)}`);
  }
  if (level !== undefined && typeof level !== 'string' && !Number.isInteger(level)) {
    throw new TypeError(`The level is ${showValue(level)}. Give the name of a task, or its index.`);
  }
  if (set !== undefined && !isRecord(set)) throw new TypeError('"set" must map keys to values.');
  return { resume: resume as ResumeHint, level: level as AssistanceAnswer['level'], ...(set && { set }) };
}

function fieldsOf(text: string): Record<string, unknown> {
  const [, resume, rest] = /^(give[ _]up|\S*)\s*(.*)$/is.exec(text.trim()) ?? [];
  const level = /^-?\d+$/.test(rest) ? Number(rest) : rest || undefined;
  return { resume: resume.toLowerCase().replace(/[ _]/, '-'), level };
}

/** Reads an answer, and throws an Error if it cannot be carried out in these tasks. */
export function readAnswer(given: unknown, levels: readonly AssistanceLevel[]): SettledAnswer {
  const answer = parseAnswer(given);
  const { resume, level = -1 } = answer;
  const names = levels.map(({ name }) => name);
  const index = typeof level === 'string' ? names.lastIndexOf(level) : level < 0 ? levels.length + level : level;
  if (!levels[index]) {
    const listed = names.map((name, at) => `${at} ${name}`).join(', ');
    throw new RangeError(`The failure is in no task ${showValue(level)}. Its tasks are: ${listed}.`);
  }
  if (resume === 'previous' && levels[index].step === 0) {
    throw new RangeError(`${names[index]} failed in its first step, so there is no previous one. Name an outer task.`);
  }
  return { ...answer, level: index };
}

/** Such as `restart fetch`. */
export function formatAnswer({ resume, level }: SettledAnswer, levels: readonly AssistanceLevel[]): string {
  return level === levels.length - 1 || resume === 'give-up' ? resume : `${resume} ${levels[level].name}`;
}
