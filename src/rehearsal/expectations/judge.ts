import type { Failure } from '../../tree/failure.js';
import type { Runtime } from '../../tree/runtime/runtime.js';
import { Script } from '../../tree/script/bind.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import type { Verdict } from '../rehearsal.js';
import type { Address } from '../selector.js';
import type { Expectation, Rule } from './expectation.js';
import { DeadlockMonitor, EndingMonitor, ErrorMonitor, SuccessMonitor } from './mission-monitors.js';
import type { End, Monitor, Step } from './monitor.js';
import { CountMonitor, OrderMonitor, ResponseMonitor } from './order-monitors.js';
import { ApartMonitor, BetweenMonitor } from './overlap-monitors.js';
import { AlwaysMonitor, CheckMonitor, FinalStateMonitor, type Keys } from './script-monitors.js';
import { namesNeededBy } from './script-parts.js';

function monitorOf(rule: Rule, keys: Keys): Monitor {
  switch (rule.kind) {
    case 'order':
      return new OrderMonitor(rule);
    case 'response':
      return new ResponseMonitor(rule);
    case 'count':
      return new CountMonitor(rule);
    case 'apart':
      return new ApartMonitor(rule);
    case 'between':
      return new BetweenMonitor(rule);
    case 'state':
      return new FinalStateMonitor(rule.script, keys);
    case 'always':
      return new AlwaysMonitor(rule.script, keys);
    case 'check':
      return new CheckMonitor(rule, keys);
    case 'ending':
      return new EndingMonitor(rule);
    case 'can-succeed':
      return new SuccessMonitor();
    case 'no-deadlock':
      return new DeadlockMonitor();
    case 'no-error':
      return new ErrorMonitor();
  }
}

function keysOf({ blackboard, settings: { enums } }: Runtime): Keys {
  const scripts = new Map<ScriptSyntax, Script>();
  return {
    test(syntax) {
      const script = scripts.get(syntax) ?? new Script(syntax, blackboard, enums);
      scripts.set(syntax, script);
      return script.test();
    },
    areSetFor: (syntax) => namesNeededBy(syntax).every((name) => enums.has(name) || blackboard.get(name) !== undefined),
  };
}

/** Holds one run against each expectation, while it goes. */
export class Judge {
  /** One for each expectation, in their order. */
  readonly monitors: readonly Monitor[];
  private readonly invariants: readonly AlwaysMonitor[];
  private readonly checks: readonly CheckMonitor[];
  private keys: Keys;

  constructor(
    private readonly expectations: readonly Expectation[],
    runtime: Runtime,
  ) {
    this.keys = keysOf(runtime);
    const keys: Keys = { test: (script) => this.keys.test(script), areSetFor: (script) => this.keys.areSetFor(script) };
    this.monitors = expectations.map(({ rule }) => monitorOf(rule, keys));
    this.invariants = this.monitors.filter((monitor) => monitor instanceof AlwaysMonitor);
    this.checks = this.monitors.filter((monitor) => monitor instanceof CheckMonitor);
  }

  /** Whether it must look after every node, since any may have written a key. */
  get watchesKeys(): boolean {
    return this.invariants.length > 0;
  }

  /** Goes on with the runtime of a mission that was resumed. */
  moveTo(runtime: Runtime): void {
    this.keys = keysOf(runtime);
  }

  see(step: Step, isRepeat: boolean): void {
    this.passTo(step.timeMs);
    for (const monitor of this.monitors) {
      if (monitor.breach === undefined && (!isRepeat || monitor.hearsRepeats)) monitor.see(step);
    }
  }

  lookAtKeys(timeMs: number): void {
    for (const monitor of this.invariants) if (monitor.breach === undefined) monitor.look(timeMs);
  }

  beforeTick(leaf: Address): void {
    for (const monitor of this.checks) monitor.beforeTick(leaf);
  }

  /** The leaf has not ended within its tick. */
  goesOn(): void {
    for (const monitor of this.checks) monitor.state = undefined;
  }

  refusedAsDeadlock(failure: Failure): void {
    for (const monitor of this.monitors) if (monitor instanceof DeadlockMonitor) monitor.refused(failure);
  }

  endWait(monitor: Monitor): void {
    monitor.wait = undefined;
    if (monitor.breach === undefined) monitor.expire();
  }

  verdictsAt(end: End): Verdict[] {
    this.passTo(end.elapsedMs);
    return this.monitors.map((monitor, index) => {
      const expectation = this.expectations[index].text;
      const message = monitor.breach ?? monitor.breachAt(end);
      if (message !== undefined) return { expectation, outcome: 'broken', message };
      return { expectation, outcome: monitor.wasTested ? 'met' : 'untested' };
    });
  }

  private passTo(timeMs: number): void {
    for (const monitor of this.monitors) {
      if (monitor.wait && timeMs > monitor.wait.since + monitor.wait.ms) this.endWait(monitor);
    }
  }
}

/** What a verdict on many rehearsals is, when they are all that there will be. */
export function overAll<Judged extends Verdict>(verdict: Judged, { rule }: Expectation): Judged {
  if (rule.kind !== 'can-succeed' || verdict.outcome !== 'untested') return verdict;
  return { ...verdict, outcome: 'broken', message: 'It succeeded in none of the rehearsals.' };
}
