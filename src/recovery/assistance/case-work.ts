import { InputError, messageOf } from '../../text/diagnostic.js';
import type { Child, DecoratorContext, NodeInfo } from '../../tree/context.js';
import { type Failure, failureAt } from '../../tree/failure.js';
import type { Port } from '../../tree/ports/port.js';
import type { Status } from '../../tree/status.js';
import type { Services } from '../services.js';
import { type Arbitrator, type Seat, type Turn, turnsOf } from './arbitrator.js';
import { makeRequest } from './make-request.js';
import { formatAnswer, readAnswer, type SettledAnswer } from './read-answer.js';
import type { AssistanceAttempt, AssistanceRequest } from './request.js';
import { DEFAULT_TIMEOUT_MS, type Strategy } from './strategies.js';
import { findBelow, originOf, resumeAlong, runningLeafOf, stillAhead, type Trail, trailTo } from './trail.js';
import { attachmentFor } from './turns.js';

/** A request that has no answer yet. Nodes are kept by their uids. */
interface OpenRequest {
  readonly request: AssistanceRequest;
  readonly failure: Failure;
  readonly trail: readonly number[];
  readonly origin: number;
  /** The name of the monitor's fault, if it is about one. */
  readonly fault?: string;
  readonly rule: number;
  current?: Seat & { readonly strategy: string; readonly deadline: number };
}

export interface AssistedState {
  /** By the uid of a step: the turns since it last succeeded or was passed over. */
  readonly turns: Record<number, Turn[]>;
  /** The nodes that were told where to go on, until they have been reached. */
  told: readonly number[];
  open?: OpenRequest;
}

export type AssistedPorts = {
  readonly rule: Port<string, 'input', true>;
  readonly max_rounds: Port<number, 'input', false>;
};

const uidsOf = (trail: Trail): number[] => trail.map(({ uid }) => uid);
const attemptOf = ({ strategy, answer, problem }: Turn): AssistanceAttempt => ({ strategy, answer, problem });

/** The work of one `Assisted` node: it runs the child, opens a request, hands out turns and carries out the answer. */
export class CaseWork {
  private stopWatching: (() => void) | undefined;
  private stopListening: (() => void) | undefined;

  constructor(
    private readonly node: DecoratorContext<AssistedPorts, AssistedState>,
    private readonly services: Services,
    private readonly arbitrator: Arbitrator,
  ) {}

  tick(): Status {
    this.stopListening ??= this.services.faults.listen(this.node.wake);
    const status = this.node.state.open ? this.workOnRequest() : this.runChild();
    if (status !== 'RUNNING') this.forget();
    return status;
  }

  /** Called at its end and on a halt. */
  forget(): void {
    const { node } = this;
    if (node.state.open) this.note('withdrawn');
    this.endTurn();
    node.haltChildren();
    stillAhead(this.nodesOf(node.state.told), node);
    Object.assign(node.state, { turns: {}, told: [], open: undefined });
    this.stopListening?.();
    this.stopWatching?.();
    this.stopListening = this.stopWatching = undefined;
  }

  private get open(): OpenRequest {
    return this.node.state.open as OpenRequest;
  }

  private get step(): number {
    return this.open.trail[this.open.trail.length - 1];
  }

  private runChild(): Status {
    const { node } = this;
    const { child, state } = node;
    if (this.interruptForFault()) return this.workOnRequest();
    this.watchForSuccess();
    const status = child.tick();
    const failure = status === 'FAILURE' ? child.failure : undefined;
    if (state.told.length > 0) state.told = uidsOf(stillAhead(this.nodesOf(state.told), node));
    if (failure) {
      const origin = originOf(child, failure);
      child.halt();
      this.raise(failure, origin, trailTo(origin, child));
    } else if (status !== 'RUNNING' || !this.interruptForFault()) {
      return status;
    }
    return this.workOnRequest();
  }

  /** A step that succeeds starts with a clean record, so that a long mission does not use up its turns. */
  private watchForSuccess(): void {
    const { state, node } = this.node;
    if (this.stopWatching || Object.keys(state.turns).length === 0) return;
    const mission = this.services.missionOf(node);
    const listener = (event: { node: NodeInfo; status: string }): void => {
      if (event.status === 'SUCCESS') delete state.turns[event.node.uid];
    };
    mission.on('transition', listener);
    this.stopWatching = () => mission.off('transition', listener);
  }

  /** Halts the child if a monitor's fault wants a request, unless an `Assisted` within it is there to take that. */
  private interruptForFault(): boolean {
    const { child, state } = this.node;
    if (!this.services.faults.wantingRequest()) return false;
    if (findBelow(child, ({ type, status }) => type === 'Assisted' && status === 'RUNNING')) return false;
    // A place that was given and not yet reached is where the work stands.
    const origin = this.nodesOf(state.told).at(-1) ?? runningLeafOf(child);
    child.halt();
    return this.raiseFault(origin, trailTo(origin, child));
  }

  private raiseFault(origin: NodeInfo, trail: Trail): boolean {
    const fault = this.services.faults.wantingRequest();
    if (fault) this.raise(failureAt(origin, fault.name, fault.message), origin, trail, fault.name);
    return fault !== undefined;
  }

  private reopenForFault(): boolean {
    const { origin, trail } = this.open;
    const nodes = this.nodesOf(trail);
    const step = nodes[nodes.length - 1];
    return this.raiseFault(findBelow(step, ({ uid }) => uid === origin) ?? step, nodes);
  }

