import { readText } from '../../platform/read-file.js';
import type { Domain, Plan, Problem } from './model.js';
import { parseDomain } from './parse-domain.js';
import { parsePlan } from './parse-plan.js';
import { parseProblem } from './parse-problem.js';
import type { ReadPddlOptions } from './reading.js';
import { MAX_PDDL_LENGTH } from './syntax.js';

const textOf = (file: string) => readText(file, { maxBytes: MAX_PDDL_LENGTH });

export async function readDomain(file: string, { onWarning }: ReadPddlOptions = {}): Promise<Domain> {
  return parseDomain(textOf(file), { file, onWarning });
}

/** Reads a domain and one of its problems. Rejects with an `InputError` that has every mistake of the first bad file. */
export async function readPddl(
  domainFile: string,
  problemFile: string,
  { onWarning }: ReadPddlOptions = {},
): Promise<{ domain: Domain; problem: Problem }> {
  const domain = await readDomain(domainFile, { onWarning });
  return { domain, problem: parseProblem(textOf(problemFile), domain, { file: problemFile, onWarning }) };
}

export async function readPlan(file: string): Promise<Plan> {
  return parsePlan(textOf(file), { file });
}
