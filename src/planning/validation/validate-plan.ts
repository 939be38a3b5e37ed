import { InputError } from '../../text/diagnostic.js';
import { checkTask, normalPlan } from '../arguments.js';
import type { Domain, Plan, Problem } from '../pddl/model.js';
import { DefectFound, type PlanVerdict } from './defect.js';
import { culpritOf, valuesText } from './formula-parts.js';
import { happeningsOf } from './happenings.js';
import { Simulation } from './simulation.js';
import { NO_SCOPE, World } from './world.js';

/**
 * Checks a classical or temporal plan by carrying it out, with VAL's meaning and a tolerance of 0.001.
 * Gives its cost, or the first step and fact that fail. Throws `InputError` for change that is not linear in time.
 */
export function validatePlan(domain: Domain, problem: Problem, plan: Plan): PlanVerdict {
  checkTask(domain, problem);
  try {
    return carryOut(domain, problem, normalPlan(plan));
  } catch (error) {
    if (error instanceof DefectFound) return error.verdict;
    throw error;
  }
}

/** The plan with its names in lower case. Throws an `InputError` at its first defect. */
export function validPlan(domain: Domain, problem: Problem, plan: Plan): Plan {
  const verdict = validatePlan(domain, problem, plan);
  if (verdict.valid) return normalPlan(plan);
  const position = verdict.step === undefined ? undefined : plan[verdict.step - 1].position;
  throw InputError.at(position ?? { file: 'plan' }, 'invalid-plan', verdict.message);
}

function carryOut(domain: Domain, problem: Problem, plan: Plan): PlanVerdict {
  const world = new World(domain, problem);
  const happenings = happeningsOf(domain, problem, plan, world);
  const temporal = problem.timedFacts.length > 0 || domain.actions.some(({ kind }) => kind === 'durative');
  const simulation = new Simulation(world, temporal);
  const length = happenings.findLastIndex(({ events }) => events.some(({ step }) => step)) + 1;

  for (const happening of happenings.slice(0, length)) simulation.carryOut(happening);
  const makespan = temporal ? tidy(world.time) : undefined;
  world.time = makespan ?? plan.length;
  const cost = problem.metric ? world.value(problem.metric.expression, NO_SCOPE) : world.time;

  // As in VAL, the goal must outlast the timed initial literals that follow the plan.
  for (const happening of happenings.slice(length)) simulation.carryOut(happening);
  const culprit = culpritOf(world, problem.goal, NO_SCOPE);
  if (culprit) {
    const { fact, detail } = culprit;
    const when = length < happenings.length ? 'after the last timed initial literal' : 'at the end of the plan';
    return { valid: false, defect: 'goal', message: `The goal ${fact} is false ${when}${detail}.`, fact };
  }
  if (problem.metric && Number.isNaN(cost)) {
    const values = valuesText(world, [problem.metric.expression], NO_SCOPE);
    return { valid: false, defect: 'numeric', message: `The metric cannot be computed: ${values}.` };
  }
  return makespan === undefined ? { valid: true, cost: tidy(cost) } : { valid: true, cost: tidy(cost), makespan };
}

/** Drops the noise that sums of decimal fractions leave. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}
