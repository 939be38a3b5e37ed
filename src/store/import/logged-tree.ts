import { builtinNodes } from '../../tree/builtins.js';
import type { NodeKind } from '../../tree/definition.js';
import { attributeValue, parseElements, XML_LIMITS, type XmlElement } from '../../xml/parse-elements.js';
import type { RunNode } from '../records.js';
import { badLog } from './logged-session.js';

const KINDS: readonly string[] = ['action', 'condition', 'control', 'decorator'];
const MAX_UID = 0xffff;
const ABOUT_THE_NODE = ['name', '_uid', '_fullpath'];

/** The ID of a log's main tree, and its nodes with each subtree in the place of its call. Parents come first. */
export function readLoggedTree(xml: string, file: string): { name: string; nodes: RunNode[] } {
  const { children } = parseElements(xml, file);
  const [main, ...called] = children.filter(({ tag }) => tag === 'BehaviorTree');
  if (!main?.children[0]) throw badLog(file, 'It holds no tree.');
  const models = children.filter(({ tag }) => tag === 'TreeNodesModel').flatMap((model) => model.children);
  const kinds = new Map<string | undefined, string>([
    ...builtinNodes.map(({ type, kind }) => [type, kind] as const),
    ...models.map((model) => [attributeValue(model, 'ID'), model.tag.toLowerCase()] as const),
  ]);
  // Each call has a tree of its own. Of those with one path, the first is the first call's.
  const instances = new Map<string | undefined, XmlElement[]>();
  for (const tree of called.toReversed()) {
    const path = attributeValue(tree, '_fullpath');
    if (!instances.get(path)?.push(tree)) instances.set(path, [tree]);
  }

  const nodes: RunNode[] = [];
  const uids = new Set<number>();
  const visit = (element: XmlElement, parent: number | undefined, prefix: string, depth: number): void => {
    const { tag: type, position } = element;
    const uid = Number(attributeValue(element, '_uid'));
    if (!(Number.isInteger(uid) && uid >= 0 && uid <= MAX_UID))
      throw badLog(file, `Its <${type}> has no _uid, so its changes cannot be told apart.`);
    if (uids.has(uid)) throw badLog(file, `Two of its nodes have the _uid ${uid}, so they cannot be told apart.`);
    uids.add(uid);
    if (depth > XML_LIMITS.depth) throw badLog(file, `Its tree is over ${XML_LIMITS.depth} deep.`);
    const isCall = type === 'SubTree';
    const name = attributeValue(element, isCall ? 'ID' : 'name') ?? type;
    const fullPath = attributeValue(element, '_fullpath');
    const path = fullPath || prefix + (isCall || name === type ? `${name}::${uid}` : name);
    const below = isCall ? (instances.get(fullPath)?.pop()?.children ?? []) : element.children;
    const modelled = kinds.get(type) ?? '';
    const kind = isCall ? 'subtree' : KINDS.includes(modelled) ? modelled : below.length > 0 ? 'control' : 'action';
    const ports = element.attributes.filter((each) => !ABOUT_THE_NODE.includes(each.name));
    const attributes = Object.fromEntries(ports.map((each) => [each.name, each.value]));
    nodes.push({ uid, parent, type, kind: kind as NodeKind, name, path, attributes, position });
    for (const child of below) visit(child, uid, isCall ? `${path}/` : prefix, depth + 1);
  };
  visit(main.children[0], undefined, '', 0);
  return { name: attributeValue(main, 'ID') ?? 'BehaviorTree', nodes };
}
