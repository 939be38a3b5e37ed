import { type Diagnostic, errorAt, formatDiagnostic, warningAt } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { type Catalog, Compiler, MAX_NODES } from '../../tree/compile/compiler.js';
import { calledTree, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { defineNode, type NodeType } from '../../tree/node-type.js';
import { type LenientReading, needDefinition } from '../parse-mission.js';
import type { CheckContext } from './check-context.js';
import { checkControlFlow } from './control-flow.js';
import { checkDataFlow } from './data-flow.js';
import { type DescribeOptions, describeNodes, type NodeDescription } from './describe-nodes.js';
import { checkSubtreePorts } from './subtree-ports.js';
import { type KeyTrace, traceKeys } from './trace-keys.js';
import { checkUntypedNumbers } from './untyped-numbers.js';

export interface CheckDefinitionOptions extends DescribeOptions {
  /** The keys that the mission is given at its start. */
  readonly given?: readonly string[];
  /** Is filled with what happens to the keys of each tree that no other calls, by its ID. */
  readonly traces?: Map<string, KeyTrace>;
}

/** How many nodes, with subtrees expanded, are followed for their keys in one mission. */
const TRACE_BUDGET = 2 * MAX_NODES;

/** A run can get past these, by another main tree or by the rule of which tree hides which. They are still mistakes. */
const ERRORS_HERE = ['unknown-tree', 'duplicate-tree'];

/** Every problem of a mission, in the order of its files and lines. */
export function checkDefinition(
  { definition: mission, errors, complete }: Omit<LenientReading, 'files'>,
  catalog: Catalog,
  options: CheckDefinitionOptions = {},
): Diagnostic[] {
  const found = new Map<string, Diagnostic>();
  const report = (diagnostic: Diagnostic): void => void found.set(formatDiagnostic(diagnostic), diagnostic);
  for (const error of errors) report(error);
  for (const warning of needDefinition(mission).warnings) {
    report(ERRORS_HERE.includes(warning.code) ? { ...warning, severity: 'error' } : warning);
  }

  if (complete && mission.trees.length + mission.models.length === 0) {
    report(
      warningAt({ file: mission.file }, 'no-tree', 'The file has no <BehaviorTree> and no model. Nothing was checked.'),
    );
  }

  const { definition, descriptions, diagnostics } = describeNodes(mission, catalog, options);
  const standIns = [...descriptions].map(([type, description]) => [type, inert(description)] as const);
  const nodes = new Map([...catalog.nodes, ...standIns]);
  const compiler = new Compiler([definition, ...(options.trees ?? [])], { ...catalog, nodes });
  const { roots, diagnostics: problems } = compiler.compileAll();
  // A tree that a failed include would have brought is no second mistake.
  for (const problem of [...diagnostics, ...problems]) if (complete || problem.code !== 'unknown-tree') report(problem);

  if (complete) for (const problem of missingMainTree(definition, options)) report(problem);

  const context = { enums: catalog.enums, descriptions, report };
  checkControlFlow(roots.values(), context);
  checkSubtreePorts(roots.values(), definition.models, compiler.keyUses, context);
  checkUntypedNumbers(definition, context);
  checkKeys(definition, roots, options, context);
  return sortByPlace([...found.values()]);
}

/** The reader has reported a wrong `main_tree_to_execute`. This is for a tree that the caller has named, and no file has. */
function missingMainTree(definition: TreeDefinition, { trees: others = [], elsewhere }: DescribeOptions): Diagnostic[] {
  const { file, mainTree, warnings } = definition;
  const ids = [definition, ...others].flatMap(({ trees }) => trees.map(({ id }) => id));
  if (
    mainTree === undefined ||
    ids.includes(mainTree) ||
    elsewhere?.has(mainTree) ||
    warnings.some(({ code }) => code === 'unknown-tree')
  )
    return [];
  const advice = didYouMean(mainTree, ids, 'Name one of its trees.');
  return [errorAt({ file }, 'unknown-tree', `The mission has no tree "${mainTree}".${advice}`)];
}

export function sortByPlace(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.sort(
    (a, b) =>
      Number(a.file > b.file) - Number(a.file < b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}

/** A type that compiles like the node that is described, and is never run. */
function inert({ type, kind, ports, children, timing: known }: NodeDescription): NodeType {
  const timing = known ?? (kind === 'condition' ? 'instant' : kind === 'action' ? 'polled' : 'children');
  // The long form allows names that no tag could have.
  return { ...defineNode('StandIn', { ports }, { kind, timing, children }, { tick: () => 'FAILURE' }), type };
}

/** A tree that is called is followed from its callers, where its keys have their values. */
function checkKeys(
  { trees, models, mainTree }: TreeDefinition,
  roots: ReadonlyMap<string, Blueprint>,
  { given = [], traces }: CheckDefinitionOptions,
  context: CheckContext,
): void {
  const called = new Set(trees.flatMap(({ root }) => nodesOf(root).flatMap((node) => calledTree(node) ?? [])));
  const ports = new Map(models.filter(({ kind }) => kind === 'subtree').map(({ type, ports }) => [type, ports]));
  let budget = TRACE_BUDGET;
  let shared = new Set<string>();
  for (const { id, position } of trees.toSorted((a, b) => Number(b.id === mainTree) - Number(a.id === mainTree))) {
    const root = roots.get(id);
    if (!root || (called.has(id) && id !== mainTree)) continue;
    budget -= root.size;
    if (budget < 0) {
      const message = `The keys of "${id}" and later trees are not checked: the limit is ${TRACE_BUDGET} nodes, with subtrees.`;
      context.report(warningAt(position, 'not-checked', message));
      return;
    }
    const inputs = ports.get(id)?.filter(({ direction }) => direction !== 'output') ?? [];
    traces?.set(id, traceKeys(root, context));
    const written = checkDataFlow(root, new Set([...given, ...inputs.map(({ name }) => name)]), shared, context);
    if (id === mainTree) shared = written;
  }
}
