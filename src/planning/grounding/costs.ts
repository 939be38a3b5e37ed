import { InputError } from '../../text/diagnostic.js';
import type { Expression, InstantAction, Problem } from '../pddl/model.js';
import { minimizesCost } from '../pddl/requirements.js';
import { changesOf } from '../pddl/walk.js';
import { Relation } from './relation.js';
import type { Frame, Universe } from './universe.js';

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
};

/** What actions cost: their increase of `total-cost` if the problem minimizes that, and otherwise 1. */
export class Costs {
  private readonly functions = new Map<string, { relation: Relation; values: number[] }>();
  private readonly count: boolean;

  constructor(problem: Problem, universe: Universe) {
    this.count = minimizesCost(problem);
    for (const fluent of problem.fluents) {
      const table = this.functions.get(fluent.name) ?? {
        relation: new Relation(fluent.args.length, true, universe.budget),
        values: [],
      };
      this.functions.set(fluent.name, table);
      table.values[universe.insert(table.relation, fluent)] = fluent.value;
    }
  }

  /** The action's cost under the frame's values. It is not finite if it uses a fluent that has no value. */
  compile(action: InstantAction, frame: Frame): () => number {
    const operands = changesOf(action).flatMap((change) => ('value' in change ? change.value : []));
    const total = this.compileExpression({ kind: '+', operands: [{ kind: 'number', value: 0 }, ...operands] }, frame);
    return () => {
      const cost = total();
      if (!this.count || !Number.isFinite(cost)) return Number.isFinite(cost) ? 1 : NaN;
      if (cost >= 0) return cost;
      const message = `"${action.name}" can cost ${cost}. Costs must be 0 or more.`;
      throw InputError.at(action.position ?? { file: 'domain' }, 'negative-cost', message);
    };
  }

  private compileExpression(expression: Expression, frame: Frame): () => number {
    if (expression.kind === 'number') return () => expression.value;
    if (expression.kind === 'fluent') {
      const table = this.functions.get(expression.name);
      const slots = frame.slotsOf(expression.args);
      return () => table?.values[table.relation.find(frame.values, slots)] ?? NaN;
    }
    if (!('operands' in expression)) return () => NaN;
    const operands = expression.operands.map((operand) => this.compileExpression(operand, frame));
    if (expression.kind === '-' && operands.length === 1) return () => -operands[0]();
    const operate = OPERATIONS[expression.kind];
    return operands.reduce((left, right) => () => operate(left(), right()));
  }
}
