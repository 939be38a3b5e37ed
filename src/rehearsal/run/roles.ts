import { builtinNodes } from '../../tree/builtins.js';
import type { TreeNode } from '../../tree/node.js';
import type { NodeType } from '../../tree/node-type.js';
import { subjectsOf } from '../expectations/expectation.js';
import type { StandIn } from '../rehearsal.js';
import type { Scenario, Script } from '../scenario/scenario.js';
import type { Address, Selector } from '../selector.js';
import { soundsLikeFallback } from '../stand-ins.js';

/** What is the same about a node in every rehearsal. */
export interface Role extends Address {
  readonly caller: Role | undefined;
  readonly parent: Role | undefined;
  readonly type: NodeType;
  readonly isLeaf: boolean;
  readonly isBuiltin: boolean;
  readonly hasCode: boolean;
  /** Whether a reactive control asks it again at every beat while a later child runs. */
  readonly isGuard: boolean;
  /** Whether an expectation speaks of it. */
  readonly isSubject: boolean;
  /** The scripts that name it, the one that counts most last. */
  readonly scripts: readonly Script[];
}

const BUILTIN = new Set(builtinNodes);

/** Whether code of this type could build a tree while the mission runs. */
export const mayAttach = ({ timing }: NodeType): boolean => timing === 'children' || timing === 'polled';

/** A guard lies on the way that a reactive control takes past an earlier child: by success, or by failure. */
function isGuard(leaf: TreeNode): boolean {
  let [onSuccess, onFailure] = [true, true];
  for (let node = leaf; node.parent; node = node.parent) {
    const { type, blueprint } = node.parent;
    const isFirst = blueprint.children[0] === node.blueprint;
    const isLast = blueprint.children.at(-1) === node.blueprint;
    if (type === 'WhileDoElse' && isFirst) return true;
    if (!isLast && ((type === 'ReactiveSequence' && onSuccess) || (type === 'ReactiveFallback' && onFailure)))
      return true;
    onSuccess &&= isFirst || type.includes('Sequence');
    onFailure &&= isFirst || soundsLikeFallback(type);
  }
  return false;
}

/** Works out the role of each node, and keeps those of the nodes that every rehearsal of a mission has. */
export class Roles {
  /** By uid, from 1. Attached trees are not among them. */
  readonly fixed: Role[] = [];
  /** The scenario's selectors that have named a node, with the types of the nodes that each has named. */
  readonly matched = new Map<Selector, Set<NodeType>>();
  private readonly found = new Map<string, StandIn>();
  private readonly scripts: readonly Script[];
  private readonly subjects: readonly Selector[];
  private readonly selectors: readonly Selector[];

  constructor(
    { scripts, events, faults, expectations }: Scenario,
    private readonly reasons: ReadonlyMap<NodeType, StandIn['why']>,
  ) {
    this.scripts = [...scripts, ...events.toSorted((a, b) => a.at - b.at).flatMap((event) => event.scripts ?? [])];
    this.subjects = expectations.flatMap(subjectsOf);
    this.selectors = [...[...this.scripts, ...faults].map(({ selector }) => selector), ...this.subjects];
  }

  get standIns(): StandIn[] {
    return [...this.found.values()];
  }

  roleOf(node: TreeNode, parent: Role | undefined, isAttached: boolean): Role {
    if (isAttached) return this.describe(node, parent);
    this.fixed[node.uid - 1] ??= this.describe(node, parent);
    return this.fixed[node.uid - 1];
  }

  noteStandIn(type: string, kind: StandIn['kind'], why: StandIn['why']): void {
    if (!this.found.has(type)) this.found.set(type, { type, kind, why });
  }

  private describe(node: TreeNode, parent: Role | undefined): Role {
    const { uid, name, path, position, blueprint } = node;
    const { type, call, children } = blueprint;
    const isLeaf = children.length === 0;
    const isBuiltin = BUILTIN.has(type);
    const address = {
      label: { uid, type: node.type, name, path, position },
      id: call?.tree ?? node.type,
      caller: node.parent?.blueprint.call ? parent : parent?.caller,
      isRobotLeaf: isLeaf && !isBuiltin,
      isCondition: type.kind === 'condition',
    };
    const why = this.reasons.get(type);
    if (why) this.noteStandIn(type.type, type.kind, why);
    const naming = new Set(this.selectors.filter((selector) => selector.matches(address)));
    for (const selector of naming) this.matched.set(selector, (this.matched.get(selector) ?? new Set()).add(type));
    return {
      ...address,
      parent,
      type,
      isLeaf,
      isBuiltin,
      hasCode: why === undefined,
      isGuard: isGuard(node),
      isSubject: this.subjects.some((subject) => naming.has(subject)),
      scripts: this.scripts
        .filter(({ selector }) => naming.has(selector))
        .sort((a, b) => a.selector.rank(address) - b.selector.rank(address)),
    };
  }
}
