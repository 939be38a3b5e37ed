// Times for a partial plan: from its network where that is enough, and from a linear program where numbers depend on them.
import type { Plan } from '../pddl/model.js';
import { addScaled, asLinear, unknown, type Value, valueAt } from './linear.js';
import { minimize, minimizeRounded } from './linear-program.js';
import type { PartialPlan } from './partial-plan.js';
import { endTimeOf } from './step.js';
import { TICKS_PER_UNIT, type Variable } from './task.js';
import type { Row } from './valuation.js';

/** Weights that only break ties: a plan ends early, and its steps start early, where the metric does not care. */
const HASTE = { makespan: 1e-4, step: 1e-7 };
/** If no whole ticks give the numbers that a plan needs, such as a level to be met exactly, times get this fine. */
const FINEST = 1e7;

const effortOf = (rows: number): number => 100 + 30 * rows + rows ** 3 / 400;

export class Schedule {
  /** A measure of the time spent in linear programs that is the same on every machine. */
  work = 0;

  constructor(private readonly plan: PartialPlan) {}

  /** When the last step ends if all happen as early as the network allows. Without time, the number of steps. */
  earliestEnd(): number {
    const { steps, network, task } = this.plan;
    if (!task.temporal) return steps.length;
    let tick = 0;
    for (const { end } of steps) tick = Math.max(tick, network.earliest[end]);
    return tick / TICKS_PER_UNIT;
  }

  /** The objective of the plan so far, under its best schedule. Undefined if it has none. */
  objective(): number | undefined {
    const { valuation } = this.plan;
    if (valuation.rows.length === 0) {
      const value = this.#objectiveAt(this.earliestEnd());
      return typeof value === 'number' ? value : valueAt(value, this.#earliestUnknowns());
    }
    const { objective, rows, count } = this.#program();
    this.work += effortOf(rows.length + valuation.rows.length);
    const optimum = minimize(objective, [...rows, ...valuation.rows], count);
    if (!optimum) this.plan.ranOutOfTime = true;
    return optimum && valueAt(objective, optimum.unknowns);
  }

  /** The least and the most that a fluent can be once the running steps have ended. It may err on the wide side. */
  rangeOf(variable: Variable): readonly [number, number] {
    const { plan } = this;
    let value = plan.valuation.values[variable];
    for (const step of plan.running) value = addScaled(value, plan.rateOf(step, variable), endTimeOf(step));
    if (typeof value === 'number') return [value, value];
    const rows = linkedRows(value.weights.keys(), [...plan.valuation.rows, ...this.#durationRows()]);
    const least = (objective: Value) => minimize(objective, rows, plan.network.earliest.length)?.value ?? -Infinity;
    this.work += 2 * effortOf(rows.length);
    return [least(value), -least(addScaled(0, -1, value))];
  }

  /** The steps with their times, in the order of their start. Undefined if there is no schedule. */
  timetable(): Plan | undefined {
    const { steps, task } = this.plan;
    if (!task.temporal) return steps.map(({ action: { name, args } }) => ({ action: name, args }));
    const unknowns = task.dependsOnTime ? this.#bestUnknowns() : this.#earliestUnknowns();
    if (!unknowns) return undefined;
    const exact = (time: number) => Math.round(time * FINEST) / FINEST;
    return steps
      .map(({ action: { name, args, end }, start, duration }) => ({
        action: name,
        args,
        time: exact(unknowns[start]),
        ...(end && { duration: exact(valueAt(duration, unknowns)) }),
      }))
      .sort((a, b) => a.time - b.time);
  }

  #objectiveAt(makespan: Value): Value {
    const value = this.plan.valuation.evaluate(this.plan.task.objective, { time: makespan, duration: Number.NaN });
    return Number.isNaN(value) ? makespan : value;
  }

  #earliestUnknowns(): number[] {
    const { earliest } = this.plan.network;
    const unknowns = earliest.map((tick) => tick / TICKS_PER_UNIT);
    for (const { start, end } of this.plan.steps) if (end !== start) unknowns[end] -= unknowns[start];
    return unknowns;
  }

  #bestUnknowns(): number[] | undefined {
    const { steps, valuation } = this.plan;
    const { objective, rows, count } = this.#program();
    let haste = addScaled(0, HASTE.makespan, unknown(count - 1));
    for (const step of steps) haste = addScaled(haste, HASTE.step, endTimeOf(step));
    for (const goal of [addScaled(objective, 1, haste), haste]) {
      for (const perUnit of [TICKS_PER_UNIT, FINEST]) {
        // Rounding every time in the same way keeps their order and their distances in ticks.
        const nearest = (time: number) => Math.floor(time * perUnit + 0.50001) / perUnit;
        const round = (unknowns: readonly number[]) => {
          const rounded = unknowns.map(nearest);
          for (const { start, end } of steps) {
            if (end !== start) rounded[end] = nearest(unknowns[start] + unknowns[end]) - rounded[start];
          }
          return rounded;
        };
        const slack = perUnit === FINEST ? 1e-5 : 1e-9;
        const found = minimizeRounded(goal, rows, valuation.rows, count, { round, grain: 1 / perUnit, slack });
        if (found) return found;
      }
    }
    return undefined;
  }

