import { catalogOf } from '../mission/catalog.js';
import { type Diagnostic, InputError } from '../text/diagnostic.js';
import { closest, isSlipOf } from '../text/suggest.js';
import { Compiler } from '../tree/compile/compiler.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { NodeType } from '../tree/node-type.js';
import { describeNodes, type NodeDescription } from '../xml/check/describe-nodes.js';
import { modelsIn, needDefinition, parseMission } from '../xml/parse-mission.js';
import { type RehearseOptions, wholeNumber } from './options.js';
import type { RehearsedPlugin } from './plugin.js';
import type { ReportBase, StandIn } from './rehearsal.js';
import { ExecutorPool, pluginsOf } from './run/executor-pool.js';
import { Profiles } from './run/profiles.js';
import { parseScenario } from './scenario/parse-scenario.js';
import type { Scenario } from './scenario/scenario.js';
import { standInFor } from './stand-ins.js';
import { worldlyTypes } from './withheld.js';

const HOUR_MS = 3_600_000;

/** A mission with its stand-ins and its scenario: all that is worked out once, however often it is rehearsed. */
export class RehearsalSetup {
  readonly scenario: Scenario;
  readonly definition: TreeDefinition;
  /** The definitions whose trees the mission can call, its own first. */
  readonly definitions: readonly TreeDefinition[];
  readonly executors: ExecutorPool;
  /** The names of all types of node that have code. */
  readonly knownTypes: readonly string[];
  readonly profiles: Profiles;
  readonly tree: string | undefined;
  readonly seed: number;
  readonly timeLimitMs: number;
  readonly maxSteps: number;
  private readonly warnings: readonly Diagnostic[];

  /** Throws an InputError for a mistake in the mission or in the scenario. */
  static async of(source: string | TreeDefinition, options: RehearseOptions): Promise<RehearsalSetup> {
    return new RehearsalSetup(source, options, await pluginsOf(options));
  }

  private constructor(
    source: string | TreeDefinition,
    readonly options: RehearseOptions,
    plugins: readonly RehearsedPlugin[],
  ) {
    const sections = new Map(plugins.flatMap(({ scenario = {} }) => Object.entries(scenario)));
    this.scenario = parseScenario(options.scenario ?? {}, sections);
    this.tree = options.tree ?? this.scenario.tree;
    this.seed = wholeNumber('seed', options.seed ?? this.scenario.seed ?? 1);
    this.maxSteps = wholeNumber('maxSteps', options.maxSteps ?? 200_000, 1);
    this.timeLimitMs = options.timeLimitMs ?? this.scenario.timeLimit ?? HOUR_MS;
    if (!(Number.isFinite(this.timeLimitMs) && this.timeLimitMs > 0)) {
      throw new RangeError(`timeLimitMs is ${this.timeLimitMs}. It must be a finite number above 0.`);
    }

    const mission = typeof source === 'string' ? parseMission(source, { tree: this.tree }) : needDefinition(source);
    const declared = [...plugins, options].flatMap(({ standIns = [] }) => standIns).map(standInFor);
    const own = byType([...(options.nodes ?? []), ...declared]);
    const catalog = catalogOf({ plugins, nodes: own, enums: options.enums });
    const trees = [options, ...plugins].flatMap((each) => each.trees ?? []);
    const models = modelsIn(options.models ?? []);
    const describe = (definition: TreeDefinition) =>
      describeNodes(definition, catalog, { own, trees, models, allowUnknown: true });
    const described = describe(mission);
    // Trees that come from elsewhere, such as the bodies of a plan's actions, have unknown nodes of their own.
    const unknownElsewhere = trees
      .flatMap((definition) => [...describe(definition).descriptions.values()])
      .filter(({ type }) => !catalog.nodes.has(type));

    const reasons = new Map<NodeType, StandIn['why']>(declared.map((type) => [type, 'declared']));
    const misused: string[] = [];
    for (const description of [...unknownElsewhere, ...described.descriptions.values()]) {
      const isGuessed = description.source === 'use';
      // A known node that is used wrongly keeps its type, so that the mission is refused as `run` would refuse it.
      if (isGuessed && catalog.nodes.has(description.type)) {
        misused.push(description.type);
        continue;
      }
      // A palette describes a control that we have, and its code is better than a guess.
      if (description.timing === 'children') continue;
      if (isGuessed && description.kindIsGuessed) refuseSlip(description, catalog.nodes.keys());
      reasons.set(standInFor(description), isGuessed ? 'unknown' : 'model');
    }
    this.definition = described.definition;
    this.definitions = [this.definition, ...trees];
    const nodes = byType([...own, ...reasons.keys()]);
    if (misused.length > 0) {
      refuseMisuse(
        new Compiler(this.definitions, catalogOf({ plugins, nodes, enums: options.enums })),
        this.tree,
        misused,
      );
    }
    this.executors = new ExecutorPool({ ...options, nodes }, plugins, this.scenario.date);
    this.knownTypes = [...catalog.nodes.keys()];
    this.profiles = new Profiles(this.scenario, reasons, plugins, new Set(options.withheld ?? worldlyTypes(plugins)));
    this.warnings = [...mission.warnings, ...described.diagnostics.filter(saysMoreThanUnknown)];
  }

  /** What the rehearsals so far have shown of the mission itself. */
  get report(): ReportBase {
    return { standIns: this.profiles.standIns, warnings: this.warnings };
  }
}

/** Of two with one name, the later. */
function byType(nodes: readonly NodeType[]): NodeType[] {
  return [...new Map(nodes.map((node) => [node.type, node])).values()];
}

function refuseMisuse(compiler: Compiler, tree: string | undefined, types: readonly string[]): void {
  const errors = compiler.compile(tree).diagnostics.filter(({ severity }) => severity === 'error');
  const advised = errors.map((error) => {
    const type = types.find((each) => new RegExp(`\\b${each}\\b`).test(error.message));
    return type ? { ...error, message: `${error.message} If this ${type} is your own, give its model.` } : error;
  });
  if (advised.length > 0) throw new InputError(advised);
}

/** An unknown node whose name is one slip of the finger from a known one's is that node, misspelt. */
function refuseSlip({ type, position }: NodeDescription, known: Iterable<string>): void {
  const meant = closest(type, known);
  if (meant === undefined || !isSlipOf(type, meant)) return;
  const advice = `If it is a node of your own, give its model, or write it as <Action ID="${type}">.`;
  throw InputError.at(position, 'unknown-node', `There is no node "${type}". Did you mean "${meant}"? ${advice}`);
}

/** The list of stand-ins names the unknown nodes already. One that looks like a misspelling deserves its warning. */
function saysMoreThanUnknown({ code, message }: Diagnostic): boolean {
  return code === 'unknown-node' ? message.includes('Did you mean') : !message.includes('It is taken for your own');
}
