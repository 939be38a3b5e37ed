import { readText } from '../../platform/read-file.js';
import type { Domain, Plan, Problem } from './model.js';
import { readDomain } from './read-domain.js';
import { readPlan } from './read-plan.js';
import { readProblem } from './read-problem.js';
import type { ReadOptions } from './reading.js';
import { MAX_PDDL_LENGTH } from './syntax.js';

const textOf = (file: string) => readText(file, { maxBytes: MAX_PDDL_LENGTH });

export function loadDomain(file: string, onWarning?: ReadOptions['onWarning']): Domain {
  return readDomain(textOf(file), { file, onWarning });
}

/** Reads a domain and one of its problems from files. Throws an `InputError` with every mistake in the first bad one. */
export function loadPddl(
  domainFile: string,
  problemFile: string,
  onWarning?: ReadOptions['onWarning'],
): { domain: Domain; problem: Problem } {
  const domain = loadDomain(domainFile, onWarning);
  return { domain, problem: readProblem(textOf(problemFile), domain, { file: problemFile, onWarning }) };
}

export function loadPlan(file: string): Plan {
  return readPlan(textOf(file), { file });
}