  private raise(failure: Failure, origin: NodeInfo, trail: Trail, fault?: string): void {
    const { state, inputs } = this.node;
    const attempts = (state.turns[trail[trail.length - 1].uid] ?? []).map(attemptOf);
    const request = { ...makeRequest(failure, origin, trail, this.services), attempts };
    const fitting = this.arbitrator.ruleFor(request, inputs.rule);
    // What an inner Assisted has given up on does not go through the same rule again.
    const rule = rulesTriedOn(failure).includes(fitting) ? -1 : fitting;
    const kept = { ...failure, details: failure.details && request.details, error: undefined };
    state.open = { request, failure: kept, trail: uidsOf(trail), origin: origin.uid, fault, rule };
    this.note('raised', failure.message);
  }

  private workOnRequest(): Status {
    const { node, services } = this;
    const { fault } = this.open;
    if (services.faults.wantingRequest() && !services.faults.active.some(({ name }) => name === fault)) {
      this.note('withdrawn');
      this.endTurn();
      this.reopenForFault();
    }
    for (;;) {
      if (!this.open.current) {
        const refusal = this.beginTurn();
        if (refusal) return this.giveUp(refusal);
      }
      const { current } = this.open;
      if (!current) continue;
      const helper = node.children[1];
      const status = helper.tick();
      if (status === 'RUNNING' && node.now < current.deadline) return node.wakeAt(current.deadline);
      const outcome = this.outcomeOf(helper, status);
      this.endTurn();
      this.record(current, outcome);
      if (outcome.answer) return this.carryOut(outcome.answer);
    }
  }

  /** Gives the reason if no strategy can have a turn. One whose tree cannot be built has had its turn. */
  private beginTurn(): string | undefined {
    const { node, open, arbitrator } = this;
    const turns = node.state.turns[this.step] ?? [];
    const rounds = turns.filter(({ answer }) => answer).length;
    if (rounds >= node.inputs.max_rounds) return `It has failed again after each of ${rounds} rounds.`;
    const seat = arbitrator.next(open.rule, open.request.id, turns);
    if (!seat) return open.rule < 0 ? 'No rule is for it.' : 'No strategy is left.';
    const strategy = arbitrator.strategyAt(seat) as Strategy;
    const request = { ...open.request, attempts: turns.map(attemptOf) };
    const current = {
      ...seat,
      strategy: strategy.name,
      deadline: node.now + (strategy.timeoutMs ?? DEFAULT_TIMEOUT_MS),
    };
    try {
      node.attach(attachmentFor(strategy, { ...seat, request, turn: turnsOf(seat, turns).length }, node.node));
      open.current = current;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.record(current, { problem: error.message });
    }
    return undefined;
  }

  private outcomeOf(helper: Child, status: Status): { answer?: SettledAnswer; problem?: string } {
    if (status === 'RUNNING') return { problem: 'Its time ran out.' };
    if (status === 'FAILURE') return { problem: helper.failure?.message };
    const given = helper.blackboard.get('resume');
    try {
      return given === undefined || given === null ? {} : { answer: readAnswer(given, this.open.request.levels) };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

  private endTurn(): void {
    const { node } = this;
    if (node.children.length > 1) node.detach(node.children[1]);
    if (node.state.open) node.state.open.current = undefined;
  }

  private record(
    by: Seat & { strategy: string },
    { answer, problem }: { answer?: SettledAnswer; problem?: string },
  ): void {
    const { rule, index, strategy } = by;
    const { id: requestId, levels } = this.open.request;
    const { turns } = this.node.state;
    turns[this.step] = [...(turns[this.step] ?? []), { rule, index, strategy, requestId, answer, problem }];
    const said = answer ? formatAnswer(answer, levels) : (problem ?? 'It has no answer.');
    this.note(answer ? 'answered' : 'passed', `${strategy}: ${said}`);
    this.node.log(problem ? 'warning' : 'info', `Help for ${this.open.request.node.path} from ${strategy}: ${said}`);
  }

  private carryOut(answer: SettledAnswer): Status {
    const { node } = this;
    const { state } = node;
    if (answer.resume === 'give-up') return this.giveUp('The answer was to give up.');
    // Nothing goes on under a fault that still stands.
    if (this.reopenForFault()) return node.wakeSoon();
    const { trail } = this.open;
    if (answer.resume === 'next') delete state.turns[this.step];
    state.open = undefined;
    state.told = trail;
    return resumeAlong(this.nodesOf(trail), answer, node) ? node.wakeSoon() : 'SUCCESS';
  }

  private giveUp(why: string): 'FAILURE' {
    const { failure, rule } = this.open;
    this.note('abandoned', why);
    this.node.state.open = undefined;
    // An error that was mended, or a recovery's own, must not outweigh a condition's "no" as the reason.
    this.node.fail('failed', why);
    if (rule < 0) return this.node.failWith(failure);
    const assistance = { outcome: why, rules: [...rulesTriedOn(failure), rule] };
    return this.node.failWith({ ...failure, details: { ...failure.details, assistance } });
  }

  private note(event: string, message?: string): void {
    const { node, missionId, code } = this.open.request;
    this.services.trace.add({ kind: 'request', name: node.path, event, missionId, code, message });
  }

  private nodesOf(uids: readonly number[]): Trail {
    let above = this.node.node;
    return uids.map((uid) => {
      above = above.children.find((child) => child.uid === uid) as NodeInfo;
      return above;
    });
  }
}

function rulesTriedOn({ details }: Failure): readonly number[] {
  return (details?.assistance as { rules?: number[] } | undefined)?.rules ?? [];
}
