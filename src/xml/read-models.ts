import { type Diagnostic, errorAt, warningAt } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { ModelDefinition, ModelPortDefinition, NodeKind, PortDirection } from '../tree/definition.js';
import { attributeValue, type XmlElement } from './element.js';

/** The tags of the long form, `<Action ID="...">`, in trees and in models. */
export const KIND_OF_TAG: ReadonlyMap<string, NodeKind> = new Map([
  ['Action', 'action'],
  ['Condition', 'condition'],
  ['Control', 'control'],
  ['Decorator', 'decorator'],
  ['SubTree', 'subtree'],
  ['SubTreePlus', 'subtree'],
]);

const DIRECTION_OF_TAG: ReadonlyMap<string, PortDirection> = new Map([
  ['input_port', 'input'],
  ['output_port', 'output'],
  ['inout_port', 'inout'],
  // Nav2's spelling.
  ['bidirectional_port', 'inout'],
  // The first Groot's, from before ports had a direction.
  ['Parameter', 'inout'],
]);

/** Attributes of a model that are not version 2's parameters. */
const NOT_PARAMETERS = /^(?:ID|name|editable|_.*)$/;

/** Groot lists these switches among a subtree's ports. */
export const SUBTREE_SWITCHES = ['__shared_blackboard', '__autoremap', '_autoremap'];

/** The entries of one `<TreeNodesModel>`. */
export function readModels(section: XmlElement, diagnostics: Diagnostic[]): ModelDefinition[] {
  return section.children.flatMap((entry) => {
    const { tag, position } = entry;
    const kind = KIND_OF_TAG.get(tag);
    const type = attributeValue(entry, 'ID');
    if (!kind) {
      const advice = didYouMean(tag, KIND_OF_TAG.keys(), 'Use Action, Condition, Control, Decorator or SubTree.');
      diagnostics.push(warningAt(position, 'ignored-element', `<${tag}> is no kind of node, and is ignored.${advice}`));
    } else if (!type) {
      diagnostics.push(errorAt(position, 'missing-id', `This model has no ID. Write <${tag} ID="Name">.`));
    }
    return kind && type ? [{ type, kind, ports: readPorts(entry, diagnostics), position }] : [];
  });
}

function readPorts(entry: XmlElement, diagnostics: Diagnostic[]): ModelPortDefinition[] {
  const ports = new Map<string, ModelPortDefinition>();
  for (const { name, value } of entry.attributes) {
    if (!NOT_PARAMETERS.test(name)) ports.set(name, { name, direction: 'inout', default: value });
  }
  for (const port of entry.children) {
    const direction = DIRECTION_OF_TAG.get(port.tag);
    const name = attributeValue(port, 'name') ?? attributeValue(port, 'label');
    if (!direction) {
      const advice = didYouMean(port.tag, DIRECTION_OF_TAG.keys());
      if (advice) diagnostics.push(warningAt(port.position, 'ignored-element', `<${port.tag}> is ignored.${advice}`));
    } else if (!name) {
      diagnostics.push(warningAt(port.position, 'ignored-element', 'This port has no name, and is ignored. Add one.'));
    } else if (!SUBTREE_SWITCHES.includes(name)) {
      const earlier = ports.get(name)?.direction ?? direction;
      ports.set(name, { name, direction: earlier === direction ? direction : 'inout', ...detailsOf(port) });
    }
  }
  return [...ports.values()];
}

function detailsOf(port: XmlElement): Omit<ModelPortDefinition, 'name' | 'direction'> {
  const type = attributeValue(port, 'type');
  const fallback = attributeValue(port, 'default');
  const description = port.text || attributeValue(port, 'description');
  return {
    ...(type && { type }),
    ...(fallback !== undefined && { default: fallback }),
    ...(description && { description }),
  };
}
