import { InputError } from '../../text/diagnostic.js';
import { formatElements, type Tag, tag } from '../../xml/format-elements.js';
import type { RunDetail, RunNode } from '../records.js';
import { changesOf, childrenOf } from './status-changes.js';

export const BTLOG = { magic: 'BTCPP4-FileLogger2', protocol: 1, recordBytes: 9 } as const;
/** Nearly nine years, which an imported run passes if its computer learnt the date on the way. */
const LATEST_MICROSECOND = 2 ** 48 - 1;
const STATUS_NUMBERS = { IDLE: 0, RUNNING: 1, SUCCESS: 2, FAILURE: 3 };

/** A `<BehaviorTree>` for each instance of a tree, the main one first, and a model of each type that they use. */
function embeddedXml({ name, nodes }: RunDetail): string {
  const children = childrenOf(nodes);
  const instances: { id: string; path: string; root: RunNode }[] = nodes
    .slice(0, 1)
    .map((root) => ({ id: name, path: '', root }));
  const models = new Map<string, { kind: string; ports: Set<string> }>();

  function convert(node: RunNode): Tag {
    const below = children.get(node.uid) ?? [];
    const own = { ...node.attributes, _uid: String(node.uid) };
    if (node.kind === 'subtree' && below.length > 0) {
      instances.push({ id: node.attributes.ID, path: node.path, root: below[0] });
      return tag('SubTree', { ...own, _fullpath: node.path });
    }
    // A leaf that attached trees is a control to Groot.
    const kind = below.length > 0 && node.kind === 'action' ? 'control' : node.kind;
    const ports = [
      ...(models.get(node.type)?.ports ?? []),
      ...Object.keys(node.attributes).filter((port) => port[0] !== '_'),
    ];
    models.set(node.type, { kind: kind[0].toUpperCase() + kind.slice(1), ports: new Set(ports) });
    return tag(node.type, { name: node.name, ...own }, below.map(convert));
  }

  const trees: Tag[] = [];
  for (const { id, path, root } of instances)
    trees.push(tag('BehaviorTree', { ID: id, _fullpath: path }, [convert(root)]));
  const entries = [...models].map(([ID, { kind, ports }]) =>
    tag(
      kind,
      { ID },
      [...ports].map((name) => tag('inout_port', { name })),
    ),
  );
  return formatElements(tag('root', { BTCPP_format: '4' }, [...trees, tag('TreeNodesModel', {}, entries)]));
}

/** The run as BehaviorTree.CPP's FileLogger2 would have written it, for Groot2. */
export function toBtlog(run: RunDetail): Uint8Array {
  if (run.nodes.some(({ uid }) => uid > 0xffff)) {
    throw InputError.at(
      { file: `run ${run.id}` },
      'too-many-nodes',
      'A .btlog holds 65,535 nodes. Export it in another format.',
    );
  }
  const changes = changesOf(run);
  const xml = Buffer.from(embeddedXml(run));
  const bytes = Buffer.alloc(BTLOG.magic.length + 1 + 4 + xml.length + 8 + changes.length * BTLOG.recordBytes);
  let at = bytes.writeUInt8(BTLOG.protocol, bytes.write(BTLOG.magic));
  at = bytes.writeInt32LE(xml.length, at);
  at = bytes.writeBigInt64LE(BigInt(Math.round(run.startedAt * 1000)), at + xml.copy(bytes, at));
  for (const { uid, ms, status } of changes) {
    at = bytes.writeUIntLE(Math.min(Math.round(ms * 1000), LATEST_MICROSECOND), at, 6);
    at = bytes.writeUInt8(STATUS_NUMBERS[status], bytes.writeUInt16LE(uid, at));
  }
  return bytes;
}
