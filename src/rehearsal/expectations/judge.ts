import { messageOf } from '../../text/diagnostic.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import type { RehearsalStatus, Verdict } from '../rehearsal.js';
import type { Address, Selector } from '../selector.js';
import { formatTime } from '../time.js';
import type { NodeLabel, TimelineEntry } from '../timeline.js';
import type { Clause, Deed, Expectation, Rule } from './expectation.js';

/** What is known of a rehearsal when it is over. */
export interface Evidence {
  readonly status: RehearsalStatus;
  readonly elapsedMs: number;
  readonly timeline: readonly TimelineEntry[];
  addressOf(node: NodeLabel): Address;
  /** Asks a script about the main tree's blackboard. */
  test(script: ScriptSyntax): boolean;
}

/** A step of a node or a cancel. Unlike in the timeline, every end has a start before it. */
interface Step {
  readonly timeMs: number;
  readonly event: TimelineEntry['event'];
  readonly node?: Address;
  /** Whether it is the start of a node that ends in the same breath. */
  readonly instant?: boolean;
}

type Of<Kind> = Extract<Rule, { kind: Kind }>;
type Finding = Omit<Verdict, 'expectation'>;

const MET: Finding = { outcome: 'met' };
const UNTESTED: Finding = { outcome: 'untested' };
const broken = (message: string): Finding => ({ outcome: 'broken', message });

const PAST: Record<Deed, string> = {
  start: 'started',
  end: 'ended',
  success: 'succeeded',
  failure: 'failed',
  halt: 'been halted',
};

const isEnd = ({ event }: Pick<Step, 'event'>): boolean =>
  event === 'success' || event === 'failure' || event === 'stopped';

const isBy = (subject: Selector, { node }: Step): boolean => node !== undefined && subject.matches(node);

function fits({ subject, deed }: Clause, step: Step): boolean {
  return (deed === 'end' ? isEnd(step) : step.event === deed) && isBy(subject, step);
}

function tell({ node, timeMs }: Step, deed: Deed): string {
  const what = node ? `${node.label.path} ${PAST[deed].replace('been', 'was')}` : 'The mission was canceled';
  return `${what} at ${formatTime(timeMs)}`;
}

function stepsOf({ timeline, addressOf }: Evidence): Step[] {
  const steps: Step[] = [];
  const started = new Set<Address>();
  for (const { elapsedMs: timeMs, event, node: label } of timeline) {
    if (event === 'cancel') steps.push({ timeMs, event });
    if (!label || event === 'log') continue;
    const node = addressOf(label);
    if (event === 'start') started.add(node);
    else if (isEnd({ event }) && !started.delete(node)) steps.push({ timeMs, event: 'start', node, instant: true });
    steps.push({ timeMs, event, node });
  }
  return steps;
}

/** It is the earlier node's latest run that counts: one that has started again has not ended. */
function judgeOrder({ earlier, later }: Of<'order'>, steps: readonly Step[]): Finding {
  let finding = UNTESTED;
  let hasHappened = false;
  for (const step of steps) {
    if (fits(later, step)) {
      if (!hasHappened)
        return broken(`${tell(step, later.deed)}, when ${earlier.subject.text} had not ${PAST[earlier.deed]}.`);
      finding = MET;
    }
    if (fits(earlier, step)) hasHappened = true;
    else if (step.event === 'start' && isBy(earlier.subject, step)) hasHappened = false;
  }
  return finding;
}

