/**
 * rclnodejs makes dozens of objects for each pose of a `nav_msgs/Path`, on the thread that ticks the missions, and Nav2's
 * trees pass a whole path back and forth every second. So it is given paths with no poses, and these are read and written
 * here, at the offsets that its own description of the C structs states. It does it all where that is not as
 * expected, and in any release whose freeing of memory this file was not written against.
 */
import { endianness } from 'node:os';
import type { RosMessage } from '../messages/layout.js';
import type { RclMessageClass, Rclnodejs, RclStruct, RclStructType } from './api.js';

/** rclnodejs adds these to every Buffer. A Buffer keeps alive what its pointers were written from. */
interface Memory extends Buffer {
  readPointer(offset: number, length: number): { copy(target: Buffer, at: 0, from: 0, to: number): unknown };
  writePointer(target: Buffer, offset: number): void;
}

type Fields = Readonly<Record<string, number | undefined>>;

interface StampedPose {
  readonly header?: { readonly stamp?: Fields; readonly frame_id?: string };
  readonly pose?: { readonly position?: Fields; readonly orientation?: Fields };
}

/** A sequence and a string are both a pointer, a size and a capacity. */
const [SIZE, CAPACITY, SPAN_BYTES] = [8, 16, 24];

/** A `geometry_msgs/PoseStamped`. */
const POSE_BYTES = 88;
const [SEC, NANOSEC, FRAME, POSITION, ORIENTATION] = [0, 4, 8, 32, 56];
const POSE_OFFSETS = {
  'header.stamp.nanosec': NANOSEC,
  'header.frame_id.size': FRAME + SIZE,
  'header.frame_id.capacity': FRAME + CAPACITY,
  'pose.position.x': POSITION,
  'pose.orientation.x': ORIENTATION,
  'pose.orientation.w': ORIENTATION + 24,
};

const trusted = new WeakSet<Rclnodejs>();

/** Tells which release an rclnodejs is. A mistake about who frees what would end the process, so only one is trusted. */
export function noteVersion(rcl: Rclnodejs, version: string): void {
  if (version.startsWith('2.2.')) trusted.add(rcl);
}

function offsetOf(struct: RclStructType | undefined, path: string): number {
  let [type, offset] = [struct, 0];
  for (const name of path.split('.')) {
    offset += type?.fields?.[name]?.offset ?? Number.NaN;
    type = type?.fields?.[name]?.type;
  }
  return offset;
}

/** A copy of the items that the span at this offset points to. */
function readSpan(memory: Memory, offset: number, itemBytes: number): Memory {
  const items = Buffer.allocUnsafe(Number(memory.readBigUInt64LE(offset + SIZE)) * itemBytes);
  if (items.length > 0) memory.readPointer(offset, items.length).copy(items, 0, 0, items.length);
  return items as Memory;
}

function canFollowPointers(): boolean {
  return endianness() === 'LE' && typeof (Buffer.alloc(8) as Partial<Memory>).readPointer?.(0, 0).copy === 'function';
}

function writeSpan(memory: Memory, offset: number, items: Buffer, size: number, capacity: number): void {
  memory.writePointer(items, offset);
  memory.writeBigUInt64LE(BigInt(size), offset + SIZE);
  memory.writeBigUInt64LE(BigInt(capacity), offset + CAPACITY);
}

function writePoses(poses: readonly StampedPose[]): Buffer {
  const memory = Buffer.alloc(poses.length * POSE_BYTES) as Memory;
  const firstWith = new Map<string, number>();
  poses.forEach(({ header: { stamp = {}, frame_id = '' } = {}, pose: { position = {}, orientation = {} } = {} }, i) => {
    const at = i * POSE_BYTES;
    memory.writeInt32LE(stamp.sec ?? 0, at + SEC);
    memory.writeUInt32LE(stamp.nanosec ?? 0, at + NANOSEC);
    const first = firstWith.get(frame_id);
    if (first === undefined) {
      const text = Buffer.from(`${frame_id}\0`);
      writeSpan(memory, at + FRAME, text, text.length - 1, text.length);
      firstWith.set(frame_id, at + FRAME);
    } else {
      memory.copy(memory, at + FRAME, first, first + SPAN_BYTES);
    }
    [position.x, position.y, position.z, orientation.x, orientation.y, orientation.z, orientation.w ?? 1].forEach(
      (value, index) => void memory.writeDoubleLE(value ?? 0, at + POSITION + 8 * index),
    );
  });
  return memory;
}

