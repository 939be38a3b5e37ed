import type { ModelPortDefinition } from '../../tree/definition.js';
import type { Port } from '../../tree/ports/port.js';
import {
  booleanType,
  integerType,
  listOf,
  numberType,
  type PortType,
  stringType,
  unknownType,
} from '../../tree/ports/port-type.js';
import { referencedKey } from '../../tree/ports/reference.js';

/** A type that only C++ can read, such as a ROS message. It takes any text and any value. */
export interface ForeignType extends PortType<unknown> {
  /** Whether it is a ROS message, and so surely no number or text under another name. */
  readonly isMessage: boolean;
}

export function isForeign(type: PortType<unknown>): type is ForeignType {
  return 'isMessage' in type;
}

/** A project registers its enums in C++, so a name in capitals may be one. */
function orEnum(type: PortType<number>): PortType<unknown> {
  return { ...type, format: String, parse: (text) => (/^[A-Z][A-Z\d_]+$/.test(text) ? text : type.parse(text)) };
}

const SCALARS: readonly (readonly [RegExp, PortType<unknown>])[] = [
  [/^(?:bool|boolean)$/, booleanType],
  [/^(?:(?:basic_)?string(?:_view)?(?:<.*>)?|Text)$/, stringType],
  [/^(?:(?:long)?double|float(?:32|64)?|number)$/i, orEnum(numberType())],
  [
    /^(?:(?:un)?signed)?(?:short|long|longlong)?(?:int)?$|^(?:u?int\d+(?:_t)?|size_t|integer|milliseconds)$/i,
    orEnum(integerType()),
  ],
  [/^(?:Any|AnyTypeAllowed|void|any|choice|Combo|Undefined)$/, unknownType],
];

/** The port type for a type as models spell it: in C++, as Groot or a compiler writes it, or as missiontree does. */
function portTypeOf(spelling = ''): PortType<unknown> {
  const name = spelling.slice(0, 500).replace(/\w+::/g, '').replace(/\s+/g, '').replaceAll('_<allocator<void>>', '');
  const scalar = (text: string) => SCALARS.find(([pattern]) => pattern.test(text))?.[1];
  if (name === '') return unknownType;
  const known = scalar(name);
  if (known) return known;
  const item = /^vector<([\w]+)[,>]|^(\w+)\[\]$/.exec(name)?.slice(1).find(Boolean);
  const itemType = item && scalar(item);
  if (itemType) return listOf(itemType);
  const foreign: ForeignType = {
    ...unknownType,
    name: name.replace(/,allocator<.*>>$/, '>'),
    isMessage: /_msgs::|::msg::/.test(spelling) && !/::_\w+_type$/.test(spelling),
  };
  return foreign;
}

/** A model cannot say whether C++ needs a value, so each of its ports is optional. */
export function portOf(model: ModelPortDefinition): Port {
  const { name, direction, default: text, description } = model;
  const type = portTypeOf(model.type);
  const key = text === undefined ? undefined : referencedKey(text, name);
  const port = { direction, type, optional: true, key, description };
  try {
    return text && key === undefined && direction !== 'output' ? { ...port, default: type.parse(text) } : port;
  } catch {
    // A default that its own type cannot read is only a note.
    return port;
  }
}
