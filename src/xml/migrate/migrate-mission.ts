import { normalizeText } from '../../text/decode.js';
import { type Diagnostic, InputError, type SourcePosition, warningAt } from '../../text/diagnostic.js';
import { builtinNodes } from '../../tree/builtins.js';
import { withoutEmptyPorts } from '../../tree/compile/empty-ports.js';
import {
  type BehaviorTreeDefinition,
  calledTree,
  type FormatVersion,
  type NodeDefinition,
  nodesOf,
} from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import { describeModel } from '../check/node-description.js';
import { attributeValue, findAttribute, type XmlElement } from '../element.js';
import type { LoadedFile } from '../file-loader.js';
import { linkBareCalls, sharesKeys } from '../link-calls.js';
import { parseElements } from '../parse-elements.js';
import { type ParseMissionOptions, parseLeniently } from '../parse-mission.js';
import { KIND_OF_TAG, SUBTREE_SWITCHES } from '../read-models.js';
import { mapNodes } from '../versions/edit-node.js';
import { portabilityOf, portableSpelling } from './portability.js';
import { TextEdits } from './text-edits.js';

/** How to read the file that is to be rewritten. */
export interface MigrateMissionOptions extends Omit<ParseMissionOptions, 'tree'> {
  /** The nodes that the file uses. Their ports' types tell which attributes that Groot left empty must be taken out. */
  readonly nodes?: readonly NodeType[];
}

/** A file in version 4. */
export interface Migration {
  /** With the line ends of the original. */
  readonly xml: string;
  /** The version that the original was read as. */
  readonly from: FormatVersion;
  /** The nodes that BehaviorTree.CPP 4 cannot run as they now stand, at their places in the original. */
  readonly needsMissiontree: readonly (SourcePosition & { readonly type: string; readonly reason: string })[];
  readonly warnings: readonly Diagnostic[];
}

/**
 * Rewrites one file as version 4 with the same meaning. Only what must change does: comments and layout are kept.
 *
 * @throws InputError if the structure of the file itself is at fault. A failed include is only a warning.
 */
export function migrateMission(xml: string, options: MigrateMissionOptions = {}): Migration {
  const { definition, errors, complete, files } = parseLeniently(xml, options);
  const top = files[files.length - 1];
  const isOfInclude = ({ file, line, column }: Diagnostic): boolean =>
    file !== top.file || top.includes.some(({ position }) => position.line === line && position.column === column);
  if (!errors.every(isOfInclude)) throw new InputError(errors.filter((error) => !isOfInclude(error)));

  const all = linkBareCalls(
    files.flatMap(({ trees }) => trees),
    definition,
    [],
  );
  const respell = portableSpelling(definition.trees, definition.models, complete);
  const described = definition.models.map((model) => describeModel(model));
  const ports = new Map(
    [...builtinNodes, ...described, ...(options.nodes ?? [])].map(({ type, ports }) => [type, ports]),
  );
  const rewrite = (node: NodeDefinition): NodeDefinition =>
    respell(top.format < 4 ? withoutEmptyPorts(node, ports.get(node.type) ?? {}) : node);
  const roots = all.slice(all.length - top.trees.length).map(({ root }) => mapNodes(root, rewrite));

  const text = normalizeText(xml);
  const document = parseElements(text, top.file);
  const sections = (name: string) => document.children.filter(({ tag }) => tag === name);
  const edits = new TextEdits(text);
  setMark(document, 4, edits);
  for (const [index, { children }] of sections('BehaviorTree').entries()) rewriteNode(children[0], roots[index], edits);

  const warnings = [
    ...errors.map((error) => warningAt(error, error.code, error.message)),
    ...definition.warnings.filter(({ code }) => code !== 'old-spelling'),
    ...markIncludes(sections('include'), top, edits),
    ...(top.format < 4 ? rewriteModels(sections('TreeNodesModel'), all, edits) : []),
  ];
  const whyOnlyHere = portabilityOf(all);
  const needsMissiontree = roots.flatMap(nodesOf).flatMap((node) => {
    const reason = whyOnlyHere(node);
    return reason ? [{ ...node.position, type: node.type, reason }] : [];
  });
  const result = declaringUtf8(edits.apply());
  return {
    xml: xml.includes('\r\n') ? result.replaceAll('\n', '\r\n') : result,
    from: top.format,
    needsMissiontree,
    warnings,
  };
}

