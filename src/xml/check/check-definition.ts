import { type Diagnostic, errorAt, formatDiagnostic, formatPlace, warningAt } from '../../text/diagnostic.js';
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
import { checkPortable } from './portable.js';
import { checkSubtreePorts } from './subtree-ports.js';
import { type KeyTrace, traceKeys } from './trace-keys.js';
import { checkUntypedNumbers } from './untyped-numbers.js';

export interface CheckDefinitionOptions extends DescribeOptions {
  /** The keys that the mission is given at its start. */
  readonly given?: readonly string[];
  /** Is filled with what happens to the keys of each tree that no other calls, by its ID. */
  readonly traces?: Map<string, KeyTrace>;
  /** Whether to warn of what BehaviorTree.CPP lacks. */
  readonly portable?: boolean;
  /** The trees that plugins bring. They are checked with the mission, whether it calls them or not. */
  readonly brought?: readonly TreeDefinition[];
  /** The keys that a tree is given when a plugin runs it. Undefined if none does. */
  readonly keysGivenTo?: (tree: string) => readonly string[] | undefined;
}

/** How many nodes, with subtrees expanded, are followed for their keys in one mission. */
const TRACE_BUDGET = 2 * MAX_NODES;

/** A run can get past these, by another main tree or by the rule of which tree hides which. They are still mistakes. */
const ERRORS_HERE = ['unknown-tree', 'duplicate-tree'];

type Reading = Omit<LenientReading, 'files'>;

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
const identityOf = (problem: Diagnostic): string => `${formatPlace(problem)} ${problem.code}`;

/**
 * Every problem of a mission, in the order of its files and lines. An editor leaves its models of nodes in a file, and
 * nothing reads them when it runs, so they may be out of date. An error that rests on them alone is a warning.
 */
export function checkDefinition(
  reading: Reading,
  catalog: Catalog,
  options: CheckDefinitionOptions = {},
): Diagnostic[] {
  const problems = findProblems(reading, catalog, options);
  const { definition } = reading;
  const models = definition.models.filter(({ kind }) => kind === 'subtree');
  if (models.length === definition.models.length || !problems.some(isError)) return problems;
  const without = findProblems({ ...reading, definition: { ...definition, models } }, catalog, {
    ...options,
    traces: undefined,
  });
  const certain = new Set(without.filter(isError).map(identityOf));
  const remark = "That is by the mission's TreeNodesModel, which may be out of date.";
  return problems.map((problem) =>
    !isError(problem) || certain.has(identityOf(problem))
      ? problem
      : warningAt(problem, problem.code, `${problem.message} ${remark}`),
  );
}

function findProblems(
  { definition: mission, errors, complete }: Reading,
  catalog: Catalog,
  options: CheckDefinitionOptions,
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

  const { definition, descriptions, diagnostics } = describeNodes(
    withTreesOf(mission, options.brought),
    catalog,
    options,
  );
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
  if (options.portable) checkPortable(mission, context);
  checkKeys(definition, roots, keysAtStart(mission, options), options.traces, context);
  return sortByPlace([...found.values()]);
}

function withTreesOf(mission: TreeDefinition, others: readonly TreeDefinition[] = []): TreeDefinition {
  const all = [...others.toReversed(), mission];
  const trees = new Map([mission, ...all].flatMap(({ trees }) => trees.map((tree) => [tree.id, tree] as const)));
  return { ...mission, trees: [...trees.values()], models: all.flatMap(({ models }) => models) };
}

/** For a tree that nothing calls, the keys that it starts with. Undefined for a plugin's tree, unless the plugin tells. */
function keysAtStart(
  { trees, mainTree }: TreeDefinition,
  { given = [], keysGivenTo }: CheckDefinitionOptions,
): (tree: string) => readonly string[] | undefined {
  const own = new Set(trees.map(({ id }) => id));
  return (tree) => {
    const fromPlugin = tree === mainTree ? undefined : keysGivenTo?.(tree);
    return fromPlugin || own.has(tree) ? [...given, ...(fromPlugin ?? [])] : undefined;
  };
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
  givenTo: (tree: string) => readonly string[] | undefined,
  traces: CheckDefinitionOptions['traces'],
  context: CheckContext,
): void {
  const called = new Set(trees.flatMap(({ root }) => nodesOf(root).flatMap((node) => calledTree(node) ?? [])));
  const ports = new Map(models.filter(({ kind }) => kind === 'subtree').map(({ type, ports }) => [type, ports]));
  let budget = TRACE_BUDGET;
  let shared = new Set<string>();
  for (const { id, position } of trees.toSorted((a, b) => Number(b.id === mainTree) - Number(a.id === mainTree))) {
    const root = roots.get(id);
    const given = givenTo(id);
    if (!root || !given || (called.has(id) && id !== mainTree)) continue;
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
