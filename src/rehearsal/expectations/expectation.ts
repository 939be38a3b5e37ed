import type { MissionResult } from '../../mission/result.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import type { Selector } from '../selector.js';

/** What a node does. `end` is a success, a failure, or the end of its stopping. */
export type Deed = 'start' | 'end' | 'success' | 'failure' | 'halt';

/** Such as "Grasp succeeds". */
export interface Clause {
  readonly subject: Selector;
  readonly deed: Deed;
}

export type Rule =
  | { readonly kind: 'order'; readonly earlier: Clause; readonly later: Clause }
  | {
      readonly kind: 'response';
      readonly trigger: Clause | 'cancel';
      readonly response: Clause;
      readonly withinMs: number;
    }
  | { readonly kind: 'count'; readonly clause: Clause; readonly min: number; readonly max: number }
  | { readonly kind: 'apart'; readonly one: Selector; readonly other: Selector }
  | { readonly kind: 'ending'; readonly statuses: readonly MissionResult['status'][]; readonly withinMs: number }
  | { readonly kind: 'state'; readonly script: ScriptSyntax };

/** A sentence of a scenario's `expect`, and what it means. */
export interface Expectation {
  readonly text: string;
  readonly rule: Rule;
}

/** The nodes that an expectation speaks of. */
export function subjectsOf({ rule }: Expectation): Selector[] {
  switch (rule.kind) {
    case 'order':
      return [rule.later.subject, rule.earlier.subject];
    case 'response':
      return [...(rule.trigger === 'cancel' ? [] : [rule.trigger.subject]), rule.response.subject];
    case 'count':
      return [rule.clause.subject];
    case 'apart':
      return [rule.one, rule.other];
    default:
      return [];
  }
}
