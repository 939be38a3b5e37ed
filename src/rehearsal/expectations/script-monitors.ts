import { messageOf } from '../../text/diagnostic.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import type { Address } from '../selector.js';
import { formatTime } from '../time.js';
import type { RuleOf } from './expectation.js';
import { type End, fits, Monitor, type Step, tell } from './monitor.js';

/** The main tree's blackboard, as expectations ask it. */
export interface Keys {
  /** Throws if the script has an error. */
  test(script: ScriptSyntax): boolean;
  /** Whether all the keys that it reads have values. */
  areSetFor(script: ScriptSyntax): boolean;
}

/** True or false, or else the message of the script's error. */
function answerOf(keys: Keys, script: ScriptSyntax): boolean | string {
  try {
    return keys.test(script);
  } catch (error) {
    return messageOf(error);
  }
}

export class FinalStateMonitor extends Monitor<undefined> {
  constructor(
    private readonly script: ScriptSyntax,
    private readonly keys: Keys,
  ) {
    super(undefined);
  }

  override breachAt({ status }: End): string | undefined {
    if (status === 'UNFINISHED') return undefined;
    this.wasTested = true;
    const answer = answerOf(this.keys, this.script);
    if (answer === true) return undefined;
    return answer || `It is false when the mission ends ${status}.`;
  }
}

/** It holds from the moment at which all its keys have values. Its state is whether that has come. */
export class AlwaysMonitor extends Monitor<boolean> {
  constructor(
    private readonly script: ScriptSyntax,
    private readonly keys: Keys,
  ) {
    super(false);
  }

  look(timeMs: number): void {
    this.state ||= this.keys.areSetFor(this.script);
    if (!this.state) return;
    this.wasTested = true;
    const answer = answerOf(this.keys, this.script);
    if (answer !== true) this.breach = answer || `It is false at ${formatTime(timeMs)}.`;
  }
}

/** A leaf that ends within its tick is seen to start only afterwards, so its state is the answer from before that tick. */
export class CheckMonitor extends Monitor<boolean | string | undefined> {
  override readonly hearsRepeats = true;

  constructor(
    private readonly rule: RuleOf<'check'>,
    private readonly keys: Keys,
  ) {
    super(undefined);
  }

  beforeTick(node: Address): void {
    const { trigger, script } = this.rule;
    const isTrigger = trigger !== 'cancel' && trigger.deed === 'start' && trigger.subject.matches(node);
    if (isTrigger) this.state = answerOf(this.keys, script);
  }

  override see(step: Step): void {
    const { trigger, script } = this.rule;
    if (!fits(trigger, step)) return;
    this.wasTested = true;
    const answer = (step.instant ? this.state : undefined) ?? answerOf(this.keys, script);
    this.state = undefined;
    if (answer !== true) this.breach = answer || `${tell(step, trigger)}, when it was false.`;
  }
}
