export type { Inbox, InboxEvents } from './asking/inbox.js';
export type { InboxItem } from './asking/inbox-item.js';
export type { AssistanceRule, RequestFilter } from './assistance/arbitrator.js';
export type {
  AssistanceAnswer,
  AssistanceAttempt,
  AssistanceLevel,
  AssistanceRequest,
  ResumeHint,
} from './assistance/request.js';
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
export { type DatabaseContent, PoseDatabase } from './database.js';
export type { Beliefs } from './monitor/beliefs.js';
export type { Fault, FaultResponse, Faults } from './monitor/faults.js';
export {
  type HeartbeatMonitorOptions,
  heartbeatMonitor,
  type ThresholdMonitorOptions,
  thresholdMonitor,
} from './monitor/monitors.js';
export type { ExecutionTrace, TraceEntry, TraceQuery } from './monitor/trace.js';
export { parseDatabase } from './parse-database.js';
export type { PlanLoopContext, PlanLoopEvaluation, PlanLoopOptions, PlanLoopState } from './plan-loop/options.js';
export type { WorkerStep, WorkerStepReport } from './plan-loop/plan.js';
export { planLoop } from './plan-loop/plan-loop.js';
export { type Recovery, type RecoveryOptions, recovery, recoveryOf } from './plugin.js';
export { type ParseTasksOptions, parseTasks } from './tasks/parse-tasks.js';
