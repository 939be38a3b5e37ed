import type { FieldLayout, LayoutOf, MessageLayout } from '../messages/layout.js';
import type { RclField, RclMessageClass, Rclnodejs } from './api.js';
import { isShared } from './load.js';

function fieldLayout({ type }: RclField): FieldLayout {
  const max = type.arraySize || Infinity;
  return {
    type: type.pkgName ? `${type.pkgName}/msg/${type.type}` : type.type,
    length: type.isArray ? { min: type.isUpperBound || max === Infinity ? 0 : max, max } : undefined,
    longest: type.stringUpperBound ?? undefined,
  };
}

function readLayout(rcl: Rclnodejs, type: string): MessageLayout | undefined {
  try {
    const { fields, constants } = (rcl.require(type) as RclMessageClass).ROSMessageDef;
    return {
      type,
      fields: new Map(fields.map((field) => [field.name, fieldLayout(field)])),
      constants: new Map(constants.map(({ name, value }) => [name, value])),
    };
  } catch {
    return undefined;
  }
}

function findLayout(rcl: Rclnodejs, type: string): MessageLayout | undefined {
  const whole = type.replace(/_[A-Z][a-z]+$/, '');
  // rclnodejs may still have the class of a type that is not sourced, but cannot use it.
  if (!['idl', type.split('/')[1]].some((extension) => isShared(`${whole}.${extension}`))) return undefined;
  // It generates an overlay's package at its first use, but only when asked for a whole service or action.
  readLayout(rcl, whole);
  return readLayout(rcl, type);
}

/** Reads layouts from the classes that rclnodejs generates, each once. */
export function rclLayouts(rcl: Rclnodejs): LayoutOf {
  const known = new Map<string, MessageLayout | undefined>();
  return (type) => {
    if (!known.has(type)) known.set(type, findLayout(rcl, type));
    return known.get(type);
  };
}
