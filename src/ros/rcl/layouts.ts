import { readFileSync } from 'node:fs';
import { ActionError } from '../../tree/failure.js';
import { type FieldLayout, isMessageType, type LayoutOf, type MessageLayout } from '../messages/layout.js';
import type { RclField, RclMessageClass, Rclnodejs } from './api.js';
import { findShared } from './load.js';

/** Which section of a .srv or .action file each part is. */
const SECTIONS: Readonly<Record<string, number>> = { Request: 0, Response: 1, Goal: 0, Result: 1, Feedback: 2 };

function fieldLayout({ type }: RclField): FieldLayout {
  const max = type.arraySize || Infinity;
  return {
    type: type.pkgName ? `${type.pkgName}/msg/${type.type}` : type.type,
    length: type.isArray ? { min: type.isUpperBound || max === Infinity ? 0 : max, max } : undefined,
    longest: type.stringUpperBound ?? undefined,
  };
}

function generatedLayout(rcl: Pick<Rclnodejs, 'require'>, type: string): MessageLayout | undefined {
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

/**
 * rclnodejs generates its classes once. If an interface was changed since, or another distribution's is sourced, it
 * hands ROS a struct of the wrong shape, and the process sends garbage or crashes.
 */
function refuseIfStale({ type, fields }: MessageLayout, file: string, part = ''): void {
  const section = readFileSync(file, 'utf8').split(/^\s*---.*$/m)[SECTIONS[part] ?? 0] ?? '';
  // The names of constants begin with a capital.
  const declared = [...section.matchAll(/^[ \t]*(?:\w+\/)*(\w+)(?:<=\d+)?(\[)?\S*[ \t]+([a-z]\w*)/gm)];
  const installed = declared.map(([, base, list = '', name]) => `${base}${list} ${name}`);
  const generated = [...fields].map(
    ([name, field]) => `${field.type.split('/').at(-1)}${field.length ? '[' : ''} ${name}`,
  );
  if (installed.join() === generated.join()) return;
  const advice = 'Run "npx generate-ros-messages" with the same workspaces sourced.';
  throw new ActionError('stale-type', `rclnodejs has generated ${type} from another version than ${file}. ${advice}`);
}

/** Reads layouts from the classes that rclnodejs generates, each once. Throws `stale-type` for one that is outdated. */
export function rclLayouts(rcl: Pick<Rclnodejs, 'require'>, env = process.env): LayoutOf {
  const known = new Map<string, MessageLayout | undefined>();

  function find(type: string): MessageLayout | undefined {
    const [whole, part] = type.split(/_(?=[A-Z][a-z]+$)/);
    const file = findShared(`${whole}.${type.split('/')[1]}`, env);
    // rclnodejs may still have the class of a type that is not sourced, but cannot use it.
    if (!file && !findShared(`${whole}.idl`, env)) return undefined;
    // It generates an overlay's package at its first use, but only when asked for a whole service or action.
    if (part) generatedLayout(rcl, whole);
    const layout = generatedLayout(rcl, type);
    if (layout && file) refuseIfStale(layout, file, part);
    for (const field of layout?.fields.values() ?? []) if (isMessageType(field.type)) layoutOf(field.type);
    return layout;
  }

  function layoutOf(type: string): MessageLayout | undefined {
    if (!known.has(type)) known.set(type, find(type));
    return known.get(type);
  }
  return layoutOf;
}
