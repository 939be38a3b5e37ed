import type { Pose } from '../../geometry/pose.js';
import { Locations } from '../../mission/locations.js';
import { type Diagnostic, warningAt } from '../../text/diagnostic.js';
import { nodesOf, type TreeDefinition } from '../../tree/definition.js';

const ANYWHERE: Pose = { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };

/** Stands for locations that a check was not given. It takes every name, and keeps those that were asked for. */
export class AssumedLocations extends Locations {
  private readonly asked = new Set<string>();

  override get(name: string): Pose {
    this.asked.add(name);
    return ANYWHERE;
  }

  /** One warning, at the first place where the mission has such a name. */
  warningsFor({ trees, file }: TreeDefinition): Diagnostic[] {
    if (this.asked.size === 0) return [];
    const attributes = trees.flatMap(({ root }) => nodesOf(root).flatMap((node) => node.attributes));
    const first = attributes.find(({ value }) => value.split(/[|;]/).some((part) => this.asked.has(part.trim())));
    const [name] = this.asked;
    const subject = this.asked.size === 1 ? `"${name}" is` : `"${name}" and ${this.asked.size - 1} more are each`;
    const message = `${subject} no pose, and taken for the name of a location. Give --locations to check that.`;
    return [warningAt(first?.position ?? { file }, 'assumed-location', message)];
  }
}
