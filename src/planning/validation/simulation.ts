import { type Change, type Condition, type Expression, isAlways, type TimedEffect } from '../pddl/model.js';
import type { PlanDefect } from './defect.js';
import { atomText } from './fact-index.js';
import { culpritOf, fluentsIn, numberText, valuesText, visitLeaves } from './formula-parts.js';
import { defectIn, type Happening, type PlanEvent, type Step } from './happenings.js';
import { Interference, type Use } from './interference.js';
import { type Flow, Stretch } from './stretch.js';
import { ARITHMETIC, argumentsOf, type Scope, TOLERANCE, textOf, type World } from './world.js';

type StepEvent = Extract<PlanEvent, { step: Step }>;

/** An effect of a running action whose conditions have held so far. */
interface Pending {
  readonly effect: TimedEffect;
  readonly scope: Scope;
}

const USE_OF: Record<Change['kind'], Use> = {
  add: 'adds',
  delete: 'deletes',
  increase: 'increases or decreases',
  decrease: 'increases or decreases',
  assign: 'sets',
  'scale-up': 'sets',
  'scale-down': 'sets',
};

/** Carries out a plan's happenings on a world, one by one. Throws `DefectFound` at the first that goes wrong. */
export class Simulation {
  readonly #running = new Map<Step, Pending[]>();
  /** The changes of the current happening. All are computed from the state before it. */
  #changes: { event: PlanEvent; kind: Change['kind']; name: string; args: readonly string[]; amount: number }[] = [];
  #interference?: Interference;

  constructor(
    private readonly world: World,
    private readonly timed: boolean,
  ) {}

  carryOut(happening: Happening): void {
    const { time, events } = happening;
    this.#passTime(happening);
    for (const event of events) if (event.step) this.#checkConditions(event);
    this.#changes = [];
    this.#interference = events.length > 1 ? new Interference(time) : undefined;
    for (const event of events) {
      if (event.step) this.#collectChanges(event);
      else {
        const { name, args, holds, value } = event.fact;
        const kind = value !== undefined ? 'assign' : holds ? 'add' : 'delete';
        this.#changes.push({ event, kind, name, args, amount: value ?? 0 });
      }
    }
    for (const { event, kind, name, args } of this.#changes) {
      this.#interference?.record(event, USE_OF[kind], atomText(name, args));
    }
    this.#applyChanges();
  }

