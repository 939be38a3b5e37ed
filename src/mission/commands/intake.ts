import type { TreeDefinition } from '../../tree/definition.js';
import { finished, Later } from '../../tree/later.js';
import { inSlices } from '../../tree/slices.js';
import type { Task, TaskCommand, TaskResult } from '../task.js';
import { type Found, findMission, neverRan, refusal } from './admission.js';
import { type Reach, readSentMission, type SentMission } from './confinement.js';
import type { ExecutorAccess, SideThread } from './executor-access.js';

/** A text of this length is read in a few milliseconds, which is sooner than a worker starts. */
const QUICK_CHARACTERS = 10_000;

export type Submitted = Task & { readonly accepted: Promise<boolean> };

type Command = TaskCommand & { readonly id: string };

/** A command that waits for its mission to be read or compiled, or for an earlier one that does. */
interface Arrival {
  readonly id: string;
  /** Only the first call counts. `submit` must not throw. */
  leave(submit: () => Submitted): void;
}

export function notAccepted(id: string, result: TaskResult): Submitted {
  return { id, result: Promise.resolve(result), accepted: Promise.resolve(false), cancel() {} };
}

/**
 * Reads and compiles the missions of commands without delaying the ticks: a long text on another thread, and a large
 * tree in slices. Commands leave in the order in which they came, except that an urgent one waits for no other.
 */
export class Intake {
  private readonly waiting = new Set<Arrival>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly executor: ExecutorAccess,
    private readonly reach: Reach,
    private readonly aside: SideThread | undefined,
  ) {}

  get size(): number {
    return this.waiting.size;
  }

  get ids(): string[] {
    return [...this.waiting].map(({ id }) => id);
  }

  /** Hands a command's mission to `accept`: for most within this call, which throws if it cannot be found. */
  take(command: Command, accept: (found: Found) => Submitted): Submitted {
    const { missionPlan: xml, tree, urgent } = command;
    if (this.isLong(xml)) {
      const read = async () => ({ ...command, missionPlan: await this.parsed({ xml, tree: tree || undefined }) });
      return this.inTurn(command, async () => findMission(await read(), this.reach), accept);
    }
    const found = findMission(command, this.reach);
    const mustWait = (this.size > 0 && !urgent) || this.beginCompiling(found) instanceof Later;
    return mustWait ? this.inTurn(command, async () => found, accept) : accept(found);
  }

  /** The definition of a client's XML. Rejects with an InputError if the executor could not start it. */
  async read(sent: SentMission): Promise<TreeDefinition> {
    const { definition } = await this.compiled({ definition: await this.parsed(sent), tree: sent.tree });
    return this.executor.prepare(definition, sent.tree);
  }

  /** Ends the wait of one command, or of all. */
  cancel(reason: string, id?: string): void {
    for (const arrival of this.waiting)
      if (id === undefined || arrival.id === id)
        arrival.leave(() => notAccepted(arrival.id, neverRan('CANCELED', reason)));
  }

  private inTurn({ id, urgent }: Command, find: () => Promise<Found>, accept: (found: Found) => Submitted): Submitted {
    let cancel = (): void => this.cancel('canceled', id);
    const task = new Promise<Submitted>((resolve) => {
      const arrival: Arrival = {
        id,
        leave: (submit) => {
          if (!this.waiting.delete(arrival)) return;
          const submitted = submit();
          cancel = submitted.cancel;
          resolve(submitted);
        },
      };
      this.waiting.add(arrival);
      const turn = (urgent ? Promise.resolve() : this.last)
        .then(async () => {
          const found = this.waiting.has(arrival) && (await this.compiled(await find()));
          if (found) arrival.leave(() => accept(found));
        })
        .catch((error) => arrival.leave(() => notAccepted(id, refusal(error))));
      const before = this.last;
      this.last = this.executor.clock.hold(turn).then(() => before);
    });
    const [result, accepted] = [task.then(({ result }) => result), task.then(({ accepted }) => accepted)];
    return { id, result, accepted, cancel: () => cancel() };
  }

  private isLong(plan: TaskCommand['missionPlan']): plan is string {
    return this.aside !== undefined && typeof plan === 'string' && plan.length > QUICK_CHARACTERS;
  }

  private async parsed(sent: SentMission): Promise<TreeDefinition> {
    return this.aside && this.isLong(sent.xml) ? this.aside.read(sent) : readSentMission(sent, this.reach);
  }

  private beginCompiling({ definition, tree }: Found): unknown {
    return this.executor.beginCompiling(definition, tree);
  }

  private async compiled(found: Found): Promise<Found> {
    await inSlices(finished(this.beginCompiling(found)));
    return found;
  }
}
