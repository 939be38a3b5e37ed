export type { Pose, Quaternion, Vector3 } from './geometry/pose.js';
export { type BehaviorTreeActionSpec, behaviorTreeAction } from './mission/behaviortree-action.js';
export { type CheckMissionOptions, checkMission } from './mission/check-mission.js';
export type { CommandService, QueuedTask } from './mission/commands/command-service.js';
export type { WhenBusy } from './mission/commands/executor-access.js';
export type { CommandState } from './mission/commands/job.js';
export {
  type Debugger,
  type DebuggerEvents,
  debugMission,
  type ForcedResult,
  type NodeReference,
} from './mission/debugger.js';
export type { ActionEvent, ProgressEvent, TransitionEvent } from './mission/events.js';
export type { ExecutorOptions, Plugin } from './mission/executor.js';
export { createExecutor, type Executor } from './mission/executor.js';
export type { ExecutorEvents } from './mission/executor-events.js';
export type { Journal, QueuedCommand } from './mission/journal.js';
export type { Lasting } from './mission/lasting.js';
export type { LogEvent, Mission, MissionEvents } from './mission/mission.js';
export type { Hold } from './mission/pauses.js';
export type { Vocabulary } from './mission/plugin.js';
export type { MissionResult, MissionStatus } from './mission/result.js';
export type { StartOptions } from './mission/start-options.js';
export type { Task, TaskCommand, TaskFeedback, TaskResult, TaskTransport } from './mission/task.js';
export { type StillRunning, TaskClient, type TaskClientEvents } from './mission/task-client.js';
export { type Diagnostic, formatDiagnostic, InputError, type SourcePosition } from './text/diagnostic.js';
export type { Blackboard } from './tree/blackboard.js';
export { Clock, type Timer } from './tree/clock.js';
export type {
  ActionContext,
  Attachment,
  Child,
  ControlContext,
  DecoratorContext,
  LogLevel,
  NodeContext,
  NodeInfo,
  TickContext,
} from './tree/context.js';
export { type ActionSpec, action } from './tree/define/async-action.js';
export { type ConditionSpec, condition } from './tree/define/condition.js';
export { type ControlSpec, control, type DecoratorSpec, decorator } from './tree/define/control.js';
export { type LeafSpec, leaf } from './tree/define/leaf.js';
export { type PolledActionSpec, polledAction } from './tree/define/polled-action.js';
export { type SyncActionSpec, syncAction } from './tree/define/sync-action.js';
export type {
  AttributeDefinition,
  BehaviorTreeDefinition,
  FormatVersion,
  ModelDefinition,
  ModelPortDefinition,
  NodeDefinition,
  NodeKind,
  PortDirection,
  TreeDefinition,
} from './tree/definition.js';
export { ActionError, type Failure, UnknownOutcomeError } from './tree/failure.js';
export type { Flow, NodeType } from './tree/node-type.js';
export {
  type Inputs,
  inout,
  input,
  type Outputs,
  output,
  type Port,
  type PortOptions,
  type Ports,
} from './tree/ports/port.js';
export { listOf, type PortType } from './tree/ports/port-type.js';
export type { LeftoverAction, MissionSnapshot } from './tree/snapshot/snapshot.js';
export type { NodeStatus, Status } from './tree/status.js';
export { SystemClock } from './tree/system-clock.js';
export { VirtualClock } from './tree/virtual-clock.js';
export { type BuildMissionOptions, buildMission, node } from './xml/build/build-mission.js';
export { type Key, key } from './xml/build/key.js';
export { formatMission } from './xml/format-mission.js';
export { type MigrateMissionOptions, type Migration, migrateMission } from './xml/migrate/migrate-mission.js';
export type { MissionFiles, MissionInclude } from './xml/mission-files.js';
export { type ParseMissionOptions, parseMission } from './xml/parse-mission.js';
