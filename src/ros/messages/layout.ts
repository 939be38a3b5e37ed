import { ActionError } from '../../tree/failure.js';

/** A ROS message as plain data. Fields that are left out have their defaults. */
export type RosMessage = Readonly<Record<string, unknown>>;

export interface FieldLayout {
  /** A primitive such as `float64`, or a message such as `std_msgs/msg/Header`. */
  readonly type: string;
  /** Present if it is an array. */
  readonly length?: { readonly min: number; readonly max: number };
  /** The most bytes of a bounded string. */
  readonly longest?: number;
}

export interface MessageLayout {
  readonly type: string;
  readonly fields: ReadonlyMap<string, FieldLayout>;
  readonly constants: ReadonlyMap<string, unknown>;
}

/** Takes names such as `std_msgs/msg/Header`, `std_srvs/srv/Trigger_Request` and `nav2_msgs/action/Spin_Goal`. */
export type LayoutOf = (type: string) => MessageLayout | undefined;

export type InterfaceKind = 'msg' | 'srv' | 'action';

const TYPE_NAME = /^([a-z]\w*)\/(?:(msg|srv|action)\/)?([A-Z][A-Za-z0-9]*)$/;
const EXAMPLES = { msg: 'std_msgs/msg/String', srv: 'std_srvs/srv/Trigger', action: 'nav2_msgs/action/Spin' };

/** Turns `std_msgs/String` and `std_msgs::msg::String` into `std_msgs/msg/String`. */
export function fullTypeName(type: string, kind: InterfaceKind): string {
  const [, pkg, folder = kind, name] = TYPE_NAME.exec(type.trim().replaceAll('::', '/')) ?? [];
  if (name && folder === kind) return `${pkg}/${kind}/${name}`;
  throw new ActionError('unknown-type', `"${type}" is not the name of a type here. Write it like ${EXAMPLES[kind]}.`);
}

export function isMessageType(type: string): boolean {
  return type.includes('/');
}

export function isMessage(value: unknown): value is RosMessage {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}
