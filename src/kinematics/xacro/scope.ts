import type { XmlElement } from '../../xml/element.js';
import { ExpressionError, type Names, parseNumeral, type Value } from './python/value.js';

/** A property is worked out when it is first read, so it may use one that is defined after it. */
export type Property = { value: Value } | { workOut(): Value; isUnderWay?: boolean };

/** Elements that `insert_block` puts in. */
export interface Block {
  readonly elements: readonly XmlElement[];
  /** A macro's block was expanded at its call. A property's is expanded wherever it is put in. */
  readonly isExpanded: boolean;
}

/** What a file, a call of a macro or an include with `ns` has defined. A macro sees all that its caller sees. */
export class Scope implements Names {
  readonly properties = new Map<string, Property>();
  readonly blocks = new Map<string, Block>();
  readonly macros = new Map<string, XmlElement>();

  constructor(
    readonly outer: Scope | Names,
    readonly isNamespace = false,
  ) {}

  /** This scope and those around it, the nearest first. */
  *chain(): Generator<Scope> {
    for (let scope: Scope | Names = this; scope instanceof Scope; scope = scope.outer) yield scope;
  }

  /** Where a property with that `scope` attribute goes. A macro's parent is its caller, past any namespace. */
  named(name: string | undefined): Scope {
    const outer = [...this.chain()].slice(1);
    if (name === 'global') return outer.at(-1) ?? this;
    return (name === 'parent' && outer.find(({ isNamespace }) => this.isNamespace || !isNamespace)) || this;
  }

  lookUp(name: string): Value | undefined {
    const property = this.properties.get(name);
    if (!property) return this.outer.lookUp(name);
    if ('value' in property) return property.value;
    if (property.isUnderWay) {
      throw new ExpressionError(
        `The property "${name}" depends on itself. To use its earlier value, add lazy_eval="false".`,
      );
    }
    property.isUnderWay = true;
    const value = property.workOut();
    this.properties.set(name, { value });
    return value;
  }

  /** The macro of a name such as `arm` or `ur.arm`, and the scope that its body sees. */
  macro(name: string): { definition: XmlElement; scope: Scope } | undefined {
    const [first, ...rest] = name.split('.');
    if (rest.length > 0) {
      const namespace = this.lookUp(first);
      return namespace instanceof Scope ? namespace.macro(rest.join('.')) : undefined;
    }
    for (const { macros } of this.chain()) {
      const definition = macros.get(name);
      if (definition) return { definition, scope: this };
    }
    return undefined;
  }
}

/** What a text means as a property or a parameter: a number or a truth value if it reads as one, and in quotes itself. */
export function typed(value: Value): Value {
  if (typeof value !== 'string') return value;
  if (/^'.*'$/s.test(value)) return value.slice(1, -1);
  return parseNumeral(value) ?? truthIn(value) ?? value;
}

export function truthIn(text: string): boolean | undefined {
  return /^[Tt]rue$/.test(text) ? true : /^[Ff]alse$/.test(text) ? false : undefined;
}
