import type { NodeDefinition } from '../definition.js';
import { isRequired, type Port, type Ports } from '../ports/port.js';

/**
 * Groot writes every port, the unused ones as "". Before version 4, a node that cannot convert that keeps its default.
 * Gives the node without those attributes.
 */
export function withoutEmptyPorts(node: NodeDefinition, ports: Ports): NodeDefinition {
  const attributes = node.attributes.filter(
    ({ name, value }) => !(value === '' && Object.hasOwn(ports, name) && passesOverEmpty(ports[name])),
  );
  return attributes.length === node.attributes.length ? node : { ...node, attributes };
}

function passesOverEmpty(port: Port): boolean {
  if (port.direction === 'output' || (isRequired(port) && port.key === undefined)) return false;
  try {
    port.type.parse('');
    return false;
  } catch {
    return true;
  }
}
