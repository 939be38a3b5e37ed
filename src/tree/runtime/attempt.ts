import type { Blackboard } from '../blackboard.js';
import type { Clock } from '../clock.js';
import type { ActionContext, LogLevel } from '../context.js';
import type { TreeNode } from '../node.js';
import { outputNames } from '../ports/output-writer.js';
import type { Ports } from '../ports/port.js';
import { uuid } from '../uuid.js';
import type { SideJob } from './runtime.js';

/** One call of an async action's body, and its context. Once it is closed, what the body still writes is dropped. */
export class Attempt implements ActionContext<Ports, unknown> {
  readonly id = uuid();
  /** The outputs that the body has written. */
  readonly written: Record<string, unknown> = {};
  /** Made when the body first asks for the signal, since some never do and a signal is slow to make. */
  private controller: AbortController | undefined;
  private abortedFor: string | undefined;
  private writer: Record<string, unknown> | undefined;
  private followers: SideJob[] | undefined;
  private open = true;

  constructor(
    readonly node: TreeNode,
    readonly inputs: Record<string, unknown>,
    readonly state: unknown,
  ) {}

  get signal(): AbortSignal {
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
          if (!this.open) return;
          this.written[name] = value;
          sinks[index].write(value);
          this.node.wake();
        },
      })),
    );
    return this.writer;
  }

  readonly sleep = (ms: number): Promise<void> => this.clock.sleep(ms, this.signal);

  readonly hold = <T>(work: Promise<T>): Promise<T> => this.clock.hold(work);

  readonly log = (level: LogLevel, message: string): void => this.node.log(level, message);

  readonly progress = (values: Readonly<Record<string, unknown>>): void => {
    if (this.open) this.node.progress(values);
  };

  readonly saveState = (): void => {
    if (this.open) this.node.runtime.checkpoint(this.node);
  };

  readonly follow = (port: string, onChange: (value: unknown) => void): void => {
    const { node, inputs } = this;
    if (!Object.hasOwn(inputs, port)) throw new TypeError(`${node.type} has no input "${port}" to follow.`);
    const binding = node.bindings?.find(({ name }) => name === port);
    if (!binding || !this.open) return;
    // The binding remembers the version that was last read, so a write made while the body waited is not missed.
    const passOn = (): void => {
      if (!binding.isStale || binding.entry.value === undefined) return;
      binding.update(node.inputs);
      inputs[port] = node.inputs[port];
      onChange(inputs[port]);
    };
    const follower = { step: () => node.runtime.guarded(node, passOn) };
    this.followers = [...(this.followers ?? []), follower];
    node.runtime.sideJobs.add(follower);
    if (binding.isStale) node.wake();
  };

  /** The signal's listeners may still write outputs, such as an empty path. */
  abort(why: string): void {
    this.abortedFor = why;
    this.signalAbort();
    this.close();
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
