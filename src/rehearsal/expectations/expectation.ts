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
  | { readonly kind: 'state' | 'always'; readonly script: ScriptSyntax }
  | { readonly kind: 'check'; readonly trigger: Clause | 'cancel'; readonly script: ScriptSyntax }
  | {
      readonly kind: 'between';
      readonly forbidden: Clause;
      /** Whether a run that began earlier counts too. */
      readonly isLasting: boolean;
      readonly from: Clause | 'cancel';
      readonly until: Clause;
    }
  | { readonly kind: 'can-succeed' | 'no-deadlock' | 'no-error' };

export type RuleOf<Kind> = Rule & { readonly kind: Kind };

/** A sentence of a scenario's `expect`, and what it means. */
export interface Expectation {
  readonly text: string;
  readonly rule: Rule;
}

const subjectsIn = (...clauses: (Clause | 'cancel')[]): Selector[] =>
  clauses.flatMap((clause) => (clause === 'cancel' ? [] : [clause.subject]));

/** The nodes that an expectation speaks of. */
export function subjectsOf({ rule }: Expectation): Selector[] {
  switch (rule.kind) {
    case 'order':
      return [rule.later.subject, rule.earlier.subject];
    case 'response':
      return subjectsIn(rule.trigger, rule.response);
    case 'check':
      return subjectsIn(rule.trigger);
    case 'between':
      return subjectsIn(rule.forbidden, rule.from, rule.until);
    case 'count':
      return [rule.clause.subject];
    case 'apart':
      return [rule.one, rule.other];
    default:
      return [];
  }
}
