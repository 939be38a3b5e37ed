import { messageOf } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import type { Enums, Scope } from '../blackboard.js';
import { ActionError } from '../failure.js';
import { PartOfKey, partOf, type Source, whyNoPart } from '../key-path.js';
import { BINARY, COMPARISONS, UNARY } from './operators.js';
import { type BinaryOperator, type Expression, readsParts, type ScriptSyntax } from './syntax.js';
import { asNumber, toNumber, toTruth } from './values.js';

type Evaluate = () => unknown;
type Of<Kind> = Extract<Expression, { kind: Kind }>;

function read(source: Source, name: string): unknown {
  const { value } = source;
  if (value === undefined) throw whyUnset(source, name);
  return value;
}

function whyUnset(source: Source, name: string): Error {
  const why = source instanceof PartOfKey ? source.whyUnset() : undefined;
  return source.lost?.errorFor(name) ?? new ReferenceError(why ?? `The key "${name}" is not set.`);
}

/** A key and a number, as in `count + 1` or `level < 20`, are the commonest operands. While the key holds a number they need no call. */
function withNumber(operator: string, entry: Source, number: number, general: Evaluate): Evaluate {
  switch (operator) {
    case '+':
      return () => (typeof entry.value === 'number' ? entry.value + number : general());
    case '-':
      return () => (typeof entry.value === 'number' ? entry.value - number : general());
    case '<':
      return () => (typeof entry.value === 'number' ? entry.value < number : general());
    case '>':
      return () => (typeof entry.value === 'number' ? entry.value > number : general());
    default:
      return general;
  }
}

/** Turns syntax into closures that hold their blackboard entries. */
class Binder {
  constructor(
    private readonly scope: Scope,
    private readonly enums: Enums,
  ) {}

  bind(expression: Expression): Evaluate {
    const { enums } = this;
    switch (expression.kind) {
      case 'literal': {
        const { value } = expression;
        return () => value;
      }
      case 'name': {
        const { name } = expression;
        const value = enums.get(name);
        if (value !== undefined) return () => value;
        const source = this.scope.source(name);
        return () => read(source, name);
      }
      case 'part':
        return this.part(expression);
      case 'isSet': {
        const look = this.lookUp(expression.operand);
        return () => look() !== undefined;
      }
      case 'unary': {
        const apply = UNARY[expression.operator];
        const operand = this.bind(expression.operand);
        return () => apply(operand(), enums);
      }
      case 'binary':
        if (/^(&&|\|\|)$/.test(expression.operator) && readsParts(expression)) return this.shortCircuit(expression);
        return this.operation(expression.operator, BINARY[expression.operator], expression.left, expression.right);
      case 'comparison':
        return this.comparison(expression);
      case 'choice':
        return this.choice(expression);
      case 'assignment':
        return this.assignment(expression);
    }
  }

  private part({ whole, step, text }: Of<'part'>): Evaluate {
    const [wholeOf, stepOf] = [this.bind(whole), this.bind(step)];
    return () => {
      const [value, name] = [wholeOf(), stepOf()];
      const part = partOf(value, name);
      if (part === undefined) throw new ReferenceError(whyNoPart(`"${text}"`, value, name));
      return part;
    };
  }

  /** Gives undefined for a key or a part that is not there. Whether a lost value was set is not known. */
  private lookUp(expression: Expression): Evaluate {
    if (expression.kind === 'part') {
      const [wholeOf, stepOf] = [this.lookUp(expression.whole), this.bind(expression.step)];
      return () => partOf(wholeOf(), stepOf());
    }
    if (expression.kind !== 'name' || this.enums.has(expression.name)) return this.bind(expression);
    const source = this.scope.source(expression.name);
    return () => (source.lost ? read(source, expression.name) : (source.value ?? undefined));
  }

