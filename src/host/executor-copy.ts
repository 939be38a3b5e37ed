// A running executor as a worker sees it, for checks and rehearsals that must not delay its ticks.
import type { Reach } from '../mission/commands/confinement.js';
import type { Executor, Plugin } from '../mission/executor.js';
import type { Vocabulary } from '../mission/plugin.js';
import { givingJson } from '../platform/loan.js';
import type { RehearseOptions } from '../rehearsal/options.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { EngineNodeType, NodeType } from '../tree/node-type.js';
import { outputWriter } from '../tree/ports/output-writer.js';
import type { Port } from '../tree/ports/port.js';
import { anyNumberType, booleanType, stringType, unknownType } from '../tree/ports/port-type.js';
import { entryType, keyType, scriptType } from '../tree/ports/scoped-types.js';
import { wire } from './assembly/assemble.js';
import { needsOf } from './assembly/needed-plugins.js';
import { loadOwnModules, type Wiring } from './assembly/own-modules.js';
import type { AssemblyContext } from './assembly/plugin-maker.js';
import type { ExecutorSettings } from './executor-settings.js';

/** For `lend` and `borrow`. The engine knows these types by their identity, and they need no call to the other thread. */
export const SHARED_PORT_TYPES = [anyNumberType, booleanType, stringType, unknownType, entryType, keyType, scriptType];

/** The code of an InputError: the mission has a control whose code only the executor's own thread has. */
export const NEEDS_OWN_THREAD = 'needs-own-thread';

/** Each node is sent when it is asked for. To send them all at once would keep a guard waiting. */
interface CopiedNames extends Pick<Vocabulary, 'enums'> {
  readonly nodes?: readonly (() => NodeType)[];
}

/**
 * What an executor's missions can use, without the code that runs it. So the owner's modules need not be imported a
 * second time, which might open their hardware again.
 */
export interface ExecutorCopy {
  readonly vocabulary: CopiedNames;
  readonly plugins: readonly (CopiedNames & Pick<Plugin, 'name'>)[];
  /** A function, so that they are sent only when they are needed. */
  trees(): readonly TreeDefinition[];
  /** What it was assembled from, unless a program made it. */
  readonly settings?: ExecutorSettings;
  readonly context?: Pick<AssemblyContext, 'reading' | 'scheduling' | 'rehearsedHost'>;
}

function withoutCode(node: NodeType): NodeType {
  const { behavior: _, Outputs: __, ports, ...traits } = node as EngineNodeType;
  const plain = ({ type, ...port }: Port): Port => {
    if ((SHARED_PORT_TYPES as unknown[]).includes(type)) return { ...port, type };
    // A type may be an instance of a class.
    const [parse, accept, format] = [type.parse.bind(type), type.accept.bind(type), type.format?.bind(type)];
    return { ...port, type: { name: type.name, choices: type.choices, parse, accept, format } };
  };
  return { ...traits, ports: Object.fromEntries(Object.entries(ports).map(([name, port]) => [name, plain(port)])) };
}

function asNodeType(fetch: () => NodeType): EngineNodeType {
  const node = fetch();
  const tick = (): never => {
    throw new Error(`The code of ${node.type} is on another thread.`);
  };
  return { ...node, behavior: { tick }, Outputs: outputWriter(node.ports) };
}

/** Gives a value for `lend`. */
export function copyOf(executor: Executor, made: Pick<ExecutorCopy, 'settings' | 'context'> = {}): ExecutorCopy {
  const { nodes, enums, plugins } = executor.vocabulary;
  return {
    ...made,
    vocabulary: { nodes: nodes?.map((node) => () => withoutCode(node)), enums },
    plugins: plugins.map(({ name, nodes, enums }) => ({
      name,
      nodes: nodes?.map((node) => () => withoutCode(node)),
      enums,
    })),
    trees: givingJson(() => executor.trees),
  };
}

/** What the executor's commands can reach, as a value for `lend`. */
export function reachOf({ commands: { reach } }: Executor): Reach {
  return {
    ...reach,
    trees: givingJson(() => reach.trees()),
    library: givingJson((name: string) => reach.library(name)),
  };
}

/** Enough to check and compile a mission as the executor would. None of these nodes can run. */
export function wiringOfCopy({ vocabulary, plugins, trees }: ExecutorCopy): Wiring {
  return {
    ...vocabulary,
    nodes: vocabulary.nodes?.map(asNodeType),
    trees: trees(),
    plugins: plugins.map((plugin) => ({ ...plugin, nodes: plugin.nodes?.map(asNodeType) })),
  };
}

const isLeaf = ({ kind }: NodeType): boolean => kind === 'action' || kind === 'condition';

/**
 * New standard plugins with simulated robots, and stand-ins for the owner's leaves, which may move a real one. The
 * owner's controls must run. They come from `code`, or else their modules are imported here, if the mission has one.
 */
export async function rehearsalOfCopy(
  copy: ExecutorCopy,
  mission: TreeDefinition,
  code?: readonly NodeType[],
): Promise<RehearseOptions> {
  const { settings, context } = copy;
  const theirs = wiringOfCopy(copy);
  const plugins = settings ? (await wire({ ...settings, nodes: [] }, context)).plugins : [];
  const simulated = new Set(plugins.flatMap(({ nodes = [] }) => nodes.map(({ type }) => type)));
  const sources = [...theirs.plugins, theirs];
  const byType = new Map(sources.flatMap(({ nodes = [] }) => nodes).map((node) => [node.type, node]));
  const own = [...byType.values()].filter(({ type }) => !simulated.has(type));

  const controls = own.filter((node) => !isLeaf(node));
  const needed = needsOf(mission, {}, { nodes: controls, trees: theirs.trees, plugins: [] }).ownNodes;
  const available = code ?? (needed.length > 0 ? await nodesOfModules(settings) : []);
  const nodes = needed.map(({ type }) => {
    const found = available.findLast((node) => node.type === type);
    if (found) return found;
    throw InputError.at(mission, NEEDS_OWN_THREAD, `No module of the executor has ${type}.`);
  });
  const enums = Object.assign({}, ...sources.map((source) => source.enums));
  return { plugins, nodes, standIns: own.filter(isLeaf), enums, trees: theirs.trees };
}

async function nodesOfModules(settings: ExecutorSettings | undefined): Promise<NodeType[]> {
  try {
    const own = await loadOwnModules(settings?.nodes);
    return [...own.plugins, own].flatMap(({ nodes = [] }) => nodes);
  } catch (error) {
    // Such as one with a native addon that only the main thread can load.
    if (error instanceof InputError) return [];
    throw error;
  }
}
