import type { Mission } from '../../mission/mission.js';
import type { NodeInfo } from '../../tree/context.js';
import type { ExecutionTrace } from './trace.js';

export const RESPONSES = ['record', 'pause', 'hold', 'request'] as const satisfies FaultResponse[];

/**
 * What a fault does besides going into the trace: nothing; pause every mission; pause them until it clears; or halt
 * what runs under `Assisted` and raise a request there, and pause the missions that are under none.
 */
export type FaultResponse = 'record' | 'pause' | 'hold' | 'request';

/** Something that is wrong with the robot, from when a monitor raises it until it clears. */
export interface Fault {
  /** Such as `lidar-silent`. It is the code of the request that the fault raises. */
  readonly name: string;
  readonly message: string;
  readonly response: FaultResponse;
}

/** Owns the pauses that end when the faults clear. */
const OWNER = 'fault';

const isAssisted = ({ type, status, parent, children }: NodeInfo): boolean =>
  (type === 'Assisted' && (status === 'RUNNING' || !parent)) || (status === 'RUNNING' && children.some(isAssisted));

/** The faults that stand now. Monitors raise and clear them here. With a store they outlast a restart. */
export class Faults {
  private readonly standing = new Map<string, Fault>();
  /** Those from before a restart that nothing has raised since. */
  private readonly unconfirmed = new Map<string, AbortController>();
  private hasInheritedHold = false;
  private readonly listeners = new Set<() => void>();

  /** @internal */
  constructor(
    private readonly trace: ExecutionTrace,
    private readonly missions: () => readonly Mission[],
    private readonly changed: () => void,
  ) {}

  get active(): Fault[] {
    return [...this.standing.values()];
  }

  /** Raising one that stands already only changes its message. */
  raise({ name, message, response }: Fault): void {
    if (!RESPONSES.includes(response))
      throw new RangeError(`The response "${response}" is not one of ${RESPONSES.join(', ')}.`);
    const isNew = this.standing.get(name)?.response !== response;
    const fault = { name, message, response };
    this.standing.set(name, fault);
    this.settle(name);
    if (!isNew) return;
    this.changed();
    this.trace.add({ kind: 'fault', name, event: 'raised', message });
    for (const mission of this.missions()) this.respond(mission, fault);
    if (response === 'request') for (const listener of this.listeners) listener();
  }

  /** Does nothing if there is no such fault. */
  clear(name: string): void {
    if (!this.standing.delete(name)) return;
    this.settle(name);
    this.changed();
    this.trace.add({ kind: 'fault', name, event: 'cleared' });
    for (const mission of this.missions()) this.releaseIfClear(mission);
  }

  /** @internal Takes over those that stood when the last process ended. */
  inherit(faults: readonly Fault[]): void {
    for (const fault of faults.filter(({ name }) => !this.standing.has(name))) {
      this.raise(fault);
      this.hasInheritedHold ||= fault.response === 'hold';
      this.unconfirmed.set(fault.name, new AbortController());
    }
  }

  /** @internal Each has a signal that aborts when it clears or is raised again. */
  get inherited(): { readonly fault: Fault; readonly settled: AbortSignal }[] {
    return [...this.unconfirmed].map(([name, { signal }]) => ({
      fault: this.standing.get(name) as Fault,
      settled: signal,
    }));
  }

  /** @internal A mission that starts meets the faults that stand. */
  greet(mission: Mission): void {
    for (const fault of this.standing.values()) this.respond(mission, fault);
    // What held it before the restart may have cleared before it was resumed.
    if (this.hasInheritedHold) this.releaseIfClear(mission);
  }

  /** @internal */
  wantingRequest(): Fault | undefined {
    return this.standing.size === 0 ? undefined : this.active.find(({ response }) => response === 'request');
  }

  /** @internal Calls back when a fault wants a request, until the function that it returns is called. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private releaseIfClear(mission: Mission): void {
    const isHeld = this.active.some(({ response }) => response === 'hold');
    if (!isHeld && mission.pausedBy.includes(OWNER)) mission.hold(OWNER).release();
  }

  private settle(name: string): void {
    const waiting = this.unconfirmed.get(name);
    this.unconfirmed.delete(name);
    waiting?.abort();
  }

  private respond(mission: Mission, { name, message, response }: Fault): void {
    if (response === 'record' || (response === 'request' && isAssisted(mission.root))) return;
    if (mission.status !== 'RUNNING' && mission.status !== 'PAUSED') return;
    if (response === 'hold') mission.hold(OWNER);
    else void mission.pause();
    mission.log({ level: 'warning', message: `Paused for the fault ${name}: ${message}` });
  }
}
