// Checks of what a program passes in. They name the mistake at the call, before it shows as something else.
import type { Domain, Plan, PlanStep, Problem } from './pddl/model.js';
import type { PlanOptions } from './planner.js';

/** Throws a `TypeError` unless the value is a domain, or a problem. */
export function checkModel(value: Domain | Problem, kind: 'domain' | 'problem'): void {
  if (value?.kind === kind) return;
  const parser = kind === 'domain' ? 'parseDomain' : 'parseProblem';
  const given = value instanceof Promise ? 'a promise' : value?.kind ? `a ${value.kind}` : typeof value;
  throw new TypeError(`The ${kind} must come from ${parser}(text) or await readPddl(...), but it is ${given}.`);
}

export function checkTask(domain: Domain, problem: Problem): void {
  checkModel(domain, 'domain');
  checkModel(problem, 'problem');
}

export function checkLimits({ timeLimitMs, maxMegabytes, maxExpansions }: PlanOptions): void {
  for (const [name, limit] of Object.entries({ timeLimitMs, maxMegabytes, maxExpansions })) {
    if (limit === undefined || (typeof limit === 'number' && limit > 0)) continue;
    throw new RangeError(`${name} is ${JSON.stringify(String(limit))}. Give a number above 0, or leave it out.`);
  }
}

export function isStep(value: unknown): value is PlanStep {
  const { action, args, time = 0, duration = 0 } = (value ?? {}) as Partial<PlanStep>;
  const hasNames = Array.isArray(args) && [action, ...args].every((name) => typeof name === 'string');
  return hasNames && Number.isFinite(time) && Number.isFinite(duration);
}

/** A plan that anyone may have made, with its names in lower case. Throws a `TypeError` if it is no plan. */
export function normalPlan(plan: Plan): Plan {
  if (!Array.isArray(plan) || !plan.every(isStep)) {
    throw new TypeError("A plan is a list of steps such as { action: 'go', args: ['r1'] }. For text, use parsePlan.");
  }
  const lower = (name: string) => name.toLowerCase();
  return plan.map((step: PlanStep) => ({ ...step, action: lower(step.action), args: step.args.map(lower) }));
}
