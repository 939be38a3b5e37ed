import type { PackageFinder } from '../../platform/package-finder.js';
import { readText } from '../../platform/read-file.js';
import { type Diagnostic, errorAt, formatPlace, InputError, type Place, warningAt } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import {
  attributeValue,
  findAttribute,
  parseElements,
  XML_LIMITS,
  type XmlAttribute,
  type XmlElement,
} from '../../xml/parse-elements.js';
import { filesMatching } from './files-matching.js';
import { parseParameters } from './parameters.js';
import { MAX_STEPS, metered, spend } from './python/meter.js';
import { describe, ExpressionError, isTrue, parseNumeral, type Value } from './python/value.js';
import { Scope, truthIn, typed } from './scope.js';
import { Substitution, type Surroundings } from './substitution.js';

const MAX_ELEMENTS = 200_000;
const MAX_DEPTH = 300;
const PREFIX = 'xacro:';

/** The element that is being made, which `xacro:attribute` adds to. */
interface Output {
  readonly attributes: XmlAttribute[];
  readonly children: XmlElement[];
}

/**
 * The elements that a xacro file stands for, each with its place in the file that it came from. They have no text,
 * which means nothing in a URDF or an SRDF.
 *
 * @throws InputError at the first fault, or past a limit.
 */
export function expandXacro(
  root: XmlElement,
  args: Readonly<Record<string, string>>,
  packages: PackageFinder,
): { root: XmlElement; warnings: Diagnostic[] } {
  const expansion = new Expansion(root, new Map(Object.entries(args)), packages);
  return { root: expansion.run(), warnings: expansion.warnings };
}

class Expansion implements Surroundings {
  readonly warnings: Diagnostic[] = [];
  file: string;
  readonly #substitution: Substitution;
  /** The elements that are being expanded, the outermost first. */
  readonly #open: XmlElement[] = [];
  /** The names that the files have for their arguments. */
  readonly #declared = new Set<string>();
  #elements = 0;

  constructor(
    private readonly root: XmlElement,
    readonly args: Map<string, string>,
    readonly packages: PackageFinder,
  ) {
    this.file = root.position.file;
    this.#substitution = new Substitution(this);
  }

  run(): XmlElement {
    return metered(
      () => this.#expandRoot(),
      () => this.#tooLarge(`takes more than ${MAX_STEPS} steps`),
    );
  }