function readPoses(memory: Memory): StampedPose[] {
  const vectorAt = (at: number) => ({
    x: memory.readDoubleLE(at),
    y: memory.readDoubleLE(at + 8),
    z: memory.readDoubleLE(at + 16),
  });
  return Array.from({ length: memory.length / POSE_BYTES }, (_, i) => {
    const at = i * POSE_BYTES;
    const stamp = { sec: memory.readInt32LE(at + SEC), nanosec: memory.readUInt32LE(at + NANOSEC) };
    const orientation = { ...vectorAt(at + ORIENTATION), w: memory.readDoubleLE(at + ORIENTATION + 24) };
    return {
      header: { stamp, frame_id: readSpan(memory, at + FRAME, 1).toString() },
      pose: { position: vectorAt(at + POSITION), orientation },
    };
  });
}

/** The name of a message's path, and where the span of its poses is in the struct that carries the message. */
function findPath(rcl: Rclnodejs, Carrier: RclMessageClass, Message: RclMessageClass, within: string) {
  const { name } =
    Message.ROSMessageDef.fields.find(
      ({ type }) => type.pkgName === 'nav_msgs' && type.type === 'Path' && !type.isArray,
    ) ?? {};
  if (!name || !trusted.has(rcl) || !canFollowPointers()) return undefined;
  const pose = (rcl.require('geometry_msgs/msg/PoseStamped') as RclMessageClass).refObjectType;
  const offset = offsetOf(Carrier.refObjectType, `${within}${name}.poses`);
  const isAsExpected =
    pose?.size === POSE_BYTES &&
    Object.entries(POSE_OFFSETS).every(([path, expected]) => offsetOf(pose, path) === expected) &&
    offsetOf(Carrier.refObjectType, `${within}${name}.poses.capacity`) === offset + CAPACITY;
  return isAsExpected ? { name, offset } : undefined;
}

/** A class of request, and how to send one: `send` must hand the message to rclnodejs before it returns. */
export interface PathWriter {
  readonly Request: RclMessageClass;
  write<T>(message: RosMessage, send: (message: RosMessage) => T): T;
}

/** @param Goal Given if the request is that of an action, and holds a goal. */
export function pathWriter(rcl: Rclnodejs, Request: RclMessageClass, Goal?: RclMessageClass): PathWriter {
  const found = findPath(rcl, Request, Goal ?? Request, Goal ? 'goal.' : '');
  if (!found) return { Request, write: (message, send) => send(message) };
  let poses: readonly StampedPose[] = [];
  return {
    Request: class extends Request {
      override serialize(): Buffer {
        const memory = super.serialize() as Memory;
        if (poses.length > 0) writeSpan(memory, found.offset, writePoses(poses), poses.length, poses.length);
        return memory;
      }
    },
    write(message, send) {
      const path = message[found.name] as { poses?: StampedPose[] } | undefined;
      poses = path?.poses ?? [];
      try {
        return send({ ...message, [found.name]: { ...path, poses: [] } });
      } finally {
        poses = [];
      }
    },
  };
}

/** The class of the response that brings an action's result. */
export function pathReader(rcl: Rclnodejs, Response: RclMessageClass, Result: RclMessageClass) {
  const found = findPath(rcl, Response, Result, 'result.');
  if (!found) return Response;
  const { name, offset } = found;
  const Text = rcl.require('std_msgs/msg/String') as RclMessageClass;
  return class extends Response {
    #poses: StampedPose[] = [];

    /** A pose owns only its frame's name. rclnodejs is left the first pose, so that it frees the array. */
    static override destroyRawROS(message: { readonly refObject: RclStruct }): void {
      const memory = message.refObject.ref() as Memory;
      const poses = readSpan(memory, offset, POSE_BYTES);
      if (poses.length > 0) memory.writeBigUInt64LE(1n, offset + SIZE);
      for (let at = POSE_BYTES + FRAME; at < poses.length; at += POSE_BYTES) {
        const text = poses.subarray(at, at + SPAN_BYTES);
        Text.freeStruct({ ref: () => text });
      }
      Response.destroyRawROS(message);
    }

    override deserialize(struct: RclStruct): void {
      const memory = struct.ref() as Memory;
      const size = memory.readBigUInt64LE(offset + SIZE);
      this.#poses = readPoses(readSpan(memory, offset, POSE_BYTES));
      memory.writeBigUInt64LE(0n, offset + SIZE);
      try {
        super.deserialize(struct);
      } finally {
        memory.writeBigUInt64LE(size, offset + SIZE);
      }
    }

    override toPlainObject(typedArrays: boolean): RosMessage {
      const plain = super.toPlainObject(typedArrays) as { result: Record<string, { poses: StampedPose[] }> };
      plain.result[name].poses = this.#poses;
      return plain;
    }
  };
}