  /** So that `isSet(job) && job.urgent` can be written. BehaviorTree.CPP, which evaluates both sides, has no parts. */
  private shortCircuit({ operator, left, right }: Of<'binary'>): Evaluate {
    const { enums } = this;
    const [first, second] = [this.bind(left), this.bind(right)];
    const settles = operator === '||';
    return () => (toTruth(first(), enums) === settles ? settles : toTruth(second(), enums));
  }

  private operation(operator: string, apply: (typeof BINARY)['+'], first: Expression, second: Expression): Evaluate {
    const { enums } = this;
    const value = second.kind === 'literal' ? second.value : undefined;
    if (first.kind === 'name' && !enums.has(first.name) && typeof value === 'number') {
      const source = this.scope.source(first.name);
      return withNumber(operator, source, value, () => apply(read(source, first.name), value, enums));
    }
    const left = this.bind(first);
    if (value !== undefined) return () => apply(left(), value, enums);
    const right = this.bind(second);
    return () => apply(left(), right(), enums);
  }

  private comparison({ operators, operands }: Of<'comparison'>): Evaluate {
    const { enums } = this;
    const tests = operators.map((operator) => COMPARISONS[operator]);
    if (tests.length === 1) return this.operation(operators[0], tests[0], operands[0], operands[1]);
    const values = operands.map((operand) => this.bind(operand));
    return () => {
      let left = values[0]();
      for (let i = 0; i < tests.length; i++) {
        const right = values[i + 1]();
        if (!tests[i](left, right, enums)) return false;
        left = right;
      }
      return true;
    };
  }

  /** Here alone, text that is no truth value counts as true unless it is empty. */
  private choice(expression: Of<'choice'>): Evaluate {
    const { enums } = this;
    const test = this.bind(expression.test);
    const yes = this.bind(expression.yes);
    const no = this.bind(expression.no);
    return () => {
      const value = test();
      if (typeof value === 'boolean') return value ? yes() : no();
      const isWord = typeof value === 'string' && asNumber(value, enums) === undefined;
      return (isWord ? value !== '' : toTruth(value, enums)) ? yes() : no();
    };
  }

  private assignment({ operator, key, value: expression }: Of<'assignment'>): Evaluate {
    const { enums } = this;
    const entry = this.scope.entry(key);
    const evaluate = this.bind(expression);
    if (operator !== ':=' && operator !== '=') {
      const apply = BINARY[operator[0] as BinaryOperator];
      const source = this.scope.source(key);
      return () => {
        const operand = evaluate();
        entry.write(apply(read(source, key), operand, enums));
        return entry.value;
      };
    }
    const creates = operator === ':=';
    return () => {
      const old = entry.value;
      if (old === undefined && !creates && !entry.declared) {
        throw new ReferenceError(`The key "${key}" is not set. Write := to create it.`);
      }
      const value = evaluate();
      const converts = typeof old === 'number' && typeof value === 'string' && !entry.takesText;
      entry.write(converts ? toNumber(value, enums) : value);
      return entry.value;
    };
  }
}

/** A script, ready to run on one blackboard. */
export class Script {
  private readonly statements: readonly Evaluate[];

  constructor(
    private readonly syntax: ScriptSyntax,
    scope: Scope,
    private readonly enums: Enums,
  ) {
    const binder = new Binder(scope, enums);
    this.statements = syntax.statements.map((statement) => binder.bind(statement));
  }

  get source(): string {
    return this.syntax.source;
  }

  run(): unknown {
    const { statements } = this;
    try {
      const last = statements.length - 1;
      for (let i = 0; i < last; i++) statements[i]();
      return statements[last]();
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Runs it for a yes or a no. */
  test(): boolean {
    const value = this.run();
    try {
      return toTruth(value, this.enums);
    } catch (error) {
      throw this.explain(error);
    }
  }

  private explain(error: unknown): ActionError {
    return new ActionError('script-error', `In the script ${showValue(this.source)}: ${messageOf(error)}`);
  }
}
