import type { SourcePosition } from '../text/diagnostic.js';
import type { Blueprint } from './compile/blueprint.js';
import type { NodeKind } from './definition.js';

/** What a node is and where it stands in its tree. None of this changes while the mission runs. */
export class NodeIdentity {
  constructor(
    readonly blueprint: Blueprint,
    readonly uid: number,
    readonly parent: NodeIdentity | undefined,
  ) {}

  get type(): string {
    return this.blueprint.definition.type;
  }

  get kind(): NodeKind {
    return this.blueprint.type.kind;
  }

  get name(): string {
    return this.blueprint.definition.name || (this.blueprint.call?.tree ?? this.type);
  }

  get path(): string {
    let caller = this.parent;
    while (caller && !caller.blueprint.call) caller = caller.parent;
    const own = this.blueprint.definition.name || `${this.name}::${this.uid}`;
    return caller ? `${caller.path}/${own}` : own;
  }

  get position(): SourcePosition {
    return this.blueprint.definition.position;
  }

  get attributes(): Record<string, string> {
    return Object.fromEntries(this.blueprint.definition.attributes.map(({ name, value }) => [name, value]));
  }

  /** Whether it is a descendant of that node. */
  isBelow(ancestor: NodeIdentity): boolean {
    let node = this.parent;
    while (node && node !== ancestor) node = node.parent;
    return node !== undefined;
  }

  toJSON(): object {
    const { uid, type, name, path, position } = this;
    return { uid, type, name, path, position };
  }
}
