import { type Diagnostic, warningAt } from '../../text/diagnostic.js';
import { closest } from '../../text/suggest.js';
import type { XmlElement } from '../../xml/parse-elements.js';

const CHILDREN = new Map([
  ['robot', ['link', 'joint']],
  ['link', ['collision']],
  ['collision', ['origin', 'geometry']],
  ['geometry', ['mesh']],
  ['joint', ['origin', 'axis', 'limit', 'mimic', 'safety_controller']],
]);
const ATTRIBUTES = new Map([
  ['origin', ['xyz', 'rpy']],
  ['axis', ['xyz']],
  ['limit', ['lower', 'upper', 'velocity', 'acceleration', 'deceleration']],
  ['safety_controller', ['soft_lower_limit', 'soft_upper_limit']],
  ['mimic', ['multiplier', 'offset']],
  ['mesh', ['scale']],
]);

/** A name with a prefix belongs to another tool. */
function meant(name: string, known: readonly string[] = []): string | undefined {
  return name.includes(':') || known.includes(name) ? undefined : closest(name, known);
}

/**
 * URDF lets tools add names of their own, so unknown ones are passed over. One that is nearly the name of an optional
 * part gets a warning, or the robot would take that part's default without a word.
 */
export function* misspellings({ tag, attributes, children }: XmlElement): Generator<Diagnostic> {
  for (const { name, position } of attributes) {
    const right = meant(name, ATTRIBUTES.get(tag));
    if (right) yield warningAt(position, 'misspelt', `"${name}" of <${tag}> is ignored. Did you mean "${right}"?`);
  }
  const known = CHILDREN.get(tag) ?? [];
  for (const child of children) {
    const right = meant(child.tag, known);
    if (right) yield warningAt(child.position, 'misspelt', `<${child.tag}> is ignored. Did you mean <${right}>?`);
    else if (known.includes(child.tag)) yield* misspellings(child);
  }
}
