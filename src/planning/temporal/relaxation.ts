// A task in which nothing is ever undone: propositions, and operators that need some and give others.
import type { Budget } from '../search/budget.js';
import { certainLiterals, fluentsOf } from './formula.js';
import { type Linear, linearize } from './linear.js';
import type { Move } from './moves.js';
import { durationRange, regress, type Shift, shiftsOf } from './numeric-effects.js';
import { Use } from './precedence.js';
import {
  type Action,
  type Bound,
  type Formula,
  isPositive,
  literalOf,
  opposite,
  type Snap,
  type Task,
  TRUE,
  type Variable,
  variableOf,
  type Window,
} from './task.js';
import { certainUses } from './uses.js';

/** A literal, or a number above all literals that stands for a bound, a choice, or the turn of a move. */
export type Proposition = number;

export interface Operator {
  /** None for an operator that only joins propositions. Conditional effects give a move further operators. */
  readonly move: Move | undefined;
  readonly needs: readonly Proposition[];
  /** What it gives when it starts, and when it has lasted. */
  readonly givesAtOnce: readonly Proposition[];
  readonly gives: readonly Proposition[];
  /** The numeric propositions that it brings nearer, each with the most that one application gains. */
  readonly gains: { readonly proposition: Proposition; readonly amount: number }[];
  readonly shifts: readonly Shift[];
  /** Four times a variable, plus the use that its start has for it. */
  readonly uses: readonly number[];
  readonly windows: readonly Window[];
  readonly shortest: number;
}

export interface NumericProposition extends Bound {
  readonly proposition: Proposition;
  readonly fluents: readonly Variable[];
  readonly linear: Linear | undefined;
}

const NOTHING = { move: undefined, givesAtOnce: [], gives: [], shifts: [], uses: [], windows: [], shortest: 0 };

export class Relaxation {
  readonly operators: Operator[] = [];
  readonly numeric: NumericProposition[] = [];
  /** By move: its main operator. */
  readonly operatorOf: number[] = [];
  /** By move: for an end or a timed literal, the proposition that its turn has come. */
  readonly turnOf: Proposition[] = [];
  readonly goal: readonly Proposition[];
  readonly goalParts: readonly (readonly Proposition[])[];
  propositions: number;
  readonly #numericByText = new Map<string, Proposition>();
  readonly #derived: ReadonlySet<Variable>;

