import { type Entry, entriesOf, Scope } from '../tree/blackboard.js';
import { accessesAfter, accessesBefore } from '../tree/compile/accesses.js';
import type { Blueprint, PortSource } from '../tree/compile/blueprint.js';
import { Compiler } from '../tree/compile/compiler.js';
import { calledTree, nodesOf, type TreeDefinition } from '../tree/definition.js';
import type { Source } from '../tree/key-path.js';
import { plainValue } from '../tree/numeric-text.js';
import { InheritedKey } from '../tree/ports/inherited-key.js';
import { catalogOf } from './catalog.js';
import type { Executor } from './executor.js';

interface RunOptions {
  /** By default the main tree. */
  readonly tree?: string;
  /** The run's inputs. Its key `robot` is the robot that the whole tree inherits. */
  readonly blackboard?: Readonly<Record<string, unknown>>;
}

/**
 * The robots that a run may use: the values of its ports of the type `robot`. A choice that is made only while it runs
 * counts as every robot.
 *
 * @throws InputError if the tree has mistakes.
 */
export function robotsUsedBy(executor: Executor, definition: TreeDefinition, options: RunOptions = {}): string[] {
  const catalog = catalogOf(executor.vocabulary);
  const compiler = new Compiler([definition, ...executor.trees], catalog);
  const uses: { source: PortSource; scope: Scope }[] = [];
  const written = new Set<Entry>();
  const attachers: Scope[] = [];

  const walk = (node: Blueprint, scope: Scope): void => {
    const { call, children, ports, type } = node;
    for (const { key, mode } of [...accessesBefore(node, catalog.enums), ...accessesAfter(node, catalog.enums)]) {
      if (mode !== 'read') written.add(scope.entry(key));
    }
    for (const source of ports) if (source.port.type.name === 'robot') uses.push({ source, scope });
    if (type.attaches) attachers.push(scope);
    const inner = call ? scope.nested(call.remapping, call.sharing) : scope;
    for (const [key, text] of call?.literals ?? []) inner.define(key, text);
    for (const child of children) walk(child, inner);
  };

  const main = new Scope(() => {});
  for (const [key, value] of Object.entries(options.blackboard ?? {})) main.define(key, value);
  walk(compiler.blueprint(options.tree), main);
  // A node that attaches its children, as one that runs a plan does, may run any tree that nothing calls.
  const bodies = attachers.length > 0 ? uncalledTrees(definition, options.tree ?? compiler.whole.mainTree) : [];
  for (const scope of attachers.splice(0)) {
    for (const { root } of bodies.map((id) => compiler.compile(id))) {
      if (root) walk(root, scope.nested(undefined, 'none'));
    }
  }
  return [...new Set(uses.flatMap(({ source, scope }) => valuesOf(source, scope, written)))];
}

function uncalledTrees({ trees }: TreeDefinition, running: string | undefined): string[] {
  const called = new Set(trees.flatMap(({ root }) => nodesOf(root).map(calledTree)));
  return trees.map(({ id }) => id).filter((id) => id !== running && !called.has(id));
}

function valuesOf({ port, key, literal }: PortSource, scope: Scope, written: ReadonlySet<Entry>): readonly string[] {
  if (key === undefined) return [String(literal?.value ?? port.default)];
  const { entries, redirectedTo } = new InheritedKey(port, key, scope);
  const isWritten = (source: Source): boolean => entriesOf(source).some((entry) => written.has(entry));
  const deciding = entries.find((source) => isWritten(source) || source.value !== undefined);
  if (deciding && !isWritten(deciding)) return [String(plainValue(deciding.value)).trim()];
  return deciding || redirectedTo !== undefined ? (port.type.choices ?? []) : [String(port.default)];
}
