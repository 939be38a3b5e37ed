import { AsyncFallback, Fallback } from './controls/fallback.js';
import { Finally } from './controls/finally.js';
import { IfThenElse } from './controls/if-then-else.js';
import { NonblockingSequence } from './controls/nonblocking-sequence.js';
import { Parallel } from './controls/parallel.js';
import { ParallelAll } from './controls/parallel-all.js';
import { PipelineSequence } from './controls/pipeline-sequence.js';
import { ReactiveFallback, ReactiveSequence } from './controls/reactive.js';
import { RecoveryNode } from './controls/recovery-node.js';
import { RoundRobin } from './controls/round-robin.js';
import { AsyncSequence, Sequence } from './controls/sequence.js';
import { SequenceStar, SequenceWithMemory } from './controls/sequence-with-memory.js';
import { switches } from './controls/switch.js';
import { TryCatch } from './controls/try-catch.js';
import { WhileDoElse } from './controls/while-do-else.js';
import { Delay } from './decorators/delay.js';
import { ForEach } from './decorators/for-each.js';
import { KeepRunningUntilFailure } from './decorators/keep-running-until-failure.js';
import { Lock } from './decorators/lock.js';
import { loops } from './decorators/loop.js';
import { Precondition } from './decorators/precondition.js';
import { Repeat } from './decorators/repeat.js';
import { RetryUntilSuccessful } from './decorators/retry-until-successful.js';
import { RunOnce } from './decorators/run-once.js';
import { SingleTrigger } from './decorators/single-trigger.js';
import { ForceFailure, ForceSuccess, Inverter } from './decorators/status-changers.js';
import { SubTree } from './decorators/sub-tree.js';
import { Timeout } from './decorators/timeout.js';
import { SkipUnlessUpdated, WaitValueUpdate } from './decorators/when-updated.js';
import { AlwaysFailure, AlwaysSuccess } from './leaves/constants.js';
import { Log } from './leaves/log.js';
import { Script, ScriptCondition } from './leaves/script.js';
import { SetBlackboard, UnsetBlackboard } from './leaves/set-blackboard.js';
import { Sleep } from './leaves/sleep.js';
import { WasEntryUpdated } from './leaves/was-entry-updated.js';
import { legacyNodes } from './legacy/index.js';
import type { NodeType } from './node-type.js';

/** The nodes that every executor knows. */
export const builtinNodes: readonly NodeType[] = [
  ...[Sequence, AsyncSequence, SequenceWithMemory, SequenceStar, ReactiveSequence],
  ...[Fallback, AsyncFallback, ReactiveFallback, Parallel, ParallelAll],
  ...[IfThenElse, WhileDoElse, ...switches, TryCatch, Finally],
  ...[PipelineSequence, NonblockingSequence, RecoveryNode, RoundRobin, SingleTrigger],
  ...[Inverter, ForceSuccess, ForceFailure, Repeat, RetryUntilSuccessful, KeepRunningUntilFailure, RunOnce],
  ...[ForEach, ...loops],
  ...[Timeout, Delay, Precondition, SkipUnlessUpdated, WaitValueUpdate, Lock, SubTree],
  ...[AlwaysSuccess, AlwaysFailure, Sleep, Log],
  ...[Script, ScriptCondition, SetBlackboard, UnsetBlackboard, WasEntryUpdated],
  ...legacyNodes,
];

const BUILTIN = new Set(builtinNodes);

/** The name of a built-in type, and undefined for any other, so that what is known of ours is not said of a namesake. */
export function builtinName(type: NodeType): string | undefined {
  return BUILTIN.has(type) ? type.type : undefined;
}
