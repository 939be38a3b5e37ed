import { planarPose } from '../geometry/planar.js';
import type { Vocabulary } from '../mission/plugin.js';
import { didYouMean } from '../text/suggest.js';
import type { NodeType } from '../tree/node-type.js';
import { convert, type PortType } from '../tree/ports/port-type.js';

export const SECTIONS = ['locations', 'waypoints', 'gripper_poses', 'joint_poses', 'trajectories'] as const;

/** Named values, by section and name. */
export type DatabaseContent = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

const REFERENCE = /^\s*(\w+)\.(\S+)\s*$/;

/** Types of port that take a reference as the text that it is. */
const TAKES_TEXT = ['string', 'string[]', 'choice', 'any', 'script', 'key', 'entry'];

/** Named locations, postures and trajectories. A mission refers to one as `section.name`, such as `joint_poses.ready`. */
export class PoseDatabase {
  private readonly sections: ReadonlyMap<string, ReadonlyMap<string, unknown>>;
  private readonly served = new WeakMap<NodeType, NodeType>();

  constructor(content: DatabaseContent = {}) {
    const names = [...SECTIONS, ...Object.keys(content)];
    this.sections = new Map(names.map((name) => [name, new Map(Object.entries(content[name] ?? {}))]));
  }

  /** Whether the text begins with the name of a section and a dot. */
  isReference(text: string): boolean {
    return this.sections.has(REFERENCE.exec(text)?.[1] ?? '');
  }

  /** A copy of the value. Without any locations, `locations.x` is the origin of the frame x. Throws if there is none. */
  get(reference: string): unknown {
    const [, section = '', name = ''] = REFERENCE.exec(reference) ?? [];
    const entries = this.sections.get(section);
    if (!entries)
      throw new Error(
        `"${reference}" is in no section.${didYouMean(section, this.sections.keys(), 'Write section.name.')}`,
      );
    if (entries.has(name)) return structuredClone(entries.get(name));
    if (section === 'locations' && entries.size === 0) return { ...planarPose(0, 0, 0), frame: name };
    throw new Error(
      `The database has no "${name}" among its ${section}.${didYouMean(name, entries.keys(), 'Add it there.')}`,
    );
  }

  /** The same plugin or nodes, whose input ports now take references for their values. Ports for text keep the name. */
  serve<T extends Vocabulary>(vocabulary: T): T {
    if (!vocabulary.nodes) return vocabulary;
    const served = (node: NodeType): NodeType => this.servedNode(node);
    // A plugin may be an instance of a class, whose methods need that instance.
    return new Proxy(vocabulary, {
      get(target, key) {
        const value: unknown = Reflect.get(target, key);
        if (Array.isArray(value) && (key === 'nodes' || key === 'standIns')) return value.map(served);
        return typeof value === 'function' ? value.bind(target) : value;
      },
    });
  }

  private servedNode(node: NodeType): NodeType {
    const ports = () =>
      Object.entries(node.ports).map(([name, port]) => {
        const isServed = port.direction !== 'output' && !TAKES_TEXT.includes(port.type.name);
        return [name, isServed ? { ...port, type: this.servedType(port.type) } : port];
      });
    if (!this.served.has(node)) this.served.set(node, { ...node, ports: Object.fromEntries(ports()) });
    return this.served.get(node) as NodeType;
  }

  private servedType(type: PortType<unknown>): PortType<unknown> {
    const valueFor = (reference: string): unknown => {
      const value = this.get(reference);
      if (type.name !== 'pose' || !Array.isArray(value) || !reference.trim().startsWith('waypoints.')) return value;
      if (value.length === 1) return value[0];
      throw new Error(
        `${reference} has ${value.length} poses, and this port takes one. Use a node with a list of goals.`,
      );
    };
    const isReference = (value: unknown): value is string => typeof value === 'string' && this.isReference(value);
    const listOf = (items: readonly unknown[]) =>
      items.flatMap((item) => (isReference(item) ? this.get(item) : [item]));
    const isPoses = type.name === 'pose[]';
    return {
      ...type,
      parse(text) {
        const items = isPoses ? text.split('|') : [text];
        if (!items.some(isReference)) return type.parse(text);
        return convert(type, isPoses ? listOf(items) : valueFor(text));
      },
      accept: (value) => type.accept(isPoses && Array.isArray(value) ? listOf(value) : value),
    };
  }
}