function setMark(element: XmlElement, format: FormatVersion, edits: TextEdits): void {
  const mark = findAttribute(element, 'BTCPP_format');
  if (mark) edits.setAttribute(mark, mark.name, `${format}`);
  else edits.addAttribute(element, 'BTCPP_format', `${format}`, element.tag === 'root' ? 'first' : 'last');
}

function placeKey({ position }: { position: SourcePosition }): string {
  return `${position.line}:${position.column}`;
}

/** Makes an element say what a node does. They are matched by their positions, which an upgrade keeps. */
function rewriteNode(element: XmlElement, node: NodeDefinition, edits: TextEdits, shortens = false): void {
  const canBeShort = /^[a-z_][\w.-]*$/i.test(node.type) && !KIND_OF_TAG.has(node.type);
  const isLongForm = node.type !== 'SubTree' && KIND_OF_TAG.has(element.tag) && !(shortens && canBeShort);
  if (!isLongForm) edits.setTag(element, node.type);

  const unwritten = new Set(node.attributes);
  const byPlace = new Map(node.attributes.map((attribute) => [placeKey(attribute), attribute]));
  const byName = new Map(node.attributes.map((attribute) => [attribute.name, attribute]));
  for (const old of element.attributes) {
    const current = byPlace.get(placeKey(old)) ?? byName.get(old.name);
    if (current && unwritten.delete(current)) edits.setAttribute(old, current.name, current.value);
    else if (isLongForm && old.name === 'ID') edits.setAttribute(old, 'ID', node.type);
    else if (old.name !== 'name') edits.removeAttribute(old);
  }
  for (const { name, value } of unwritten) edits.addAttribute(element, name, value, name === 'ID' ? 'first' : 'last');

  const children = new Map(node.children.map((child) => [placeKey(child), child]));
  for (const old of element.children) {
    const current = children.get(placeKey(old));
    // BehaviorTree.CPP 4.10 refuses a long form directly under a ReactiveSequence.
    if (current) rewriteNode(old, current, edits, node.type === 'ReactiveSequence');
    else edits.removeElement(old);
  }
}

/** An unmarked file takes the version of the file that includes it, so the include must now say what that was. */
function markIncludes(elements: readonly XmlElement[], top: LoadedFile, edits: TextEdits): Diagnostic[] {
  return elements.flatMap((element, index) => {
    const { format = top.format, mark } = top.included[index] ?? {};
    if (format === 4) return [];
    if (mark === undefined) setMark(element, format, edits);
    const message = `"${attributeValue(element, 'path')}" is still read as version ${format}. Migrate it too.`;
    return warningAt(element.position, 'older-include', message);
  });
}

/** Version 4 gives each port in a subtree's model its default, or demands it. Older versions ignore the model. */
function rewriteModels(
  sections: readonly XmlElement[],
  trees: readonly BehaviorTreeDefinition[],
  edits: TextEdits,
): Diagnostic[] {
  // For each tree that is called, the ports that every call gives.
  const given = new Map<string | undefined, Set<string>>();
  for (const call of trees.flatMap(({ root }) => nodesOf(root))) {
    const id = calledTree(call);
    if (id === undefined || sharesKeys(call)) continue;
    const names = call.attributes.map(({ name }) => name);
    given.set(id, new Set(names.filter((name) => given.get(id)?.has(name) ?? true)));
  }

  const warnings: Diagnostic[] = [];
  for (const model of sections.flatMap(({ children }) => children)) {
    if (KIND_OF_TAG.get(model.tag) !== 'subtree') continue;
    edits.setTag(model, 'SubTree');
    const id = attributeValue(model, 'ID');
    for (const port of model.children.filter(({ tag }) => tag.endsWith('_port'))) {
      const name = attributeValue(port, 'name') ?? '';
      const isSwitch = SUBTREE_SWITCHES.includes(name);
      if (!isSwitch && (given.get(id)?.has(name) ?? true)) continue;
      edits.removeElement(port);
      const message = `"${name}" is taken out of the model of "${id}": a call omits it, and version 4 would fill it in.`;
      if (!isSwitch) warnings.push(warningAt(port.position, 'removed-port', message));
    }
  }
  return warnings;
}

/** The result is saved as UTF-8, whatever the original was. */
function declaringUtf8(xml: string): string {
  return xml.replace(/^(\s*<\?xml[^>]{0,100}encoding\s*=\s*["'])(?!utf-8["'])[^"'?>]*/i, '$1UTF-8');
}
