import type { Scope } from '../tree/blackboard.js';
import type { TreeNode } from '../tree/node.js';
import type { NodeType } from '../tree/node-type.js';
import { plainValue } from '../tree/numeric-text.js';
import type { NodeStatus } from '../tree/status.js';
import { walk } from '../tree/walk.js';
import { formatElements, type Tag, tag } from '../xml/format-elements.js';
import { defaultText, type Model, modelsOf, modelsSection } from '../xml/format-models.js';
import { MAX_UID, RequestError, STATUS_NUMBERS } from './wire.js';

/** A node that has gone back to IDLE shows this plus the status that it had. */
const IDLE_AFTER = 10;

const CALL: Model = {
  type: 'SubTree',
  kind: 'subtree',
  ports: [{ name: '_autoremap', direction: 'input', type: 'bool', default: 'false' }],
};

/** One call of a tree, or the main one, whose path is empty. */
interface Instance {
  readonly id: string;
  readonly path: string;
  readonly root: TreeNode;
}

const isCall = (node: TreeNode): boolean => node.blueprint.call !== undefined;

/** Without those of the trees that it calls. */
function nodesIn(node: TreeNode): TreeNode[] {
  return isCall(node) ? [node] : [node, ...node.children.flatMap(nodesIn)];
}

/** A mission's nodes as Groot2 knows them: by numbers of 16 bits, and in one tree for each call. */
export class ShownTree {
  private uids = new Map<TreeNode, number>();
  private readonly statuses = new Map<TreeNode, number>();
  private nodes = new Map<number, TreeNode>();
  private instances: Instance[] = [];
  private lastUid = 0;
  private isTooLarge = false;

  constructor(
    private readonly root: TreeNode,
    private readonly id: string,
  ) {
    this.update();
  }

  /** Call it when a tree was attached or detached. The nodes that stay keep their numbers. */
  update(): void {
    const all: TreeNode[] = [];
    walk(this.root, (node) => all.push(node));
    this.isTooLarge = all.length > MAX_UID;
    const known = this.uids;
    const taken = new Set(all.map((node) => known.get(node)));
    const next = (): number => {
      do this.lastUid = (this.lastUid % MAX_UID) + 1;
      while (taken.has(this.lastUid));
      return this.lastUid;
    };
    this.uids = new Map(this.isTooLarge ? [] : all.map((node) => [node, known.get(node) ?? next()]));
    this.nodes = new Map([...this.uids].map(([node, uid]) => [uid, node]));
    for (const node of this.statuses.keys()) if (!this.uids.has(node)) this.statuses.delete(node);
    for (const node of all) if (!known.has(node)) this.note(node, node.status);
    const calls = all.filter(isCall);
    this.instances = [
      { id: this.id, path: '', root: this.root },
      ...calls.map((call) => ({ id: call.blueprint.call?.tree ?? '', path: call.path, root: call.children[0] })),
    ];
  }

  uidOf(node: TreeNode): number | undefined {
    return this.uids.get(node);
  }

  has(uid: number): boolean {
    return this.nodes.has(uid);
  }

  /** Gives whether that is a change to BehaviorTree.CPP, where a node that is skipped keeps its status. */
  note(node: TreeNode, status: NodeStatus): boolean {
    const shown = this.statuses.get(node) ?? 0;
    const before = shown >= IDLE_AFTER ? 0 : shown;
    if (status === 'SKIPPED' || STATUS_NUMBERS[status] === before) return false;
    this.statuses.set(node, status === 'IDLE' ? IDLE_AFTER + before : STATUS_NUMBERS[status]);
    return true;
  }

  /** Three bytes for each node: its number and its status. */
  formatStatuses(): Buffer {
    const nodes = this.shownInstances().flatMap(({ root }) => nodesIn(root));
    const bytes = Buffer.alloc(3 * nodes.length);
    for (const [index, node] of nodes.entries()) {
      bytes.writeUInt16LE(this.uids.get(node) ?? 0, 3 * index);
      bytes.writeUInt8(this.statuses.get(node) ?? 0, 3 * index + 2);
    }
    return bytes;
  }

  formatXml(types: readonly NodeType[]): string {
    const trees = this.shownInstances().map(({ id, path, root }) =>
      tag('BehaviorTree', { ID: id, _fullpath: path }, [this.tagOf(root)]),
    );
    // A leaf that has attached trees is a control to Groot2.
    const parents = new Set([...this.uids.keys()].flatMap(({ type, children }) => (children.length > 0 ? type : [])));
    const models = modelsOf(types, { all: true }).map((model) =>
      model.kind === 'action' && parents.has(model.type) ? { ...model, kind: 'control' as const } : model,
    );
    return formatElements(tag('root', { BTCPP_format: 4 }, [...trees, modelsSection([...models, CALL])]));
  }

  /** The keys of the calls with these paths, and of the main tree by its ID. With a call comes `ROOT`, the main tree's. */
  blackboards(names: readonly string[]): Record<string, unknown> | null {
    const found = this.instances.filter(({ id, path }) => names.includes(path || id));
    const boards = found.map(({ id, path, root }) => [path || id, keysOf(root.blackboard)]);
    if (found.some(({ path }) => path !== '')) boards.push(['ROOT', keysOf(this.root.blackboard)]);
    return boards.length > 0 ? Object.fromEntries(boards) : null;
  }

  private shownInstances(): Instance[] {
    if (this.isTooLarge) throw new RequestError(`The mission has over ${MAX_UID} nodes, the most that Groot2 shows.`);
    return this.instances;
  }

  private tagOf(node: TreeNode): Tag {
    const { type, name, path, attributes, blueprint } = node;
    const _uid = this.uids.get(node);
    const { _autoremap, ...written } = attributes;
    if (blueprint.call) return tag('SubTree', { ID: blueprint.call.tree, _fullpath: path, _uid, ...written });
    const defaults = Object.entries(blueprint.type.ports).map(([key, port]) => [key, defaultText(port)]);
    const children = node.children.map((child) => this.tagOf(child));
    return tag(type, { name, _uid, ...Object.fromEntries(defaults), ...written }, children);
  }
}

/** A key that a port names, and that has no value yet, is null. So is a blackboard with no keys. A truth value is 1 or 0. */
function keysOf({ own }: Scope): Record<string, unknown> | null {
  const entries = [...own.values()].filter(({ value, declared }) => declared || value !== undefined);
  const keys = entries.map(({ key, value }) => [
    key,
    typeof value === 'boolean' ? Number(value) : (plainValue(value) ?? null),
  ]);
  return keys.length > 0 ? Object.fromEntries(keys) : null;
}
