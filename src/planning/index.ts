export { loadPddl } from './pddl/load.js';
export type { Domain, Plan, PlanStep, Problem } from './pddl/model.js';
export { readDomain } from './pddl/read-domain.js';
export { readPlan } from './pddl/read-plan.js';
export { readProblem } from './pddl/read-problem.js';
export { writeDomain, writeProblem } from './pddl/write.js';
export { writePlan } from './pddl/write-plan.js';
export type { Planner, PlanOptions, PlanProgress, PlanResult } from './planner.js';