  constructor(
    readonly task: Task,
    readonly moves: readonly Move[],
    budget: Budget,
  ) {
    this.propositions = 2 * task.initial.length;
    const rules = task.layers.flat();
    this.#derived = new Set(rules.map(({ variable }) => variable));
    for (const { variable, body } of rules)
      this.#add({ needs: this.#needsOf(body), gives: [literalOf(variable, true)] });
    for (const { id, kind } of moves) this.turnOf[id] = kind === 'end' || kind === 'timed' ? this.propositions++ : -1;
    for (const move of moves) {
      budget.check();
      if (move.kind !== 'timed') this.#addAction(move);
      else {
        const list = task.timedLiterals[move.list];
        const next = move.index + 1 < list.length ? [this.turnOf[move.id + 1]] : [];
        const { literal, value: assigns } = list[move.index];
        const shift = { variable: variableOf(literal), least: -Infinity, most: Infinity, assigns };
        this.operatorOf[move.id] = this.#add({
          move,
          needs: [this.turnOf[move.id]],
          ...(assigns === undefined ? { gives: [literal, ...next] } : { gives: next, shifts: [shift] }),
        });
      }
    }
    this.goalParts = task.goalParts.map(({ formula }) => this.#needsOf(formula));
    this.goal = [...new Set(this.goalParts.flat())];
    this.#linkGains(budget);
  }

  #add(parts: Partial<Operator> & Pick<Operator, 'needs'>): number {
    return this.operators.push({ ...NOTHING, ...parts, needs: [...new Set(parts.needs)], gains: [] }) - 1;
  }

  #needsOf({ literals, bounds, choices }: Formula): Proposition[] {
    // No operator makes a derived fact false, so that is taken as given.
    const needs = literals.filter((literal) => isPositive(literal) || !this.#derived.has(variableOf(literal)));
    for (const bound of bounds) needs.push(this.#numericProposition(bound));
    for (const options of choices) {
      const proposition = this.propositions++;
      for (const option of options) this.#add({ needs: this.#needsOf(option), gives: [proposition] });
      needs.push(proposition);
    }
    return needs;
  }

  #numericProposition(bound: Bound): Proposition {
    const text = JSON.stringify(bound);
    let proposition = this.#numericByText.get(text);
    if (proposition === undefined) {
      proposition = this.propositions++;
      this.#numericByText.set(text, proposition);
      this.numeric.push({
        ...bound,
        proposition,
        fluents: [...fluentsOf(bound.excess)],
        linear: linearize(bound.excess),
      });
    }
    return proposition;
  }

  /** What must hold before an action starts, for the formula to hold just after that or, with `toEnd`, at its end. */
  #needsBefore(formula: Formula, action: Action, toEnd: boolean): Proposition[] {
    const own = action.start.outcomes.flatMap(({ literals }) => literals);
    const literals = formula.literals.filter(
      (literal) => !own.includes(literal) && !this.#derived.has(variableOf(literal)),
    );
    const bounds = formula.bounds.flatMap((bound) => regress(bound, action, toEnd) ?? []);
    const touchesNothing = own.length === 0 && shiftsOf(action, [action.start]).length === 0;
    return this.#needsOf(touchesNothing ? { ...formula, bounds } : { literals, bounds, choices: [] });
  }

  #addAction(move: Extract<Move, { action: Action }>): void {
    const { action, kind, id } = move;
    const { start, end, invariant } = action;
    const snaps: Snap[] = !end || kind === 'start' ? [start] : kind === 'end' ? [end] : [start, end];
    const [first, last = first] = snaps;
    const needs = this.#needsOf(first.condition);
    if (kind === 'end') needs.push(this.turnOf[id]);
    else needs.push(...this.#needsBefore(invariant, action, false));
    if (last !== first)
      needs.push(...this.#needsBefore(invariant, action, true), ...this.#needsBefore(last.condition, action, true));

    const atEnd = last === first ? [] : certainLiterals(last);
    const operator = {
      move,
      uses: Array.from(
        certainUses(first, action),
        ([variable, use]) => 4 * variable + (use === Use.hold ? Use.read : use),
      ),
      windows: kind === 'end' ? [] : action.windows,
      shortest: kind === 'end' ? 0 : durationRange(action)[0],
    };
    this.operatorOf[id] = this.#add({
      ...operator,
      needs,
      givesAtOnce: certainLiterals(first).filter((literal) => !atEnd.includes(opposite(literal))),
      gives: kind === 'start' ? [this.turnOf[id + 1]] : atEnd,
      shifts: shiftsOf(action, snaps),
    });
    for (const snap of snaps) {
      for (const { condition, literals } of snap.outcomes) {
        if (condition === TRUE || literals.length === 0) continue;
        const more = snap === first ? this.#needsOf(condition) : this.#needsBefore(condition, action, true);
        this.#add({ ...operator, needs: [...needs, ...more], [snap === first ? 'givesAtOnce' : 'gives']: literals });
      }
    }
  }

  /** Tells each operator the numeric propositions that it may make true. */
  #linkGains(budget: Budget): void {
    const readers = this.task.initial.map(() => ({ up: [] as NumericProposition[], down: [] as NumericProposition[] }));
    for (const numeric of this.numeric) {
      for (const fluent of numeric.fluents) {
        const weight = numeric.linear?.weights.get(fluent) ?? 0;
        if (weight >= 0) readers[fluent].up.push(numeric);
        if (weight <= 0) readers[fluent].down.push(numeric);
      }
    }
    for (const { shifts, gains } of this.operators) {
      budget.check();
      const touched = new Set<NumericProposition>();
      for (const { variable, least, most } of shifts) {
        if (most > 0) for (const numeric of readers[variable].up) touched.add(numeric);
        if (least < 0) for (const numeric of readers[variable].down) touched.add(numeric);
      }
      for (const numeric of touched) {
        const amount = gainOf(shifts, numeric);
        if (amount > 0) gains.push({ proposition: numeric.proposition, amount });
      }
    }
  }
}

/** The most that these shifts raise a bound's excess by; infinite if one application may be enough for any deficit. */
function gainOf(shifts: readonly Shift[], { linear, margin }: NumericProposition): number {
  if (!linear) return Infinity;
  let gain = 0;
  for (const { variable, least, most, assigns } of shifts) {
    const weight = linear.weights.get(variable);
    if (weight === undefined) continue;
    if (assigns !== undefined && linear.weights.size === 1)
      return linear.constant + weight * assigns >= margin - 1e-9 ? Infinity : 0;
    gain += weight * (weight > 0 ? most : least);
  }
  return gain;
}
