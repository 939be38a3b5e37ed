import type { Pose } from '../geometry/pose.js';
import { parsePose } from '../geometry/read-pose.js';
import { type Diagnostic, messageOf } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';

/** A pose, or any way of writing one, such as `1;2;0`, `[1, 2, 0]` or `{ x: 1, y: 2, yaw: 0 }`. */
export type PoseInput = Pose | string | readonly number[] | { x: number; y: number; yaw?: number };

const MOST_NAMES_LISTED = 8;

/** Poses that a mission can call by name. Plugins can share one set. A name in a file is looked up when that loads. */
export class Locations implements Iterable<[string, Pose]> {
  /** What their file holds that was passed over, or may be meant otherwise. */
  readonly warnings: readonly Diagnostic[] = [];
  readonly #poses = new Map<string, Pose>();

  constructor(entries: Readonly<Record<string, PoseInput>> | Iterable<readonly [string, PoseInput]> = {}) {
    for (const [name, pose] of Symbol.iterator in entries ? entries : Object.entries(entries)) this.set(name, pose);
  }

  /** Adds a location, or moves it. Throws if the name or the pose cannot be used. */
  set(name: string, pose: PoseInput): void {
    if (name === '' || name !== name.trim() || /[;|{}\n]/.test(name)) {
      throw new TypeError(`"${name}" cannot name a location. Leave out ; | { } and spaces at either end.`);
    }
    try {
      this.#poses.set(name, { ...parsePose(pose), name });
    } catch (error) {
      throw new TypeError(`The location "${name}": ${messageOf(error)}`);
    }
  }

  find(name: string): Pose | undefined {
    return this.#poses.get(name);
  }

  /** Throws, with a suggestion, if there is none of that name. */
  get(name: string): Pose {
    const pose = this.#poses.get(name);
    if (pose) return pose;
    const names = [...this.#poses.keys()];
    const listed = names.slice(0, MOST_NAMES_LISTED).join(', ') + (names.length > MOST_NAMES_LISTED ? ', …' : '');
    const advice = names.length > 0 ? `The locations are: ${listed}.` : 'Give a locations file, or write x;y;yaw.';
    throw new Error(`There is no location "${name}".${didYouMean(name, names, advice)}`);
  }

  [Symbol.iterator](): Iterator<[string, Pose]> {
    return this.#poses.entries();
  }
}