  #passTime({ time, events }: Happening): void {
    const flows: Flow[] = [];
    for (const [step, pending] of this.#running) {
      for (const { effect, scope } of pending) {
        if (effect.time !== 'continuous') continue;
        for (const change of effect.changes) {
          if (!('value' in change)) continue;
          this.#amountOf(step, change, scope);
          const sign = change.kind === 'decrease' ? -1 : 1;
          flows.push({ fluent: textOf(change, scope), sign, rate: change.value, scope, position: change.position });
        }
      }
    }
    const stretch = new Stretch(this.world, time, flows);
    const ending = new Set(events.map(({ step }) => step));
    for (const [step, pending] of this.#running) {
      if (step.schema.kind !== 'durative') continue;
      const closed = !ending.has(step);
      const breach = stretch.breachOf(step.schema.condition.overAll, step.scope, closed);
      if (breach) {
        const { fact, detail, time: since } = breach;
        const text = `needs ${fact} over all its duration, and it is false after ${numberText(since)}${detail}.`;
        throw defectIn(step, breach.continuous ? 'continuous' : 'over-all', text, { fact, time: since });
      }
      const holds = ({ effect, scope }: Pending) => !stretch.breachOf(effect.condition.overAll, scope, closed);
      if (!pending.every(({ effect }) => isAlways(effect.condition.overAll))) {
        this.#running.set(step, pending.filter(holds));
      }
    }
    stretch.moveTo(time);
  }

  #checkConditions(event: StepEvent): void {
    const { step, kind } = event;
    const { schema, scope } = step;
    const time = this.timed ? event.time : undefined;
    const culprit = culpritOf(this.world, conditionOf(event), scope);
    if (culprit) {
      const { fact, detail } = culprit;
      const when = time === undefined ? '' : ` at its ${kind} (${numberText(time)})`;
      const defect: PlanDefect = detail ? 'numeric' : 'precondition';
      throw defectIn(step, defect, `needs ${fact}${when}, which is false${detail}.`, { fact, time });
    }
    if (schema.kind === 'instant') return;
    const duration = scope.duration ?? 0;
    for (const { comparator, value, time: end } of schema.duration) {
      if (end !== kind) continue;
      const bound = this.#valueOf(step, value, scope, 'its duration');
      const miss = { '=': Math.abs(duration - bound), '<=': duration - bound, '>=': bound - duration }[comparator];
      if (comparator === '=' ? miss < TOLERANCE : miss <= TOLERANCE) continue;
      const demand = `${{ '=': '', '<=': 'at most ', '>=': 'at least ' }[comparator]}${numberText(bound)}`;
      throw defectIn(step, 'duration', `lasts ${numberText(duration)}, and must last ${demand}.`, { time });
    }
  }

  #collectChanges(event: StepEvent): void {
    const { step } = event;
    const { schema } = step;
    this.#noteReads(event, conditionOf(event), step.scope);
    if (schema.kind === 'instant') {
      for (const { variables, condition, changes } of schema.effects) {
        this.world.some(variables, step.scope, condition, true, (scope) => {
          if (this.#fires(event, condition, scope)) this.#collect(event, changes, scope);
          return false;
        });
      }
    } else if (event.kind === 'start') {
      const pending: Pending[] = [];
      for (const effect of schema.effects) {
        this.world.some(effect.variables, step.scope, effect.condition.start, true, (scope) => {
          if (!this.#fires(event, effect.condition.start, scope)) return false;
          if (effect.time === 'start') this.#collect(event, effect.changes, scope);
          else pending.push({ effect, scope: { ...scope, binding: new Map(scope.binding) } });
          return false;
        });
      }
      this.#running.set(step, pending);
    } else {
      for (const { effect, scope } of this.#running.get(step) ?? []) {
        if (effect.time !== 'end' || !this.#fires(event, effect.condition.end, scope)) continue;
        this.#collect(event, effect.changes, scope);
      }
      this.#running.delete(step);
    }
  }

  #fires(event: StepEvent, condition: Condition, scope: Scope): boolean {
    if (!this.world.holds(condition, scope)) return false;
    this.#noteReads(event, condition, scope);
    return true;
  }

  #collect(event: StepEvent, changes: readonly Change[], scope: Scope): void {
    for (const change of changes) {
      let amount = 0;
      if ('value' in change) {
        amount = this.#amountOf(event.step, change, scope);
        this.#noteFluents(event, change.value, scope);
      }
      this.#changes.push({ event, kind: change.kind, name: change.name, args: argumentsOf(change, scope), amount });
    }
  }

  /** The operand of a change, once it is known that the result is a number. */
  #amountOf(step: Step, change: Extract<Change, { value: Expression }>, scope: Scope): number {
    const fluent: Expression = { kind: 'fluent', name: change.name, args: change.args };
    const what = textOf(change, scope);
    if (change.kind === 'scale-down') this.#valueOf(step, { kind: '/', operands: [fluent, change.value] }, scope, what);
    else if (change.kind !== 'assign') this.#valueOf(step, fluent, scope, what);
    return this.#valueOf(step, change.value, scope, what);
  }

  #valueOf(step: Step, expression: Expression, scope: Scope, what: string): number {
    const value = this.world.value(expression, scope);
    if (!Number.isNaN(value)) return value;
    const fact = fluentsIn(expression, scope).find((text) => !this.world.fluents.has(text));
    const cause = fact
      ? `${fact} has no value`
      : `it divides by zero, as ${valuesText(this.world, [expression], scope)}`;
    throw defectIn(step, 'numeric', `cannot compute ${what}: ${cause}.`, { fact });
  }

  #noteReads(event: StepEvent, condition: Condition, scope: Scope): void {
    if (!this.#interference) return;
    visitLeaves(this.world, condition, scope, (leaf, inner) => {
      if (leaf.kind === 'fact') this.#interference?.record(event, 'needs', textOf(leaf, inner));
      else for (const side of [leaf.left, leaf.right]) this.#noteFluents(event, side, inner);
    });
  }

  #noteFluents(event: StepEvent, expression: Expression, scope: Scope): void {
    if (!this.#interference) return;
    for (const fluent of fluentsIn(expression, scope)) this.#interference.record(event, 'needs', fluent);
  }

  /** Deletions come first, so a fact that one action both deletes and adds stays true. */
  #applyChanges(): void {
    const { world } = this;
    for (const { kind, name, args } of this.#changes) if (kind === 'delete') world.setFact(name, args, false);
    for (const { kind, name, args, amount } of this.#changes) {
      if (kind === 'add') world.setFact(name, args, true);
      if (kind === 'add' || kind === 'delete') continue;
      const fluent = atomText(name, args);
      world.setFluent(fluent, ARITHMETIC[kind](world.fluents.get(fluent) ?? Number.NaN, amount));
    }
  }
}

function conditionOf({ step: { schema }, kind }: StepEvent): Condition {
  return schema.kind === 'instant' ? schema.precondition : schema.condition[kind];
}
