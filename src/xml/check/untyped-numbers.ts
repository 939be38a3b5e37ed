import { warningAt } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { CheckContext } from './check-context.js';

/** A number with a decimal comma, a second point or a unit. C++ would read its first part and drop the rest. */
const BROKEN_NUMBER = /^[+-]?\d+(?:\.\d+)?(?:,\d+|\.\.\d*| ?(?:s|ms|sec|min|[cm]?m|m\/s|rad|deg|hz|%))$/i;

/** Warns of what looks like a broken number on a port whose type no model gives. */
export function checkUntypedNumbers({ trees }: TreeDefinition, { descriptions, report }: CheckContext): void {
  for (const { type, attributes } of descriptions.size > 0 ? trees.flatMap(({ root }) => nodesOf(root)) : []) {
    const ports = descriptions.get(type)?.ports ?? {};
    for (const { name, value, position } of attributes) {
      const port = Object.hasOwn(ports, name) ? ports[name] : undefined;
      if (port?.type.name !== 'any' || port.direction === 'output') continue;
      const defaultsToNumber = typeof port.default === 'string' && parseNumber(port.default) !== undefined;
      const isNoNumber = /\d/.test(value) && parseNumber(value) === undefined && !referencedKey(value, name);
      if (!BROKEN_NUMBER.test(value) && !(defaultsToNumber && isNoNumber && !value.includes(';'))) continue;
      const message = `${name}="${value}" is not a number. If ${type} wants one, write it like 1.5, with no unit.`;
      report(warningAt(position, 'bad-literal', message));
    }
  }
}
