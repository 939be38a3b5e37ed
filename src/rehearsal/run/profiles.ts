import { builtinNodes } from '../../tree/builtins.js';
import { legacyNodes } from '../../tree/legacy/index.js';
import type { TreeNode } from '../../tree/node.js';
import type { NodeType } from '../../tree/node-type.js';
import { subjectsOf } from '../expectations/expectation.js';
import type { RehearsedPlugin } from '../plugin.js';
import type { StandIn } from '../rehearsal.js';
import type { Call, Scenario } from '../scenario/scenario.js';
import { type Address, SelectorIndex } from '../selector.js';

/** What is the same about a node in every rehearsal. */
export interface Profile extends Address {
  readonly caller: Profile | undefined;
  readonly parent: Profile | undefined;
  readonly type: NodeType;
  readonly isLeaf: boolean;
  readonly isBuiltin: boolean;
  readonly hasCode: boolean;
  /** Whether its code runs only if the scenario asks for it. */
  readonly isWithheld: boolean;
  /** Whether a reactive control asks it again at every beat while a later child runs. */
  readonly isGuard: boolean;
  /** Whether an expectation speaks of it. */
  readonly isSubject: boolean;
  /** The keys of the scripts that name it, the closest last. */
  readonly scripts: readonly string[];
  /** What its plugin has it write when it is made to fail, and to succeed. */
  readonly outputsOnFailure: Call['outputs'];
  readonly outputs: Call['outputs'];
}

const BUILTIN = new Set(builtinNodes);

/** Whether code of this type could build a tree while the mission runs. */
export const mayAttach = ({ timing }: NodeType): boolean => timing === 'children' || timing === 'polled';

/** A guard lies on the way that a reactive control takes past an earlier child: by success, or by failure. */
function isGuard(leaf: TreeNode): boolean {
  let [onSuccess, onFailure] = [true, true];
  for (let node = leaf; node.parent; node = node.parent) {
    const { type, children } = node.parent.blueprint;
    const { flow } = type;
    // Version 2's controls look again too, but pass over an action that has ended.
    const asksAgain = type.reactive && !type.parallel && !legacyNodes.includes(type);
    const isFirst = children[0] === node.blueprint;
    const isLast = children.at(-1) === node.blueprint;
    if (asksAgain && flow === 'branch' && isFirst) return true;
    if (asksAgain && !isLast && ((flow === 'sequence' && onSuccess) || (flow === 'fallback' && onFailure))) return true;
    onSuccess &&= isFirst || flow === 'sequence';
    onFailure &&= isFirst || flow === 'fallback';
  }
  return false;
}

/** Works out the profile of each node, and keeps those of the nodes that every rehearsal of a mission has. */
export class Profiles {
  /** By uid, from 1. Attached trees are not among them. */
  readonly fixed: Profile[] = [];
  /** The types of the nodes that each selector of the scenario has named, if it has named any. */
  readonly matched = new Map<string, Set<NodeType>>();
  private readonly found = new Map<string, StandIn>();
  private readonly scripted: ReadonlySet<string>;
  private readonly subjects: ReadonlySet<string>;
  private readonly index: SelectorIndex;
  private readonly outputsOnFailure: ReadonlyMap<string, Call['outputs']>;
  private readonly outputsOnSuccess: ReadonlyMap<string, Call['outputs']>;
  private readonly logic: ReadonlySet<string>;

  constructor(
    { scripts, events, faults, expectations, mentions }: Scenario,
    private readonly reasons: ReadonlyMap<NodeType, StandIn['why']>,
    plugins: readonly RehearsedPlugin[],
    private readonly withheld: ReadonlySet<string>,
  ) {
    this.outputsOnFailure = new Map(plugins.flatMap((plugin) => Object.entries(plugin.outputsOnFailure ?? {})));
    this.outputsOnSuccess = new Map(plugins.flatMap((plugin) => Object.entries(plugin.outputsOnSuccess ?? {})));
    this.logic = new Set(plugins.flatMap((plugin) => plugin.logic ?? []));
    const scripted = [...scripts, ...events.flatMap((event) => event.scripts ?? [])].map(({ selector }) => selector);
    const subjects = expectations.flatMap(subjectsOf);
    this.scripted = new Set(scripted.map(({ text }) => text));
    this.subjects = new Set(subjects.map(({ text }) => text));
    this.index = new SelectorIndex([
      ...scripted,
      ...subjects,
      ...events.flatMap(({ ends = [] }) => ends.map(({ selector }) => selector)),
      ...[...faults, ...mentions].map(({ selector }) => selector),
    ]);
  }

  get standIns(): StandIn[] {
    return [...this.found.values()];
  }

  profileOf(node: TreeNode, parent: Profile | undefined, isAttached: boolean): Profile {
    if (isAttached) return this.describe(node, parent);
    this.fixed[node.uid - 1] ??= this.describe(node, parent);
    return this.fixed[node.uid - 1];
  }

  noteStandIn(type: string, kind: StandIn['kind'], why: StandIn['why']): void {
    if (!this.found.has(type)) this.found.set(type, { type, kind, why });
  }

  private describe(node: TreeNode, parent: Profile | undefined): Profile {
    const { uid, name, path, position, blueprint } = node;
    const { type, call, children } = blueprint;
    const isLeaf = children.length === 0;
    const isBuiltin = BUILTIN.has(type);
    const address = {
      label: { uid, type: node.type, name, path, position },
      id: call?.tree ?? node.type,
      caller: node.parent?.blueprint.call ? parent : parent?.caller,
      isRobotLeaf: isLeaf && !isBuiltin && !this.logic.has(node.type),
      isCondition: type.kind === 'condition',
    };
    const why = this.reasons.get(type);
    if (why) this.noteStandIn(type.type, type.kind, why);
    const naming = this.index.naming(address).map(({ text }) => text);
    for (const text of naming) this.matched.set(text, (this.matched.get(text) ?? new Set()).add(type));
    return {
      ...address,
      parent,
      type,
      isLeaf,
      isBuiltin,
      hasCode: why === undefined,
      isWithheld: this.withheld.has(node.type) && !isBuiltin,
      isGuard: isGuard(node),
      isSubject: naming.some((text) => this.subjects.has(text)),
      scripts: naming.filter((text) => this.scripted.has(text)),
      outputsOnFailure: this.outputsOnFailure.get(node.type),
      outputs: this.outputsOnSuccess.get(node.type),
    };
  }
}
