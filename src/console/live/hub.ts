import type { Writable } from 'node:stream';
import { messageOf } from '../../text/diagnostic.js';
import { toJson } from '../../text/to-json.js';
import type { TopicName } from '../protocol.js';
import { Rest } from './rest.js';
import { type Sources, subjectOf, TOPICS } from './topics.js';

const FRAME_MS = 100;
const SOONEST_FRAME_MS = 15;
const HEARTBEAT_MS = 2000;
const LONGEST_STALL_MS = 30_000;
/** Each takes a system call. Missions get a turn after so many. */
const VIEWERS_A_SLICE = 20;

interface Viewer {
  readonly stream: Writable;
  readonly topics: readonly TopicName[];
  readonly mission: string | undefined;
  /** The last event that it was sent of each topic. */
  readonly sent: Map<TopicName, Buffer>;
  writtenAt: number;
}

interface Reading {
  version: unknown;
  readonly text: string;
  readonly event: Buffer;
  /** When the last frame that used it began. */
  usedAt: number;
}

/**
 * Sends viewers the topics that have changed, in frames between ticks. Each topic is read and encoded once for all.
 * A viewer that has not taken its last frame is sent nothing, and later gets the state of that moment.
 */
export class Hub {
  dropped = 0;
  private readonly viewers = new Set<Viewer>();
  private readonly readings = new Map<string, Reading>();
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Infinity;
  /** The turn in which a frame that has begun goes on. */
  private nextSlice: NodeJS.Immediate | undefined;
  private readonly rest = new Rest();

  constructor(private readonly sources: Sources) {}

  get size(): number {
    return this.viewers.size;
  }

  join(stream: Writable, topics: readonly TopicName[], mission?: string): void {
    const viewer: Viewer = { stream, topics, mission, sent: new Map(), writtenAt: performance.now() };
    this.viewers.add(viewer);
    stream.on('close', () => this.viewers.delete(viewer));
    this.hurry();
  }

  /** Brings the next frame forward, for a change that someone waits for. */
  hurry(): void {
    this.arm(SOONEST_FRAME_MS);
  }

  /** Hurries, and reads even the topics that are read only once a second. */
  refresh(): void {
    for (const [key, reading] of this.readings) if (!key.includes(' ')) reading.version = undefined;
    this.hurry();
  }

  close(): void {
    const now = performance.now();
    for (const viewer of this.viewers) this.serve(viewer, now);
    clearImmediate(this.nextSlice);
    clearTimeout(this.timer);
    for (const { stream } of this.viewers) stream.end();
    this.viewers.clear();
    this.readings.clear();
  }

  private arm(delay: number): void {
    if (this.viewers.size === 0) return;
    const dueAt = performance.now() + delay;
    if (dueAt >= this.dueAt) return;
    clearTimeout(this.timer);
    this.dueAt = dueAt;
    this.timer = setTimeout(() => this.wake(), delay).unref();
  }

  private wake(): void {
    const { leftMs } = this.rest;
    this.dueAt = Infinity;
    if (leftMs === 0 && !this.nextSlice) this.send([...this.viewers], performance.now());
    this.arm(leftMs === 0 ? FRAME_MS : Math.max(leftMs, SOONEST_FRAME_MS));
  }

  private send(viewers: Viewer[], now: number): void {
    const slice = viewers.splice(0, VIEWERS_A_SLICE).filter((viewer) => this.viewers.has(viewer));
    this.rest.after(() => {
      for (const viewer of slice) this.serve(viewer, now);
    }, this.nextSlice !== undefined);
    this.nextSlice = viewers.length > 0 ? setImmediate(() => this.send(viewers, now)) : undefined;
    // A slow viewer would be sent a whole tree again if its reading were forgotten while it lags.
    for (const [key, { usedAt }] of this.readings) if (now - usedAt > LONGEST_STALL_MS) this.readings.delete(key);
  }

  private serve(viewer: Viewer, now: number): void {
    const { stream, sent } = viewer;
    if (stream.writableNeedDrain) {
      if (now - viewer.writtenAt < LONGEST_STALL_MS) return;
      this.viewers.delete(viewer);
      this.dropped++;
      stream.destroy();
      return;
    }
    stream.cork();
    for (const topic of viewer.topics) {
      const event = this.read(topic, now, viewer.mission);
      if (event === sent.get(topic)) continue;
      sent.set(topic, event);
      stream.write(event);
      viewer.writtenAt = now;
    }
    if (now - viewer.writtenAt >= HEARTBEAT_MS) {
      stream.write(':\n\n');
      viewer.writtenAt = now;
    }
    stream.uncork();
  }

  private read(name: TopicName, now: number, mission = ''): Buffer {
    const topic = TOPICS[name];
    const key = topic.isGeneral ? name : `${name} ${mission}`;
    let reading = this.readings.get(key);
    if (reading?.usedAt === now) return reading.event;
    const subject = subjectOf(this.sources, mission);
    const version = topic.version?.(subject);
    if (!reading || version === undefined || version !== reading.version) {
      const text = eventText(name, () => topic.read(subject));
      reading = { version, text, event: text === reading?.text ? reading.event : Buffer.from(text), usedAt: now };
      this.readings.set(key, reading);
    }
    reading.usedAt = now;
    return reading.event;
  }
}

/** A topic reads users' values and plugins. If one of them throws, the robot must not care. */
function eventText(name: TopicName, read: () => unknown): string {
  try {
    const value = read();
    return `event: ${name}\ndata: ${TOPICS[name].hasAnyValues ? toJson(value) : JSON.stringify(value ?? null)}\n\n`;
  } catch (error) {
    return `: ${name} cannot be read: ${messageOf(error).replace(/\s+/g, ' ')}\n\n`;
  }
}
