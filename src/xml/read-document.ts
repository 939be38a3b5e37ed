import { type Diagnostic, errorAt, InputError, type SourcePosition, warningAt } from '../text/diagnostic.js';
import { showValue } from '../text/show-value.js';
import { didYouMean } from '../text/suggest.js';
import type { BehaviorTreeDefinition, FormatVersion, ModelDefinition, NodeDefinition } from '../tree/definition.js';
import { attributeValue, findAttribute, type XmlAttribute, type XmlElement } from './element.js';
import type { MissionInclude } from './mission-files.js';
import { KIND_OF_TAG, readModels } from './read-models.js';

/** One file as it is written: short form throughout, but each node still has its own version's name and meaning. */
export interface MissionDocument {
  readonly file: string;
  /** What `BTCPP_format` says. */
  readonly mark?: FormatVersion;
  readonly mainTree?: XmlAttribute;
  readonly includes: readonly IncludeElement[];
  readonly trees: readonly BehaviorTreeDefinition[];
  readonly models: readonly ModelDefinition[];
}

export interface IncludeElement extends MissionInclude {
  /** The version of the included file, should that have no mark of its own. */
  readonly mark?: FormatVersion;
  readonly position: SourcePosition;
}

const SECTIONS = ['BehaviorTree', 'include', 'TreeNodesModel'];

/** Tells missions and models from the other XML in a repository, also when they are too broken to read. */
export function looksLikeMission(text: string): boolean {
  return /<(?:BehaviorTree|TreeNodesModel)[\s/>]|\sBTCPP_format\s*=/.test(text);
}

/** Reads the structure of a file. What it can read past goes into `diagnostics`. */
export function readDocument(root: XmlElement, diagnostics: Diagnostic[]): MissionDocument {
  if (root.tag !== 'root') {
    const shape = '<root BTCPP_format="4"><BehaviorTree ID="Main">...</BehaviorTree></root>';
    throw InputError.at(root.position, 'not-a-mission', `This begins with <${root.tag}>. A mission is ${shape}.`);
  }
  warnOfStrays(root, diagnostics);
  const sections = (name: string) => root.children.filter(({ tag }) => tag === name);
  const mainTree = findAttribute(root, 'main_tree_to_execute');
  return {
    file: root.position.file,
    mark: readMark(root, diagnostics),
    mainTree: mainTree?.value ? mainTree : undefined,
    includes: sections('include').flatMap((element) => readInclude(element, diagnostics)),
    trees: sections('BehaviorTree').map((element, index) => readTree(element, index, diagnostics)),
    models: sections('TreeNodesModel').flatMap((element) => readModels(element, diagnostics)),
  };
}

function warnOfStrays(root: XmlElement, diagnostics: Diagnostic[]): void {
  warnOfText(root, diagnostics);
  for (const { tag, position } of root.children) {
    if (SECTIONS.includes(tag)) continue;
    const advice = didYouMean(tag, SECTIONS, 'Nodes belong inside a <BehaviorTree>.');
    diagnostics.push(warningAt(position, 'ignored-element', `<${tag}> means nothing here, and is ignored.${advice}`));
  }
  for (const { name, position } of root.attributes) {
    const advice = didYouMean(name, ['BTCPP_format', 'main_tree_to_execute']);
    if (advice) diagnostics.push(warningAt(position, 'ignored-attribute', `"${name}" is ignored.${advice}`));
  }
}

/** A node that has lost its `<` is text, and the tree would run without it. */
function warnOfText({ tag, text, textPosition, position }: XmlElement, diagnostics: Diagnostic[]): void {
  if (text === '') return;
  const advice = /^\p{L}[^>]*>/u.test(text) ? 'If it is a node, it lacks its "<".' : 'Remove it, or make it a comment.';
  const message = `The text ${showValue(text.split('\n', 1)[0], 40)} in <${tag}> is ignored. ${advice}`;
  diagnostics.push(warningAt(textPosition ?? position, 'ignored-text', message));
}

function readMark(element: XmlElement, diagnostics: Diagnostic[]): FormatVersion | undefined {
  const mark = findAttribute(element, 'BTCPP_format');
  if (!mark) return undefined;
  const major = Number.parseInt(mark.value, 10);
  if (major === 2 || major === 3 || major === 4) return major;
  const message = `BTCPP_format="${mark.value}" is no version that missiontree knows. The file is read as version 4.`;
  diagnostics.push(warningAt(mark.position, 'unknown-format', message));
  return 4;
}

function readInclude(element: XmlElement, diagnostics: Diagnostic[]): IncludeElement[] {
  const { position } = element;
  const path = attributeValue(element, 'path');
  const rosPackage = attributeValue(element, 'ros_pkg') || undefined;
  if (path) return [{ path, rosPackage, mark: readMark(element, diagnostics), position }];
  diagnostics.push(errorAt(position, 'bad-include', 'This names no file. Write <include path="other.xml"/>.'));
  return [];
}

function readTree(element: XmlElement, index: number, diagnostics: Diagnostic[]): BehaviorTreeDefinition {
  const { position } = element;
  // BehaviorTree.CPP gives a tree without an ID this name too.
  const id = attributeValue(element, 'ID') || `BehaviorTree_${index}`;
  warnOfText(element, diagnostics);
  const children = element.children.map((child) => readNode(child, diagnostics));
  if (children.length === 1) return { id, root: children[0], position };

  const message =
    children.length === 0
      ? `The tree "${id}" is empty. Give it one node, or remove it.`
      : `The tree "${id}" has ${children.length} nodes at its top, and may have one. Put them in a <Sequence>.`;
  diagnostics.push(errorAt(position, 'child-count', message));
  return { id, root: placeholder(children, position), position };
}

function readNode(element: XmlElement, diagnostics: Diagnostic[]): NodeDefinition {
  const { tag, position } = element;
  const kind = KIND_OF_TAG.get(tag);
  const id = attributeValue(element, 'ID');
  warnOfText(element, diagnostics);
  const children = element.children.map((child) => readNode(child, diagnostics));
  if (kind && !id) {
    diagnostics.push(errorAt(position, 'missing-id', `<${tag}> has no ID. Write <${tag} ID="Name">.`));
    return placeholder(children, position);
  }
  const isLongForm = kind !== undefined && kind !== 'subtree';
  const name = attributeValue(element, 'name');
  return {
    type: isLongForm && id ? id : tag,
    ...(name && { name }),
    ...(isLongForm && { kind }),
    attributes: element.attributes
      .filter((attribute) => attribute.name !== 'name' && !(isLongForm && attribute.name === 'ID'))
      .map(({ name, value, position }) => ({ name, value, position })),
    children,
    position,
  };
}

/** Stands where an error has been reported, so that the rest of the file is still checked. */
function placeholder(children: readonly NodeDefinition[], position: SourcePosition): NodeDefinition {
  return { type: 'Sequence', attributes: [], children: children.length > 0 ? children : [leaf(position)], position };
}

/** A leaf whose outcome the checker does not foresee. */
function leaf(position: SourcePosition): NodeDefinition {
  return { type: 'ScriptCondition', attributes: [{ name: 'code', value: '0 == 0', position }], children: [], position };
}
