import { type Diagnostic, errorAt, warningAt } from '../../text/diagnostic.js';
import { closest } from '../../text/suggest.js';
import type { AttributeDefinition } from '../definition.js';
import { SCRIPT_ATTRIBUTES } from '../guards.js';

const KNOWN: readonly string[] = [...SCRIPT_ATTRIBUTES, '_autoremap'];
const PRECONDITIONS = KNOWN.filter((name) => name.endsWith('If'));
const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/**
 * An attribute that begins with `_` and is unknown is a note, and one of a subtree's call is a key. But the node would
 * run unguarded if it was meant as a script, so one that is nearly the name of a script is refused.
 */
export function diagnoseMisspeltGuard({ name, position }: AttributeDefinition): Diagnostic | undefined {
  if (KNOWN.includes(name)) return undefined;
  const isNote = name.startsWith('_');
  const exact = (isNote ? KNOWN : PRECONDITIONS).find((known) => plain(known) === plain(name));
  if (!isNote && !exact) return undefined;
  const cutShort = name.length > 4 ? KNOWN.find((known) => known.startsWith(name)) : undefined;
  const meant = exact ?? cutShort ?? closest(name, KNOWN);
  if (!meant && !/[a-z](If|_if)$/.test(name)) return undefined;
  const advice = meant ? `Did you mean "${meant}"?` : `Write one of ${PRECONDITIONS.join(', ')}.`;
  // `_cost` and `_pose` are one slip from `_post`.
  const report = meant === '_post' && !exact ? warningAt : errorAt;
  return report(position, 'unknown-attribute', `"${name}" has no effect. ${advice}`);
}
