import { counted } from '../../text/counted.js';
import type { RehearsalSetup } from '../setup.js';
import type { Machine } from './machine/machine.js';

const listed = (names: readonly string[]): string => [...new Set(names)].join(', ');

/** What a search of this machine takes for granted, in words. */
export function assumptionsOf(
  { scenario, options }: RehearsalSetup,
  { nodes, calls }: Machine,
  isTimed: boolean,
): string[] {
  const { hangs, cancels, pauses, powerCuts, changes, inputs } = scenario.possibilities;
  const open = nodes.filter(({ profile }) => calls.isOpen(profile)).map(({ profile }) => profile);
  const scripts = [...scenario.scripts, ...scenario.events.flatMap((event) => event.scripts ?? [])];
  const custom = nodes.filter(({ isCustom }) => isCustom).map(({ node }) => node.type);
  const unclaiming = open.filter(({ hasCode, isCondition, type }) => !hasCode && !isCondition && !type.claims);
  const polled = open.filter(({ hasCode, type }) => hasCode && type.timing === 'polled');
  const keys = [...Object.keys({ ...scenario.blackboard, ...inputs, ...options.blackboard })];
  const writers = Object.keys(changes);
  const sentences = [
    'Each action succeeds or fails, after any time, and each condition gives either answer at each look.',
    scripts.length > 0 &&
      `These do only what the scenario says of them: ${listed(scripts.map(({ selector }) => selector.text))}.`,
    hangs.length > 0
      ? `Actions end in time, but for these, which may hang: ${listed(hangs.map(({ text }) => text))}.`
      : 'No action hangs.',
    'Unless the scenario says otherwise, a halted action stops within its grace period, and no outcome is unknown.',
    open.some(({ isCondition }) => !isCondition) &&
      'A leaf writes its output ports when it succeeds, with values that fit the ports that read them, and writes no other key.',
    unclaiming.length > 0 &&
      `These have no code here, so they claim nothing, and take time unless they are guards: ${listed(unclaiming.map(({ id }) => id))}.`,
    polled.length > 0 &&
      `These are polled, and end at their first tick or between two ticks, never within a later one: ${listed(polled.map(({ id }) => id))}.`,
    custom.length > 0 &&
      `These run their own code, and decide only by their inputs, state, keys and children: ${listed(custom)}.`,
    cancels ? 'A cancel may come between any two ticks.' : 'No cancel comes.',
    pauses ? 'A pause may come between any two ticks. Each ends, and they do not keep coming.' : 'No pause comes.',
    powerCuts > 0
      ? `The power may be cut ${powerCuts === 1 ? 'once' : counted(powerCuts, 'time')}, between two ticks. The mission goes on from where it stood, and the time between does not count.`
      : 'The power is not cut.',
    scenario.events.length > 0 && "The scenario's events happen as it says.",
    keys.length > 0
      ? `At the start only these keys are set, to the values given: ${listed(keys)}.`
      : 'At the start no key is set.',
    `No other mission holds a resource, and nothing outside writes a key${writers.length > 0 ? ` but ${listed(writers)}` : ''}.`,
    scenario.expectations.some(({ rule }) => ['count', 'response', 'order'].includes(rule.kind)) &&
      'A condition or a guard that gives the same answer at the next tick counts once, unless its code has effects.',
    'A journal takes no time to write.',
    isTimed && 'A tick takes no time, and timers and beats come on time, to the microsecond.',
  ];
  return sentences.filter((sentence) => sentence !== false);
}
