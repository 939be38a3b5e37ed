import { EventEmitter } from 'eventemitter3';

/** Hears one kind of event. */
export type Listener<Event> = (event: Event) => unknown;

/** Typed events. A listener that throws or rejects is reported, and harms neither the source nor other listeners. */
export abstract class Emitter<Events> {
  private readonly emitter = new EventEmitter();
  /** The guard that was registered for each listener, so that `off` finds it. */
  private guards: WeakMap<object, Listener<never>> | undefined;

  /** Calls the listener at each such event, within the call or the tick that causes it. */
  on<Name extends keyof Events & string>(name: Name, listener: Listener<Events[Name]>): this {
    this.emitter.on(name, this.guard(listener));
    this.listenersChanged();
    return this;
  }

  once<Name extends keyof Events & string>(name: Name, listener: Listener<Events[Name]>): this {
    this.emitter.once(name, this.guard(listener));
    this.listenersChanged();
    return this;
  }

  off<Name extends keyof Events & string>(name: Name, listener: Listener<Events[Name]>): this {
    this.emitter.off(name, this.guard(listener));
    this.listenersChanged();
    return this;
  }

  listenerCount(name: keyof Events & string): number {
    return this.emitter.listenerCount(name);
  }

  /** Returns whether anyone listened. */
  protected emit<Name extends keyof Events & string>(name: Name, event: Events[Name]): boolean {
    return this.emitter.emit(name, event);
  }

  /** @internal */
  protected listenersChanged(): void {}

  /** @internal */
  protected removeListeners(): void {
    this.emitter.removeAllListeners();
  }

  private guard<Event>(listener: Listener<Event>): Listener<Event> {
    this.guards ??= new WeakMap();
    const guard =
      (this.guards.get(listener) as Listener<Event> | undefined) ?? ((event) => callSafely(listener, event));
    this.guards.set(listener, guard);
    return guard;
  }
}

function report(error: unknown): void {
  console.error('missiontree: a listener threw, and was passed over.', error);
}

function callSafely<Event>(listener: Listener<Event>, event: Event): void {
  try {
    const returned = listener(event);
    if (returned instanceof Promise) returned.catch(report);
  } catch (error) {
    report(error);
  }
}
