import type { Enums } from '../../tree/blackboard.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import type { Report } from '../../tree/compile/compile-attributes.js';
import type { NodeDescription } from './node-description.js';

/** What every part of the checker needs. */
export interface CheckContext {
  readonly enums: Enums;
  /** The types that stand in for nodes whose code is absent. */
  readonly descriptions: ReadonlyMap<string, NodeDescription>;
  /** A problem that is reported twice is listed once. */
  readonly report: Report;
}

/** A node as messages name it, such as `Spin "turn" (line 12)`. */
export function nameOf({ definition: { type, name, position }, call }: Blueprint, from?: Blueprint): string {
  const label = call?.tree ?? name;
  const isElsewhere = from !== undefined && from.definition.position.file !== position.file;
  const place = isElsewhere ? `${position.file}:${position.line}` : `line ${position.line}`;
  return `${type}${label === undefined || label === type ? '' : ` "${label}"`} (${place})`;
}

/** The value that the file gives to a port, or its default. Undefined if it comes from the blackboard. */
export function constantOf({ ports }: Blueprint, port: string): unknown {
  const source = ports.find(({ name }) => name === port);
  return source?.key === undefined ? (source?.literal?.value ?? source?.port.default) : undefined;
}
