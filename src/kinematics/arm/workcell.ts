import type { Pose } from '../../geometry/pose.js';
import { didYouMean } from '../../text/suggest.js';
import type { Blackboard } from '../../tree/blackboard.js';
import { ActionError } from '../../tree/failure.js';
import type { SceneObstacle } from '../collision/checker.js';
import type { Shape } from '../model/robot.js';
import { checkShape } from '../model/validate.js';
import { IDENTITY_POSE } from '../transform.js';
import { Traffic } from './traffic.js';

/** A thing near the arms. Its pose is in the map, or while it is held in the frame of that arm's tip link. */
export type Item = Shape & { readonly pose: Pose; readonly heldBy?: string };

/** What one mission has changed. A thing that it removed is null. */
interface Changes {
  readonly version: 1;
  readonly items: Readonly<Record<string, Item | null>>;
}

/** Snapshots store blackboards, so a mission that is resumed brings its obstacles back through this key. */
const CHANGES_KEY = '@_obstacles';

/** The things around all the arms of a plugin. It lasts from one mission to the next. */
export class Workcell {
  readonly traffic = new Traffic();
  /** Counts the things that have been added or moved. */
  version = 0;
  onChange: (() => void) | undefined = undefined;
  readonly #given = new Set<string>();
  readonly #items = new Map<string, Item>();
  /** What was changed since this process began is newer than anything in a snapshot. */
  readonly #changed = new Set<string>();

  readonly #watchers = new Set<() => void>();

  constructor(obstacles: readonly SceneObstacle[]) {
    for (const { name, ...shape } of obstacles) {
      const { position, orientation, frame = 'map' } = shape.pose ?? IDENTITY_POSE;
      if (frame !== 'map') throw new TypeError(`The obstacle "${name}" must be given in the map, not in "${frame}".`);
      if (this.#items.has(name)) throw new TypeError(`Two obstacles are named "${name}". Rename one.`);
      checkShape(shape, `The obstacle "${name}"`, { file: 'obstacles' });
      this.#given.add(name);
      this.#items.set(name, { ...shape, pose: { position, orientation } });
    }
  }

  get items(): ReadonlyMap<string, Item> {
    return this.#items;
  }

  /** Those that were not there from the start. */
  get added(): [name: string, item: Item][] {
    return [...this.#items].filter(([name]) => !this.#given.has(name));
  }

  /** Takes in what was `added` in an earlier process. */
  inherit(items: readonly (readonly [name: string, item: Item])[]): void {
    for (const [name, item] of items) if (!this.#given.has(name)) this.#apply(name, item);
  }

  get(name: string): Item {
    const item = this.#items.get(name);
    if (item) return item;
    const hint = didYouMean(name, this.#items.keys(), 'Add it with AddObstacle.');
    throw new ActionError('unknown-obstacle', `There is no obstacle "${name}".${hint}`);
  }

  /** Adds, replaces or with null removes a thing, and notes that in the mission. */
  set(name: string, item: Item | null, blackboard: Blackboard): void {
    this.#apply(name, item);
    const { items = {} } = (blackboard.get(CHANGES_KEY) as Changes | undefined) ?? {};
    blackboard.set(CHANGES_KEY, { version: 1, items: { ...items, [name]: item } } satisfies Changes);
    this.onChange?.();
    if (!item) return;
    this.version++;
    for (const watcher of this.#watchers) watcher();
  }

  /** Calls back whenever a thing has been added or moved, until the function that it returns is called. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Takes in what a mission changed before a restart. */
  catchUpWith(blackboard: Blackboard): void {
    const changes = blackboard.get(CHANGES_KEY) as Changes | undefined;
    if (changes === undefined) return;
    if (changes?.version !== 1) {
      throw new ActionError('bad-obstacles', 'The key "_obstacles" was not written by this release of the arm nodes.');
    }
    for (const [name, item] of Object.entries(changes.items)) if (!this.#changed.has(name)) this.#apply(name, item);
  }

  #apply(name: string, item: Item | null): void {
    this.#changed.add(name);
    if (item) this.#items.set(name, item);
    else this.#items.delete(name);
  }
}
