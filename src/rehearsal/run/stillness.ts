import type { Scope } from '../../tree/blackboard.js';
import type { TreeNode } from '../../tree/node.js';
import type { TrackedNode } from './tracked-node.js';

/** The port of each loop that counts its rounds even when it has no limit. That count decides nothing. */
export const LIMIT_PORTS: ReadonlyMap<string, string> = new Map([
  ['RetryUntilSuccessful', 'num_attempts'],
  ['Repeat', 'num_cycles'],
]);

function stateOf({ type, inputs, state }: TreeNode): unknown {
  const port = LIMIT_PORTS.get(type);
  return port !== undefined && inputs[port] === -1 ? undefined : state;
}

/**
 * Tells when a tick has left a mission just as it found it. More ticks would do the same until something happens, so
 * a rehearsal can leave them out: a guard that watches for an hour then costs three ticks and not 360,000.
 * It holds only while all that ticks is built in or scripted, since other code may look at the time or at the world.
 */
export class Stillness {
  /** Whether ticks are being left out now. */
  isResting = false;
  private readonly nodes: TrackedNode[] = [];
  private readonly scopes = new Set<Scope>();
  private isKnowable = true;
  private picture: unknown[] = [];
  private lastChanges = -1;
  private quietTicks = 0;

  watch(tracked: TrackedNode): void {
    const { node, profile } = tracked;
    this.nodes.push(tracked);
    this.scopes.add(node.blackboard);
    if (profile.hasCode && !profile.isBuiltin && !(profile.isLeaf && profile.type.timing === 'async'))
      this.isKnowable = false;
  }

  /** Called after each tick, with a count that goes up whenever something happens. */
  isStill(changes: number): boolean {
    this.quietTicks = changes === this.lastChanges ? this.quietTicks + 1 : 0;
    this.lastChanges = changes;
    this.isResting = this.isKnowable && this.quietTicks > 0 && this.compare();
    return this.isResting;
  }

  /** A mission that keeps changing is looked at ever more rarely: at the quiet ticks 1 and 2, 2 and 3, 4 and 5… */
  private compare(): boolean {
    const isPowerOfTwo = (count: number): boolean => count > 0 && (count & (count - 1)) === 0;
    const hasPicture = isPowerOfTwo(this.quietTicks - 1);
    if (!hasPicture && !isPowerOfTwo(this.quietTicks)) return false;
    const [before, after] = [this.picture, this.takePicture()];
    this.picture = after;
    const isSame = hasPicture && before.length === after.length && before.every((it, i) => Object.is(it, after[i]));
    if (isSame) this.quietTicks = 0;
    return isSame;
  }

  private takePicture(): unknown[] {
    const picture: unknown[] = [];
    const add = (value: unknown): unknown => picture.push(value, Array.isArray(value) ? value.length : 0);
    for (const { node, wasTicked } of this.nodes) {
      if (!wasTicked) continue;
      picture.push(node.status, node.outcome);
      const state = (node.state && stateOf(node)) as Record<string, unknown> | undefined;
      for (const key in state) addState(state[key], picture);
    }
    for (const { own } of this.scopes) for (const { value } of own.values()) add(value);
    return picture;
  }
}

/** The built-in nodes keep numbers, and lists of them that they change in place. */
function addState(value: unknown, picture: unknown[]): void {
  if (!Array.isArray(value)) picture.push(value);
  else for (const item of value) picture.push(item);
}