  /** The network as rows. The last unknown is the makespan. */
  #program(): { objective: Value; rows: Row[]; count: number } {
    const { network, steps } = this.plan;
    const times: Value[] = network.earliest.map((tick) => tick / TICKS_PER_UNIT);
    for (const step of steps) {
      const { start, end, duration } = step;
      times[start] = unknown(start);
      if (end === start) continue;
      const lasts = typeof duration === 'number' ? Math.max(duration, 1 / TICKS_PER_UNIT) : duration;
      times[end] = addScaled(times[start], 1, lasts);
    }
    const rows: Row[] = [];
    const order = (from: Value, to: Value, ticks: number) => {
      const excess = addScaled(addScaled(to, -1, from), 1, -ticks / TICKS_PER_UNIT);
      if (typeof excess !== 'number') rows.push(excess);
    };
    const makespan = unknown(times.length);
    const followed = new Set<number>();
    for (const { from, to, gap } of network.edges) {
      order(times[from], times[to], gap);
      if (gap >= 0) followed.add(from);
    }
    for (const { end } of steps) if (!followed.has(end) || this.plan.task.hasDeadlines) order(times[end], makespan, 0);
    network.deadlines.forEach((tick, point) => {
      if (tick < Infinity) order(times[point], 0, -tick);
    });
    for (const { first, last, spans } of network.windows) {
      if (spans.length !== 1) continue;
      const [[from, to]] = spans;
      order(0, times[first], from);
      if (to < Infinity) order(times[last], 0, -to);
    }
    return { objective: this.#objectiveAt(makespan), rows, count: times.length + 1 };
  }

  /** The limits of the durations that are not fixed. */
  #durationRows(): Row[] {
    const { steps, network } = this.plan;
    const startOf = new Map(
      steps.filter(({ duration }) => typeof duration !== 'number').map(({ start, end }) => [end, start]),
    );
    return network.edges.flatMap(({ from, to, gap }) => {
      if (startOf.get(to) === from) return asLinear(addScaled(-gap / TICKS_PER_UNIT, 1, unknown(to)));
      return startOf.get(from) === to ? asLinear(addScaled(-gap / TICKS_PER_UNIT, -1, unknown(from))) : [];
    });
  }
}

/** The rows that share unknowns with these, directly or through each other. */
function linkedRows(unknowns: Iterable<number>, rows: readonly Row[]): Row[] {
  const reached = new Set(unknowns);
  const linked = new Set<Row>();
  for (const index of reached) {
    for (const row of rows) {
      if (linked.has(row) || !row.weights.has(index)) continue;
      linked.add(row);
      for (const other of row.weights.keys()) reached.add(other);
    }
  }
  return [...linked];
}