  #expandRoot(): XmlElement {
    const { root } = this;
    const given = [...this.args.keys()];
    const scope = new Scope(this.#substitution.globals);
    const output: Output = { attributes: [], children: [] };
    try {
      this.#open.push(root);
      this.#content(root, scope, output);
      // The robot's name often comes from an argument whose default follows it.
      output.attributes.push(...this.#attributesOf(root, scope));
    } catch (error) {
      throw this.#located(error);
    }
    // A misspelt argument would silently give another robot.
    for (const name of given.filter((each) => !this.#declared.has(each))) {
      const hint = didYouMean(name, this.#declared);
      if (hint) this.warn(`No file has the argument "${name}".${hint}`);
    }
    return { ...root, ...output, text: '' };
  }

  warn(message: string): void {
    this.warnings.push(warningAt(this.#place, 'xacro', message));
  }

  get #place(): Place {
    return (this.#open.at(-1) ?? this.root).position;
  }

  #tooLarge(what: string): InputError {
    return InputError.at(
      this.#place,
      'too-large',
      `Expanding this file ${what}. Look for a macro or an include that never ends.`,
    );
  }

  #located(error: unknown): unknown {
    const isFromElsewhere = error instanceof InputError && error.diagnostics[0].line === undefined;
    if (error instanceof RangeError) return this.#tooLarge('nests too deep');
    if (!(error instanceof ExpressionError || isFromElsewhere)) return error;
    const caller = this.#open
      .slice(0, -1)
      .findLast(({ tag }) => tag.startsWith(PREFIX) && !Object.hasOwn(this.#directives, tag));
    const called = caller ? ` (In <${caller.tag}>, called at ${formatPlace(caller.position)}.)` : '';
    if (error instanceof ExpressionError) return InputError.at(this.#place, 'xacro', error.message + called);
    const [{ file, code, message }] = (error as InputError).diagnostics;
    return new InputError([errorAt(this.#place, code, `${file}: ${message}${called}`)]);
  }

  /** A text among the elements can only be a message, such as `${xacro.fatal(…)}`. */
  #content({ children, text }: XmlElement, scope: Scope, output: Output): void {
    for (const child of children) this.#element(child, scope, output);
    if (text.includes('xacro.')) this.#substitution.valueOf(text, scope);
  }

  #element(element: XmlElement, scope: Scope, output: Output): void {
    const { tag } = element;
    spend(1);
    if (this.#open.push(element) > MAX_DEPTH) throw this.#tooLarge(`nests more than ${MAX_DEPTH} deep`);
    if (Object.hasOwn(this.#directives, tag)) this.#directives[tag](element, scope, output);
    else if (tag.startsWith(PREFIX)) this.#call(tag.slice(PREFIX.length), element, scope, output);
    else this.#copy(tag, element, scope, output);
    this.#open.pop();
  }

  #copy(tag: string, element: XmlElement, scope: Scope, { children }: Output): void {
    if (++this.#elements > MAX_ELEMENTS) throw this.#tooLarge(`makes more than ${MAX_ELEMENTS} elements`);
    const output: Output = { attributes: this.#attributesOf(element, scope), children: [] };
    this.#content(element, scope, output);
    children.push({ ...element, ...output, tag, text: '' });
  }

  #attributesOf({ attributes }: XmlElement, scope: Scope): XmlAttribute[] {
    return attributes
      .filter(({ name }) => !name.startsWith(PREFIX) && name !== 'xmlns:xacro')
      .map((attribute) => ({ ...attribute, value: this.#substitution.textOf(attribute.value, scope) }));
  }

  #text(element: XmlElement, name: string, scope: Scope): string {
    return this.#substitution.textOf(required(element, name), scope);
  }

  #flag(element: XmlElement, name: string, scope: Scope, fallback?: string): boolean {
    const written = fallback === undefined ? required(element, name) : (attributeValue(element, name) ?? fallback);
    const value = this.#substitution.valueOf(written, scope);
    if (typeof value !== 'string') return isTrue(value);
    const truth = truthIn(value) ?? parseNumeral(value);
    if (truth !== undefined) return isTrue(truth);
    throw new ExpressionError(`${name}="${written}" must be true or false, but is ${describe(value)}.`);
  }

  readonly #directives: Record<string, (element: XmlElement, scope: Scope, output: Output) => void> = {
    'xacro:if': (element, scope, output) => {
      if (this.#flag(element, 'value', scope)) this.#content(element, scope, output);
    },
    'xacro:unless': (element, scope, output) => {
      if (!this.#flag(element, 'value', scope)) this.#content(element, scope, output);
    },
    'xacro:arg': (element, scope) => {
      const name = required(element, 'name');
      this.#declared.add(name);
      if (!this.args.has(name) && findAttribute(element, 'default'))
        this.args.set(name, this.#text(element, 'default', scope));
    },
    'xacro:macro': (element, scope) => {
      scope.macros.set(required(element, 'name').replace(PREFIX, ''), element);
    },
    'xacro:call': (element, scope, output) => {
      const attributes = element.attributes.filter(({ name }) => name !== 'macro');
      this.#call(this.#text(element, 'macro', scope), { ...element, attributes }, scope, output);
    },
    'xacro:element': (element, scope, output) =>
      this.#copy(this.#text(element, 'xacro:name', scope), element, scope, output),
    'xacro:attribute': (element, scope, { attributes }) => {
      const [name, value] = ['name', 'value'].map((part) => this.#text(element, part, scope));
      const earlier = attributes.findIndex((attribute) => attribute.name === name);
      attributes[earlier < 0 ? attributes.length : earlier] = {
        name,
        value,
        position: element.position,
        span: element.startTag,
      };
    },
    'xacro:insert_block': (element, scope, output) => {
      const name = this.#text(element, 'name', scope);
      const block = [...scope.chain()].find(({ blocks }) => blocks.has(name))?.blocks.get(name);
      if (!block) throw new ExpressionError(`There is no block "${name}". Add *${name} to the macro's params.`);
      for (const inner of block.elements) {
        if (block.isExpanded) this.#insert(inner, output);
        else this.#element(inner, scope, output);
      }
    },
    'xacro:property': (element, scope) => this.#define(element, scope),
    'xacro:include': (element, scope, output) => this.#include(element, scope, output),
  };

  /** A block that is put in again and again shares its elements, but they all count. */
  #insert(element: XmlElement, output?: Output): void {
    if (++this.#elements > MAX_ELEMENTS) throw this.#tooLarge(`makes more than ${MAX_ELEMENTS} elements`);
    for (const child of element.children) this.#insert(child);
    output?.children.push(element);
  }

  #define(element: XmlElement, scope: Scope): void {
    const name = this.#text(element, 'name', scope);
    if (this.#flag(element, 'remove', scope, 'false')) {
      for (const { properties } of scope.chain()) properties.delete(name);
      return;
    }
    const fallback = attributeValue(element, 'default');
    if (fallback !== undefined && [...scope.chain()].some(({ properties }) => properties.has(name))) return;
    const target = scope.named(attributeValue(element, 'scope'));
    const written = attributeValue(element, 'value') ?? fallback;
    if (written === undefined) {
      target.blocks.set(name, { elements: element.children, isExpanded: false });
      return;
    }
    if (findAttribute(element, 'scope') || !this.#flag(element, 'lazy_eval', scope, 'true')) {
      target.properties.set(name, { value: typed(this.#substitution.valueOf(written, scope)) });
      return;
    }
    const workOut = (): Value => {
      const literal = typed(written);
      if (typeof literal !== 'string') return literal;
      this.#open.push(element);
      const value = typed(this.#substitution.valueOf(literal, scope));
      this.#open.pop();
      return value;
    };
    target.properties.set(name, { workOut });
  }

  #include(element: XmlElement, scope: Scope, output: Output): void {
    const [including, written] = [this.file, this.#text(element, 'filename', scope)];
    const isOptional = this.#flag(element, 'optional', scope, 'false');
    let inner = scope;
    if (findAttribute(element, 'ns')) {
      inner = new Scope(scope, true);
      scope.properties.set(this.#text(element, 'ns', scope), { value: inner });
    }
    if (isOptional && !this.packages.find(written, including)) return;
    for (const file of filesMatching(this.packages.resolve(written, including))) {
      const text = readText(file, { maxBytes: XML_LIMITS.characters });
      spend(text.length);
      this.file = file;
      this.#content(parseElements(text, file), inner, output);
    }
    this.file = including;
  }

  #call(name: string, element: XmlElement, caller: Scope, output: Output): void {
    const macro = caller.macro(name);
    if (!macro) {
      const hint = didYouMean(
        name,
        [...caller.chain()].flatMap(({ macros }) => [...macros.keys()]),
        'Define it, or include the file that does.',
      );
      throw new ExpressionError(`There is no macro "${name}".${hint}`);
    }
    const written = attributeValue(macro.definition, 'params') ?? '';
    spend(written.length);
    const parameters = parseParameters(written);
    const scope = new Scope(macro.scope);
    const names = parameters.flatMap((parameter) => (parameter.takes === 'value' ? parameter.name : []));
    for (const { name: given, value } of element.attributes.filter((each) => !each.name.startsWith('xmlns:'))) {
      if (!names.includes(given))
        throw new ExpressionError(`The macro "${name}" has no parameter "${given}".${didYouMean(given, names)}`);
      scope.properties.set(given, { value: typed(this.#substitution.valueOf(value, caller)) });
    }
    const inside: Output = { attributes: [], children: [] };
    this.#content(element, caller, inside);
    for (const { name: parameter, takes, forwards, fallback } of parameters) {
      if (takes !== 'value') {
        const block = inside.children.shift();
        if (!block)
          throw new ExpressionError(
            `The macro "${name}" needs an element for its block "${parameter}". Put one inside the call.`,
          );
        scope.blocks.set(parameter, { elements: takes === 'element' ? [block] : block.children, isExpanded: true });
      } else if (!scope.properties.has(parameter)) {
        let value = forwards ? macro.scope.lookUp(parameter) : undefined;
        if (value === undefined && fallback !== undefined) value = this.#substitution.valueOf(fallback, macro.scope);
        if (value === undefined)
          throw new ExpressionError(`The macro "${name}" needs the parameter "${parameter}". Add ${parameter}="…".`);
        scope.properties.set(parameter, { value: typed(value) });
      }
    }
    if (inside.children.length > 0)
      throw new ExpressionError(`The macro "${name}" has no block for <${inside.children[0].tag}>. Remove it.`);
    this.#content(macro.definition, scope, output);
  }
}

function required(element: XmlElement, name: string): string {
  const value = attributeValue(element, name);
  if (value === undefined) throw new ExpressionError(`<${element.tag}> needs the attribute "${name}". Add it.`);
  return value;
}
