import type { Enums } from '../blackboard.js';
import { convert, type PortType } from './port-type.js';

/** Converts a value for a port. Text that the type cannot read may still be the name of an enum. */
export function convertWithEnums<T>(type: PortType<T>, value: unknown, enums: Enums): T {
  try {
    return convert(type, value);
  } catch (error) {
    const number = typeof value === 'string' ? enums.get(value.trim()) : undefined;
    if (number === undefined) throw error;
    return convert(type, number);
  }
}
