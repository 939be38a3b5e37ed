export { builtInPlanner } from './built-in-planner.js';
export type { ActionBody, Performer } from './execution/bodies.js';
export { type FormatPlanTreeOptions, formatPlanTree } from './execution/plan-tree.js';
export { orderedSubGoals } from './execution/timeline.js';
export type { Knowledge, KnowledgeBase, KnowledgeChange } from './knowledge/knowledge-base.js';
export {
  type FastDownwardOptions,
  fastDownward,
  type OutsidePlannerOptions,
  outsidePlanner,
  type PopfOptions,
  popf,
} from './outside/outside-planner.js';
export { formatDomain, formatProblem } from './pddl/format.js';
export { formatPlan } from './pddl/format-plan.js';
export type { Domain, Plan, PlanStep, Problem } from './pddl/model.js';
export { parseDomain } from './pddl/parse-domain.js';
export { parsePlan } from './pddl/parse-plan.js';
export { parseProblem } from './pddl/parse-problem.js';
export { readPddl } from './pddl/read-files.js';
export type { ParsePddlOptions, ReadPddlOptions } from './pddl/reading.js';
export type {
  NoPlanExists,
  PlanFound,
  Planner,
  PlannerGaveUp,
  PlanOptions,
  PlanProgress,
  PlanResult,
} from './planner.js';
export { type Planning, type PlanningAction, type PlanningOptions, planning } from './plugin.js';
export type { BuiltInPlannerOptions } from './solver.js';
export type { InvalidPlan, PlanDefect, PlanVerdict, ValidPlan } from './validation/defect.js';
export { validatePlan } from './validation/validate-plan.js';
