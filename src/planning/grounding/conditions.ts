import type { Atom, Condition, DerivedRule, TypedName } from '../pddl/model.js';
import { stratify } from '../pddl/strata.js';
import { walkCondition } from '../pddl/walk.js';
import type { Atoms } from './atoms.js';
import { Join } from './join.js';
import { conjoin, relax, TRIVIAL } from './relax.js';
import { Frame, type Universe } from './universe.js';

/** Adds the literals that a condition comes to under its frame's values. False if it can never hold. */
export type Grounder = (literals: number[]) => boolean;

/** Runs through the values of a quantifier's variables for which its body (or the negation) can hold. */
export function witnesses(variables: readonly TypedName[], body: Condition, inner: Frame, positive: boolean): Join {
  const [query = TRIVIAL] = relax(body, inner, positive, 1);
  const wanted = inner.slotsOf(variables);
  return new Join(inner, conjoin(query, { variables: wanted }), { wanted });
}

/** Collects the ways in which a disjunction can hold. */
class Alternatives {
  private readonly found: number[][] = [];
  private certain = false;

  /** False once the disjunction is known to hold always. */
  consider(ground: Grounder): boolean {
    const literals: number[] = [];
    if (ground(literals)) {
      this.found.push(literals);
      this.certain = literals.length === 0;
    }
    return !this.certain;
  }

  require(atoms: Atoms, literals: number[]): boolean {
    return this.certain || atoms.requireOneOf(this.found, literals);
  }
}

function allOf(parts: readonly Grounder[]): Grounder {
  return (literals) => {
    for (let i = 0; i < parts.length; i++) if (!parts[i](literals)) return false;
    return true;
  };
}

/**
 * Turns conditions into conjunctions of literals. Static facts are decided, negations move inwards, and a disjunction
 * becomes a derived atom. A derived predicate is replaced by its definition unless it is recursive.
 */
export class Conditions {
  private readonly rules = new Map<string, DerivedRule[]>();
  private readonly strata: ReadonlyMap<string, number>;
  private readonly recursive = new Map<string, boolean>();
  private readonly definers = new Map<string, (tuple: number, literals: number[]) => boolean>();
  private readonly undefinedAtoms: { name: string; tuple: number; atom: number }[] = [];

  constructor(
    derived: readonly DerivedRule[],
    private readonly universe: Universe,
    private readonly atoms: Atoms,
  ) {
    for (const rule of derived) this.rules.set(rule.name, [...(this.rules.get(rule.name) ?? []), rule]);
    this.strata = stratify(derived);
  }

  compile(condition: Condition, frame: Frame, positive = true): Grounder {
    switch (condition.kind) {
      case 'fact':
        return this.compileFact(condition, frame, positive);
      case 'equal': {
        const [left, right] = frame.slotsOf([condition.left, condition.right]);
        return () => (frame.values[left] === frame.values[right]) === positive;
      }
      case 'compare':
        throw new Error('A classical task cannot compare numbers.');
      case 'not':
        return this.compile(condition.operand, frame, !positive);
      case 'exists':
      case 'forall': {
        const inner = frame.with(condition.variables);
        const body = this.compile(condition.body, inner, positive);
        const join = witnesses(condition.variables, condition.body, inner, condition.kind === 'exists');
        if ((condition.kind === 'exists') === positive) {
          return (literals) => {
            const alternatives = new Alternatives();
            join.run(() => alternatives.consider(body));
            return alternatives.require(this.atoms, literals);
          };
        }
        return (literals) => {
          let possible = true;
          join.run(() => (possible = body(literals)));
          return possible;
        };
      }
      default: {
        const parts = condition.operands.map((operand) => this.compile(operand, frame, positive));
        return (condition.kind === 'and') === positive ? allOf(parts) : this.anyOf(parts);
      }
    }
  }

  /** Grounds the definitions of the recursive atoms that were met, and of those that these lead to. */
  finish(): void {
    for (const { name, tuple, atom } of this.undefinedAtoms) {
      this.universe.budget.check();
      const literals: number[] = [];
      this.atoms.definitions[atom] = this.definer(name, true)(tuple, literals) ? [literals] : [];
    }
  }

  private anyOf(parts: readonly Grounder[]): Grounder {
    return (literals) => {
      const alternatives = new Alternatives();
      parts.every((part) => alternatives.consider(part));
      return alternatives.require(this.atoms, literals);
    };
  }

  private compileFact({ name, args }: Atom, frame: Frame, positive: boolean): Grounder {
    const { atoms } = this;
    const { values } = frame;
    const relation = this.universe.relation(name);
    const slots = frame.slotsOf(args);
    if (relation.isStatic) return () => relation.find(values, slots) >= 0 === positive;
    const stratum = this.strata.get(name);
    if (stratum !== undefined && !this.isRecursive(name)) {
      const define = this.definer(name, positive);
      return (literals) => {
        const tuple = relation.find(values, slots);
        return tuple < 0 ? !positive : define(tuple, literals);
      };
    }
    const first = atoms.firstOf(relation);
    return (literals) => {
      const tuple = relation.find(values, slots);
      if (tuple < 0) return !positive;
      const atom = first + tuple;
      if (stratum !== undefined && !atoms.strata.has(atom)) {
        atoms.strata.set(atom, stratum);
        this.undefinedAtoms.push({ name, tuple, atom });
      }
      literals.push(2 * atom + (positive ? 0 : 1));
      return true;
    };
  }

  /** Grounds what a derived predicate, or its negation, means for one of its tuples. */
  private definer(name: string, positive: boolean): (tuple: number, literals: number[]) => boolean {
    const known = this.definers.get(`${positive} ${name}`);
    if (known) return known;
    const relation = this.universe.relation(name);
    let current = 0;
    const cases = (this.rules.get(name) ?? []).map(({ parameters, body }): Grounder => {
      const frame = new Frame(this.universe).with(parameters);
      const slots = frame.slotsOf(parameters);
      const ground = this.compile(body, frame, positive);
      return (literals) => {
        relation.load(current, frame.values, slots);
        return slots.every((slot) => frame.ranges[slot]?.includes[frame.values[slot]]) ? ground(literals) : !positive;
      };
    });
    const ground = positive ? this.anyOf(cases) : allOf(cases);
    const meanings = new Map<number, number[] | false>();
    const define = (tuple: number, literals: number[]) => {
      let meaning = meanings.get(tuple);
      if (meaning === undefined) {
        const found: number[] = [];
        current = tuple;
        meaning = ground(found) && [...new Set(found)];
        meanings.set(tuple, meaning);
      }
      return meaning !== false && this.atoms.requireOneOf([meaning], literals);
    };
    this.definers.set(`${positive} ${name}`, define);
    return define;
  }

  private isRecursive(name: string): boolean {
    const known = this.recursive.get(name);
    if (known !== undefined) return known;
    const used = new Set<string>();
    const follow = (user: string) => {
      this.universe.budget.check();
      for (const { body } of this.rules.get(user) ?? []) {
        walkCondition(body, (part) => part.kind === 'fact' && used.add(part.name));
      }
    };
    follow(name);
    for (const other of used) follow(other);
    this.recursive.set(name, used.has(name));
    return used.has(name);
  }
}
