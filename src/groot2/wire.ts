// The frames of BehaviorTree.CPP's monitoring protocol, version 2. Integers are little-endian.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { NodeStatus } from '../tree/status.js';

const PROTOCOL = 2;
export const HEADER_BYTES = 6;
export const MAX_UID = 0xffff;

export const STATUS_NUMBERS: Readonly<Record<NodeStatus, number>> = {
  IDLE: 0,
  RUNNING: 1,
  SUCCESS: 2,
  FAILURE: 3,
  SKIPPED: 4,
};

export type Frames = (string | Uint8Array)[];

/** A request that is answered with the frames `error` and this message. */
export class RequestError extends Error {}

/** The request's letter and id, and the id of the tree. */
export function replyHeader(request: Uint8Array, treeId: Uint8Array): Uint8Array {
  return Uint8Array.of(PROTOCOL, ...request.subarray(1), ...treeId);
}

/** What is published when a node with a hook is reached. */
export function hookNotice(uid: number): Frames {
  return [Uint8Array.of(PROTOCOL, 'N'.charCodeAt(0), ...randomBytes(4)), String(uid)];
}

/** One change of a node's status, as the recording has it. */
export function transitionRecord(microseconds: number, uid: number, status: NodeStatus): Buffer {
  const record = Buffer.alloc(9);
  record.writeUIntLE(Math.min(Math.max(0, Math.round(microseconds)), 2 ** 48 - 1), 0, 6);
  record.writeUInt16LE(uid, 6);
  record.writeUInt8(STATUS_NUMBERS[status], 8);
  return record;
}

/** `position` 0 is before the node runs, and 1 after. */
export const hookPlace = z.object({ uid: z.int().min(0).max(MAX_UID), position: z.literal([0, 1]) });

/** `mode` 0 waits for the client, and 1 does not. A `desired_status` that is no result leaves the node its own. */
export const hook = hookPlace.extend({
  enabled: z.boolean(),
  mode: z.literal([0, 1]),
  once: z.boolean(),
  desired_status: z.enum(['IDLE', 'RUNNING', 'SUCCESS', 'FAILURE', 'SKIPPED']),
});

export const unlocking = hookPlace.extend({ desired_status: z.string(), remove_when_done: z.boolean() });

export type HookPlace = z.output<typeof hookPlace>;
export type Hook = z.output<typeof hook>;
export type Unlocking = z.output<typeof unlocking>;
