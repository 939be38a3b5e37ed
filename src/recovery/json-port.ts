import { showValue } from '../text/show-value.js';
import type { PortType } from '../tree/ports/port-type.js';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The port type of a map: an object on the blackboard, or JSON. */
export const mapType: PortType<Record<string, unknown>> = {
  name: 'map',
  parse(text) {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      // The message below says more than the parser's.
    }
    if (isRecord(value)) return value;
    throw new TypeError(`${showValue(text)} is not a map. Write it as JSON, such as {"door_open": true}.`);
  },
  accept: (value) => (isRecord(value) ? value : undefined),
  format: (value) => JSON.stringify(value),
};
