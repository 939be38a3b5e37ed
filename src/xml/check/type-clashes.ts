import { errorAt, warningAt } from '../../text/diagnostic.js';
import { positionOf } from '../../tree/compile/accesses.js';
import { whyUnreadable } from '../../tree/compile/diagnose-literals.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { isScoped } from '../../tree/ports/scoped-types.js';
import { type CheckContext, nameOf } from './check-context.js';
import { isForeign } from './model-ports.js';
import type { KeyHistory, Visit } from './trace-keys.js';

type Family = 'open' | 'text' | 'scalar' | 'structure';

/** So many types on one key are compared with each other. */
const MOST_TYPES = 8;

function familyOf(type: PortType<unknown>): Family {
  if (type.name === 'any' || isScoped(type)) return 'open';
  if (type.name === 'string' || type.choices) return 'text';
  return ['number', 'integer', 'boolean'].includes(type.name) ? 'scalar' : 'structure';
}

/** How sure it is that a value of one type does not fit a port of another. Text is converted, so it fits all. */
function clash(from: PortType<unknown>, to: PortType<unknown>): 'error' | 'warning' | undefined {
  const [source, target] = [familyOf(from), familyOf(to)];
  if (from.name === to.name || source === 'open' || source === 'text' || target === 'open') return undefined;
  if (source === 'scalar' && target === 'scalar') {
    return from.name !== 'boolean' && to.name !== 'number' && to.name !== from.name ? 'warning' : undefined;
  }
  if (source === 'scalar') return target === 'text' ? undefined : 'warning';
  // A name from C++ may be an alias, an enum, or our own type under another name.
  if (target === 'structure') return isForeign(from) === isForeign(to) && !fitsAsList(from, to) ? 'warning' : undefined;
  return isForeign(from) && !from.isMessage ? 'warning' : 'error';
}

function fitsAsList(from: PortType<unknown>, to: PortType<unknown>): boolean {
  const [source, target] = [from.name, to.name].map((name) => /^(\w+)\[\]$/.exec(name)?.[1]);
  const isPlain = (item?: string) => item === 'string' || item === 'any';
  return (
    Boolean(source && target) && (isPlain(source) || isPlain(target) || (source === 'integer' && target === 'number'))
  );
}

/** Reports ports on one key whose types do not go together, and text that its readers cannot convert. */
export function checkTypes({ key, visits }: KeyHistory, { enums, report }: CheckContext): void {
  if (visits.length < 2) return;
  const [readers, writers] = (['read', 'write'] as const).map((mode) => {
    const byType = new Map<string, Visit>();
    for (const visit of visits) {
      const name = visit.mode === mode && visit.port?.type.name;
      if (name && !byType.has(name) && byType.size < MOST_TYPES) byType.set(name, visit);
    }
    return [...byType.values()];
  });

  for (const reader of readers) {
    for (const writer of writers) {
      const severity = writer.port && reader.port && clash(writer.port.type, reader.port.type);
      if (!severity) continue;
      const message =
        `The port "${reader.attribute}" of ${reader.node.type.type} reads "${key}" as ${reader.port?.type.name}, but ` +
        `${nameOf(writer.node, reader.node)} writes it as ${writer.port?.type.name}. Give each its own key, or convert it.`;
      // A key that is written as several types may well hold the right one here.
      report(
        (severity === 'error' && writers.length === 1 ? errorAt : warningAt)(positionOf(reader), 'type-clash', message),
      );
    }
  }

  for (const { text, node } of visits) {
    const problem = text !== undefined && readers.map((reader) => whyUnreadable(text, reader, enums)).find(Boolean);
    if (problem)
      report(warningAt(positionOf({ node, attribute: 'value' }), 'bad-literal', `"${key}" goes to ${problem}`));
  }
}