function judgeResponse(rule: Of<'response'>, steps: readonly Step[], { status, elapsedMs }: Evidence): Finding {
  const { trigger, response, withinMs } = rule;
  let finding = UNTESTED;
  let unanswered: Step | undefined;
  for (const step of steps) {
    if (unanswered && step.timeMs > unanswered.timeMs + withinMs) break;
    if (unanswered && fits(response, step)) [unanswered, finding] = [undefined, MET];
    if (trigger === 'cancel' ? step.event === 'cancel' : fits(trigger, step)) unanswered ??= step;
  }
  if (!unanswered) return finding;
  const isLate = elapsedMs > unanswered.timeMs + withinMs;
  if (!isLate && status === 'UNFINISHED') return finding;
  const cause = tell(unanswered, trigger === 'cancel' ? 'halt' : trigger.deed);
  const until = isLate
    ? `${formatTime(withinMs)} later`
    : `when the mission ended ${status} at ${formatTime(elapsedMs)}`;
  return broken(`${cause}, and ${response.subject.text} had not ${PAST[response.deed]} ${until}.`);
}

function judgeCount({ clause, min, max }: Of<'count'>, steps: readonly Step[]): Finding {
  const found = steps.filter((step) => fits(clause, step));
  if (found.length >= min && found.length <= max) return MET;
  if (max === 0) return broken(`${tell(found[0], clause.deed)}.`);
  const [subject, past] = [clause.subject.text, PAST[clause.deed]];
  if (found.length === 0) return broken(`${subject} has never ${past}.`);
  return broken(`${subject} has ${past} ${found.length === 1 ? 'once' : `${found.length} times`}.`);
}

/** A reactive control starts one branch and halts the other within one tick. That is no overlap. */
function judgeApart({ one, other }: Of<'apart'>, steps: readonly Step[]): Finding {
  const running = new Map<Address | undefined, Step>();
  const own = steps.filter((step) => isBy(one, step) || isBy(other, step));
  const clash = (a: Step, b: Step): boolean => (isBy(one, a) && isBy(other, b)) || (isBy(other, a) && isBy(one, b));
  const endsThen = ({ node }: Step, from: number): boolean => {
    for (let i = from; own[i]?.timeMs === own[from].timeMs; i++) if (own[i].node === node && isEnd(own[i])) return true;
    return false;
  };
  for (const [index, step] of own.entries()) {
    if (isEnd(step)) running.delete(step.node);
    if (step.event !== 'start') continue;
    for (const first of running.values()) {
      if (!clash(first, step) || (!step.instant && endsThen(first, index))) continue;
      return broken(`${tell(step, 'start')}, while ${first.node?.label.path} ran.`);
    }
    running.set(step.node, step);
  }
  return own.some((step) => isBy(one, step)) && own.some((step) => isBy(other, step)) ? MET : UNTESTED;
}

function judgeEnding({ statuses, withinMs }: Of<'ending'>, { status, elapsedMs }: Evidence): Finding {
  if (status !== 'UNFINISHED' && statuses.includes(status) && elapsedMs <= withinMs) return MET;
  return broken(`It ${status === 'UNFINISHED' ? 'had not ended' : `ended ${status}`} at ${formatTime(elapsedMs)}.`);
}

function judgeState({ script }: Of<'state'>, { status, test }: Evidence): Finding {
  if (status === 'UNFINISHED') return UNTESTED;
  try {
    return test(script) ? MET : broken(`It is false when the mission ends ${status}.`);
  } catch (error) {
    return broken(messageOf(error));
  }
}

function judgeRule(rule: Rule, steps: readonly Step[], evidence: Evidence): Finding {
  switch (rule.kind) {
    case 'order':
      return judgeOrder(rule, steps);
    case 'response':
      return judgeResponse(rule, steps, evidence);
    case 'count':
      return judgeCount(rule, steps);
    case 'apart':
      return judgeApart(rule, steps);
    case 'ending':
      return judgeEnding(rule, evidence);
    case 'state':
      return judgeState(rule, evidence);
  }
}

/** Holds a rehearsal against each expectation. */
export function judge(expectations: readonly Expectation[], evidence: Evidence): Verdict[] {
  const steps = expectations.length > 0 ? stepsOf(evidence) : [];
  return expectations.map(({ text, rule }) => Object.assign({ expectation: text }, judgeRule(rule, steps, evidence)));
}
