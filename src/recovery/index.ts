export type { Inbox, InboxEvents, InboxItem } from './asking/inbox.js';
export type { RequestFilter, Rule } from './assistance/arbitrator.js';
export type { Answer, AssistanceRequest, Attempt, Level, Resume } from './assistance/request.js';
export {
  type AskPersonOptions,
  answerWith,
  askPerson,
  type RecoveryTreeOptions,
  type RetryOptions,
  recoveryTree,
  retry,
  type Strategy,
  type StrategyContext,
} from './assistance/strategies.js';
export { Database, type DatabaseContent } from './database.js';
export type { Beliefs } from './monitor/beliefs.js';
export type { Fault, FaultResponse, Faults } from './monitor/faults.js';
export {
  type HeartbeatOptions,
  heartbeatMonitor,
  type ThresholdOptions,
  thresholdMonitor,
} from './monitor/monitors.js';
export type { Trace, TraceEntry, TraceQuery } from './monitor/trace.js';
export type { Evaluation, PlanLoopOptions, PlanningContext, PlanningState } from './plan-loop/options.js';
export type { PlannedStep, StepReport } from './plan-loop/plan.js';
export { planLoop } from './plan-loop/plan-loop.js';
export { type Recovery, type RecoveryOptions, recovery, recoveryOf } from './plugin.js';
export { parseDatabase } from './read-database.js';
export { parseTasks, type TaskOptions } from './tasks/parse-tasks.js';
