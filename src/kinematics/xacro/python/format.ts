// Python's ways to put values into a text, for numbers and texts with a width and a precision.
import { checkLength, ExpressionError, floatOf, isList, isNumeric, repr, str, typeOf, type Value } from './value.js';

const SPECIFICATION = /^(0?)(\d{0,3})(?:\.(\d{1,2}))?([dfsr]?)$/;

export function formatValue(value: Value, specification: string): string {
  const [whole, zeros, width, precision, kind] = SPECIFICATION.exec(specification) ?? [];
  if (whole === undefined || (precision !== undefined && kind !== 'f')) {
    throw new ExpressionError(`The format "${specification}" is not supported. Use one such as s, 03d or .2f.`);
  }
  let text = kind === 'r' ? repr(value) : str(value);
  if (kind === 'd') text = String(Math.trunc(floatOf(value)));
  if (kind === 'f') text = floatOf(value).toFixed(Number(precision ?? 6));
  if (!isNumeric(value)) return text.padEnd(Number(width));
  const sign = zeros && text.startsWith('-') ? '-' : '';
  return sign + text.slice(sign.length).padStart(Number(width) - sign.length, zeros || ' ');
}

/** `'%s_%d' % (name, i)` */
export function percentFormat(template: string, given: Value): string {
  const values = isList(given) && typeOf(given) === 'tuple' ? [...given] : [given];
  const text = filled(template, /%([\d.]*[a-z%])/gi, (specification) =>
    specification === '%' ? '%' : formatValue(needed(values.shift()), specification.replace(/i$/, 'd')),
  );
  if (values.length > 0) throw new ExpressionError('There are more values than the text has places for.');
  return text;
}

/** `'{}_{i:02d}'.format(…)` and f-strings. `valueFor` is given what stands before the colon. */
export function braceFormat(template: string, valueFor: (field: string) => Value | undefined): string {
  return filled(template, /(\{\{|\}\}|\{[^{}]*\})/g, (field) => {
    if (field === '{{' || field === '}}') return field[0];
    const [, name, specification = ''] = /^\{(.*?)(?::([^:\]]*))?\}$/s.exec(field) ?? [];
    return formatValue(needed(valueFor(name)), specification);
  });
}

function filled(template: string, places: RegExp, fill: (place: string) => string): string {
  let length = template.length;
  return template.replace(places, (_, place: string) => {
    const text = fill(place);
    length += text.length;
    checkLength(length);
    return text;
  });
}

function needed(value: Value | undefined): Value {
  if (value === undefined) throw new ExpressionError('The text has a place for which there is no value.');
  return value;
}
