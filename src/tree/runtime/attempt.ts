import type { Blackboard } from '../blackboard.js';
import type { Clock } from '../clock.js';
import type { ActionContext, LogLevel } from '../context.js';
import type { TreeNode } from '../node.js';
import { outputNames } from '../ports/output-writer.js';
import type { Ports } from '../ports/port.js';
import { uuid } from '../uuid.js';
import type { Abort } from './grace.js';
import type { SideJob } from './runtime.js';

type Values = Record<string, unknown>;

/** What an async action was started with. `follow` replaces both records, so each can be stored once. */
export interface Start {
  inputs: Readonly<Values>;
  /** For each port that reads a key: what the key held, before the port converted it. */
  given: Readonly<Values>;
}

/** One call of an async action's body, and its context. Once it is closed, what the body still writes is held back. */
export class Attempt implements ActionContext<Ports, unknown> {
  readonly id = uuid();
  /** The outputs that the body has written. */
  readonly written: Record<string, unknown> = {};
  /** False while it waits for its entry in the journal. */
  hasBegun = false;
  /** Whether the body has taken its signal, or a `sleep` was cut short. If not, it ran as it would have without an abort. */
  mayHaveNoticed = false;
  /** Made when it is first needed, since some bodies never ask and a signal is slow to make. */
  private controller: AbortController | undefined;
  private abortedFor: Abort | undefined;
  private writer: Values | undefined;
  private writtenLate: Values | undefined;
  private followers: SideJob[] | undefined;
  private open = true;

  constructor(
    readonly node: TreeNode,
    readonly start: Start,
    readonly state: unknown,
    readonly claimed: readonly string[],
  ) {}

  get signal(): AbortSignal {
    this.mayHaveNoticed = true;
    return this.ownSignal;
  }

  private get ownSignal(): AbortSignal {
    if (!this.controller) {
      this.controller = new AbortController();
      this.signalAbort();
    }
    return this.controller.signal;
  }

  get blackboard(): Blackboard {
    return this.node.blackboard;
  }

  get clock(): Clock {
    return this.node.clock;
  }

  get outputs(): Record<string, unknown> {
    const { blueprint, sinks } = this.node;
    this.writer ??= new blueprint.type.Outputs(
      outputNames(blueprint.type.ports).map((name, index) => ({
        write: (value) => {
          if (!this.open) {
            this.writtenLate = { ...this.writtenLate, [name]: value };
            return;
          }
          this.written[name] = value;
          sinks[index].write(value);
          this.node.wake();
        },
      })),
    );
    return this.writer;
  }

  readonly sleep = (ms: number): Promise<void> => {
    const sleeping = this.clock.sleep(ms, this.ownSignal);
    sleeping.catch(() => {
      this.mayHaveNoticed = true;
    });
    return sleeping;
  };

  readonly hold = <T>(work: Promise<T>): Promise<T> => this.clock.hold(work);

  readonly log = (level: LogLevel, message: string): void => this.node.log(level, message);

  readonly progress = (values: Readonly<Record<string, unknown>>): void => {
    if (this.open) this.node.progress(values);
  };

  readonly saveState = async (): Promise<void> => {
    if (this.open) await this.node.runtime.checkpoint(this.node);
  };

  readonly follow = (port: string, onChange: (value: unknown) => void): void => {
    const { node, start } = this;
    if (!Object.hasOwn(start.inputs, port)) throw new TypeError(`${node.type} has no input "${port}" to follow.`);
    const binding = node.bindings.find(({ name }) => name === port);
    if (!binding || !this.open) return;
    // The binding remembers the version that was last read, so a write made while the body waited is not missed.
    const passOn = (): void => {
      if (!binding.isStale || binding.entry.value === undefined) return;
      binding.update(node.inputs);
      start.inputs = { ...start.inputs, [port]: node.inputs[port] };
      start.given = { ...start.given, [port]: binding.entry.value };
      onChange(node.inputs[port]);
    };
    const follower = { step: () => node.runtime.guarded(node, passOn) };
    this.followers = [...(this.followers ?? []), follower];
    node.runtime.sideJobs.add(follower);
    if (binding.isStale) node.wake();
  };

  /** The signal's listeners may still write outputs, such as an empty path. */
  abort(why: Abort): void {
    this.abortedFor = why;
    this.signalAbort();
    this.close();
  }

  /** Writes what was held back, for a body that has finished after all. */
  reopen(): void {
    this.open = true;
    if (this.writtenLate) Object.assign(this.outputs, this.writtenLate);
  }

  close(): void {
    this.open = false;
    for (const follower of this.followers ?? []) this.node.runtime.sideJobs.delete(follower);
  }

  private signalAbort(): void {
    const { controller, abortedFor: why } = this;
    if (why === undefined) return;
    const startsAgain = why === 'paused' || (why === 'suspended' && this.node.nodeType.repeatable);
    controller?.abort(new DOMException(`The action was ${why}.`, startsAgain ? 'PauseError' : 'AbortError'));
  }
}
