import { IntList, type MemoryGuard } from '../collections/int-list.js';
import { type Evaluator, type Heuristic, heuristicsOf } from './evaluators.js';

interface Queue {
  readonly size: number;
  /** Files an entry under the values that the heuristics have now. */
  insert(entry: number, g: number, preferred: boolean): void;
  /** Takes the next entry of a queue that is not empty. */
  pop(): number;
}

/** What a search has yet to look at. */
export interface OpenList extends Queue {
  readonly heuristics: readonly Heuristic[];
  /** Whether it takes only entries reached by a preferred operator. */
  readonly preferredOnly: boolean;
  /** Gives the queues of preferred entries extra turns, after progress. */
  boost(): void;
}

class Fifo implements Queue {
  private readonly entries: IntList;
  private next = 0;

  constructor(guard: MemoryGuard) {
    this.entries = new IntList(guard);
  }

  get size(): number {
    return this.entries.length - this.next;
  }

  insert(entry: number): void {
    this.entries.push(entry);
  }

  pop(): number {
    return this.entries.items[this.next++];
  }
}

/** Lowest first by the first evaluator, with ties broken by the next ones and then by age. */
export class BestFirst implements OpenList {
  size = 0;
  /** Descending, so that the best bucket is at the end. */
  private readonly keys: number[] = [];
  private readonly buckets: Queue[] = [];
  private latest = 0;

  constructor(
    private readonly evaluators: readonly Evaluator[],
    readonly preferredOnly: boolean,
    private readonly guard: MemoryGuard,
  ) {}

  get heuristics(): readonly Heuristic[] {
    return heuristicsOf(this.evaluators);
  }

  insert(entry: number, g: number, preferred: boolean): void {
    if (this.preferredOnly && !preferred) return;
    const key = this.evaluators[0].key(g);
    if (this.latest >= this.keys.length || this.keys[this.latest] !== key) this.latest = this.bucketFor(key);
    this.buckets[this.latest].insert(entry, g, preferred);
    this.size++;
  }

  pop(): number {
    const bucket = this.buckets[this.buckets.length - 1];
    const entry = bucket.pop();
    this.size--;
    if (bucket.size === 0) {
      this.buckets.pop();
      this.keys.pop();
    }
    return entry;
  }

  boost(): void {}

  private bucketFor(key: number): number {
    const { keys, evaluators, guard } = this;
    let low = 0;
    for (let high = keys.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (keys[middle] > key) low = middle + 1;
      else high = middle;
    }
    if (low < keys.length && keys[low] === key) return low;
    keys.splice(low, 0, key);
    this.buckets.splice(
      low,
      0,
      evaluators.length > 1 ? new BestFirst(evaluators.slice(1), false, guard) : new Fifo(guard),
    );
    return low;
  }
}

/** Several lists that take turns. */
export class Alternation implements OpenList {
  readonly heuristics: readonly Heuristic[];
  readonly preferredOnly: boolean;
  private readonly turnsTaken: number[];

  constructor(
    private readonly lists: readonly OpenList[],
    private readonly extraTurns: number,
  ) {
    this.heuristics = heuristicsOf(lists);
    this.preferredOnly = lists.every(({ preferredOnly }) => preferredOnly);
    this.turnsTaken = lists.map(() => 0);
  }

  get size(): number {
    let size = 0;
    for (let i = 0; i < this.lists.length; i++) size += this.lists[i].size;
    return size;
  }

  insert(entry: number, g: number, preferred: boolean): void {
    for (let i = 0; i < this.lists.length; i++) this.lists[i].insert(entry, g, preferred);
  }

  pop(): number {
    const { lists, turnsTaken } = this;
    let next = -1;
    for (let i = 0; i < lists.length; i++)
      if (lists[i].size > 0 && (next < 0 || turnsTaken[i] < turnsTaken[next])) next = i;
    turnsTaken[next]++;
    return lists[next].pop();
  }

  boost(): void {
    for (const [i, list] of this.lists.entries()) if (list.preferredOnly) this.turnsTaken[i] -= this.extraTurns;
  }
}

/** A queue for each evaluator and, if there are preferred operators, a second one for those. */
export function alternate(
  evaluators: readonly Evaluator[],
  withPreferred: boolean,
  boost: number,
  guard: MemoryGuard,
): OpenList {
  const kinds = withPreferred ? [false, true] : [false];
  const lists = evaluators.flatMap((evaluator) =>
    kinds.map((preferredOnly) => new BestFirst([evaluator], preferredOnly, guard)),
  );
  return lists.length === 1 ? lists[0] : new Alternation(lists, boost);
}
