export { type SchedulingOptions, scheduling } from './plugin.js';
export { checkRota } from './rotas/check-rota.js';
export { parseRota, readRota } from './rotas/read-rota.js';
export type { ChargerAssignment, Rota } from './rotas/rota.js';
export { RotaFollower, type RotaFollowerOptions } from './rotas/rota-follower.js';
export type { ScheduleLedger } from './schedules/ledger.js';
export type { MissionLibrary } from './schedules/mission-runner.js';
export {
  libraryRunner,
  type MissionRunner,
} from './schedules/mission-runner.js';
export type { Schedule, ScheduleRun, ScheduleSettings, ScheduleTrigger } from './schedules/schedule.js';
export type { SchedulerEvents } from './schedules/schedule-book.js';
export { type NextSchedule, type ScheduleRunHandle, Scheduler, type SchedulerOptions } from './schedules/scheduler.js';
export type { ScheduleChange, ScheduleStorage, StoredSchedule } from './schedules/storage.js';
export { checkWorkflow } from './workflows/check-workflow.js';
export { type DrawWorkflowPlanOptions, drawWorkflowPlan } from './workflows/draw-plan.js';
export type { PlannedMove, PlannedTask, WorkflowPlan } from './workflows/plan.js';
export { type PlanWorkflowOptions, type PlanWorkflowResult, planWorkflow } from './workflows/plan-workflow.js';
export type { WorkflowObjective } from './workflows/problem.js';
export { parseWorkflow, readWorkflow } from './workflows/read-workflow.js';
export type { BrokenWait, WorkflowReport } from './workflows/run/progress.js';
export { checkWorkflowTrees } from './workflows/task-trees.js';
export type { Workflow } from './workflows/workflow.js';
