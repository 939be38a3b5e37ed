import { dirname, resolve } from 'node:path';
import type { PackageFinder } from '../../platform/package-finder.js';
import { didYouMean } from '../../text/suggest.js';
import { loadYaml } from './load-yaml.js';
import { BUILT_INS } from './python/builtins.js';
import { compileExpression, type Expression } from './python/expression.js';
import { spend } from './python/meter.js';
import {
  type Callable,
  ExpressionError,
  joined,
  moduleOf,
  type Names,
  str,
  textOf,
  type Value,
} from './python/value.js';
import { typed } from './scope.js';

/** An escaped opening, an expression, a command, or an opening that is never closed. */
const SPECIAL = /\$(\${1,9}[{(])|\$\{([^}]*)\}|\$\(([^)]*)\)|\$[{(]/g;

/** What substitutions need of the expansion that they are a part of. */
export interface Surroundings {
  readonly args: ReadonlyMap<string, string>;
  readonly packages: PackageFinder;
  /** The file that is being included, which relative paths begin at. */
  readonly file: string;
  warn(message: string): void;
}

/** Puts values in place of `${expression}` and `$(command)`. */
export class Substitution {
  /** The names that every expression has. */
  readonly globals: Names;
  readonly #compiled = new Map<string, Expression>();

  constructor(private readonly around: Surroundings) {
    const path = (name: Value): string => around.packages.resolve(textOf(name), around.file);
    const said = (args: readonly Value[]): string => joined(args, str, ' ');
    const warn: Callable = (args) => {
      around.warn(said(args));
      return '';
    };
    const files: Record<string, Callable> = {
      load_yaml: ([name]) => loadYaml(path(name)).value,
      abs_filename: ([name]) => resolve(path(name)),
      dotify: ([dict]) => dict,
    };
    const xacro = moduleOf({
      ...files,
      arg: ([name]) => this.#arg(textOf(name)),
      tokenize([text, separators = ',; ']) {
        const marks = new Set(textOf(separators));
        const letters = Array.from(textOf(text), (letter) => (marks.has(letter) ? '\0' : letter));
        return letters.join('').split('\0').filter(Boolean);
      },
      message: () => '',
      print_location: () => '',
      warning: warn,
      error: warn,
      fatal(args) {
        throw new ExpressionError(`The file refuses to go on: ${said(args)}`);
      },
    });
    const own = moduleOf({ ...files, xacro });
    this.globals = { lookUp: (name) => own.lookUp(name) ?? BUILT_INS.lookUp(name) };
  }

  /** A text that is one expression and nothing else keeps that expression's type. */
  valueOf(text: string, names: Names): Value {
    spend(1 + text.length / 16);
    if (!text.includes('$')) return text;
    // `$(eval …)` may hold brackets of its own, and so must be the whole text.
    const evaluated = /^\$\(eval (.*)\)$/s.exec(text)?.[1];
    if (evaluated !== undefined) return str(this.#evaluate(evaluated, this.#namesOfEval(), names));
    const parts: Value[] = [];
    let end = 0;
    for (const { 0: whole, 1: escaped, 2: expression, 3: command, index } of text.matchAll(SPECIAL)) {
      if (index > end) parts.push(text.slice(end, index));
      end = index + whole.length;
      if (escaped !== undefined) parts.push(escaped);
      else if (expression !== undefined) parts.push(this.#evaluate(expression, names));
      else if (command !== undefined) parts.push(this.#run(this.textOf(command, names)));
      else throw new ExpressionError(`"${whole}" is never closed. To mean these characters, write "$${whole}".`);
    }
    if (end < text.length) parts.push(text.slice(end));
    return parts.length === 1 ? parts[0] : joined(parts, str, '');
  }

  textOf(text: string, names: Names): string {
    return str(this.valueOf(text, names));
  }

  #evaluate(written: string, names: Names, outer = names): Value {
    const source = this.textOf(written, outer);
    try {
      const expression = this.#compiled.get(source) ?? compileExpression(source);
      this.#compiled.set(source, expression);
      return expression(names);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      throw new ExpressionError(`\${${source.trim().slice(0, 200)}} cannot be worked out. ${error.message}`);
    }
  }

  #run(line: string): string {
    const [command, name = '', ...rest] = line.trim().split(/\s+/);
    const { packages, file } = this.around;
    switch (command) {
      case 'arg':
        return this.#arg(name);
      case 'find':
        // A package that is not there is no fault until a file of it is needed.
        return packages.folderOf(name, file) ?? `package://${name}`;
      case 'optenv':
        return process.env[name] ?? rest.join(' ');
      case 'env': {
        const value = process.env[name];
        if (typeof value === 'string') return value;
        throw new ExpressionError(
          `The environment variable ${name} is not set. Set it, or write $(optenv ${name} DEFAULT).`,
        );
      }
      case 'dirname':
        return resolve(dirname(file));
      case 'cwd':
        return resolve();
      default:
        throw new ExpressionError(`There is no $(${command}). Use arg, find, env, optenv, dirname or eval.`);
    }
  }

  #arg(name: string): string {
    const { args } = this.around;
    const value = args.get(name);
    if (value !== undefined) return value;
    throw new ExpressionError(
      `The argument "${name}" has no value.${didYouMean(name, args.keys(), 'Give it one in "args".')}`,
    );
  }

  /** In `$(eval …)` the commands are functions, and each argument is a name. */
  #namesOfEval(): Names {
    const command =
      (name: string): Callable =>
      (args) =>
        this.#run([name, ...args.map(str)].join(' '));
    const own = moduleOf({
      ...Object.fromEntries(['find', 'env', 'optenv', 'dirname'].map((name) => [name, command(name)])),
      arg: ([name]) => typed(this.#arg(textOf(name))),
      true: true,
      false: false,
    });
    const { args } = this.around;
    return { lookUp: (name) => own.lookUp(name) ?? (args.has(name) ? typed(this.#arg(name)) : BUILT_INS.lookUp(name)) };
  }
}
