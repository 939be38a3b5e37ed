import { builtinName } from '../../tree/builtins.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import { type CheckContext, constantOf } from './check-context.js';

/** Whether a node can end in some way: not at all, only after it has been RUNNING, or also within its first tick. */
export enum Chance {
  never,
  later,
  now,
}

/** How a node can end. Where the file does not tell, everything is possible. */
export interface Outcomes {
  readonly SUCCESS: Chance;
  readonly FAILURE: Chance;
  readonly SKIPPED: boolean;
  /** Whether it can be RUNNING. */
  readonly lasts: boolean;
  /** A node in it that takes time, or an action whose model leaves that open. */
  readonly slow?: Blueprint;
}

export type End = 'SUCCESS' | 'FAILURE';

const { never, later, now } = Chance;
const INSTANT: Outcomes = { SUCCESS: now, FAILURE: now, SKIPPED: false, lasts: false };

/** The status at which a control that takes its children in order goes on to the next. */
export function goesOnAt({ type: { flow } }: Blueprint): End | undefined {
  if (flow === 'sequence') return 'SUCCESS';
  return flow === 'fallback' ? 'FAILURE' : undefined;
}

/** The answer of a script that is only `true` or `false`. */
export function constantAnswer(script: unknown): boolean | undefined {
  const [only, second] = (script as ScriptSyntax | undefined)?.statements ?? [];
  return only?.kind === 'literal' && typeof only.value !== 'string' && !second ? Boolean(only.value) : undefined;
}

/** Works out how each node can end, once for each. */
export class Foresight {
  private readonly known = new Map<Blueprint, Outcomes>();

  constructor(private readonly descriptions: CheckContext['descriptions']) {}

  of(node: Blueprint): Outcomes {
    let outcomes = this.known.get(node);
    if (!outcomes) {
      outcomes = withGuards(node, node.children.length === 0 ? this.ofLeaf(node) : this.ofParent(node));
      this.known.set(node, outcomes);
    }
    return outcomes;
  }

  private ofLeaf(node: Blueprint): Outcomes {
    const { kind, timing } = node.type;
    const type = builtinName(node.type);
    const description = this.descriptions.get(node.type.type);
    // A modelled action that gives a value is more often a quick calculation than not.
    const computes = description && !description.timing && node.ports.some(({ port }) => port.direction === 'output');
    if (description?.kindIsGuessed || computes || (kind !== 'action' && kind !== 'condition')) {
      return { ...INSTANT, lasts: kind !== 'condition' };
    }
    if (timing !== 'instant') {
      if (type !== 'Sleep') return { ...INSTANT, SUCCESS: later, FAILURE: later, lasts: true, slow: node };
      const lasts = constantOf(node, 'msec') !== 0;
      return { ...INSTANT, SUCCESS: lasts ? later : now, FAILURE: never, lasts, slow: lasts ? node : undefined };
    }
    const answer = type === 'ScriptCondition' ? constantAnswer(constantOf(node, 'code')) : undefined;
    if (type === 'AlwaysFailure' || answer === false) return { ...INSTANT, SUCCESS: never };
    const succeeds = answer || type === 'AlwaysSuccess' || type === 'Script' || type === 'UnsetBlackboard';
    return succeeds ? { ...INSTANT, FAILURE: never } : INSTANT;
  }

  private ofParent(node: Blueprint): Outcomes {
    const children = node.children.map((child) => this.of(child));
    const [child] = children;
    const goOn = goesOnAt(node);
    if (goOn) return inOrder(children, goOn);
    if (node.type.timing === 'async') {
      const slow = children.find(({ slow }) => slow)?.slow ?? node;
      return { SUCCESS: later, FAILURE: later, SKIPPED: children.some((each) => each.SKIPPED), lasts: true, slow };
    }
    const endless = (port: string) => constantOf(node, port) === -1;
    const either = Math.max(child.SUCCESS, child.FAILURE);
    switch (builtinName(node.type)) {
      case 'SubTree':
        return child;
      case 'Inverter':
        return { ...child, SUCCESS: child.FAILURE, FAILURE: child.SUCCESS };
      case 'ForceSuccess':
        return { ...child, SUCCESS: either, FAILURE: never };
      case 'ForceFailure':
        return { ...child, SUCCESS: never, FAILURE: either };
      case 'KeepRunningUntilFailure':
        return { ...child, SUCCESS: never, lasts: true };
      case 'Repeat':
        if (constantOf(node, 'num_cycles') === 0) return INSTANT;
        return { ...child, SUCCESS: endless('num_cycles') ? never : child.SUCCESS, lasts: true };
      case 'RetryUntilSuccessful':
        if (constantOf(node, 'num_attempts') === 0) return INSTANT;
        return { ...child, FAILURE: endless('num_attempts') ? never : child.FAILURE, lasts: true };
      case 'Timeout':
        return { ...child, FAILURE: Math.max(child.FAILURE, child.lasts ? later : never) };
      case 'Delay':
        return {
          ...child,
          SUCCESS: Math.min(child.SUCCESS, later),
          FAILURE: Math.min(child.FAILURE, later),
          lasts: true,
          slow: node,
        };
      default:
        return { ...INSTANT, SKIPPED: true, lasts: true, slow: children.find(({ slow }) => slow)?.slow };
    }
  }
}

function inOrder(children: readonly Outcomes[], goOn: End): Outcomes {
  const stop = goOn === 'SUCCESS' ? 'FAILURE' : 'SUCCESS';
  let reach = now;
  let stops = never;
  for (const child of children) {
    stops = Math.max(stops, Math.min(reach, child[stop]));
    reach = Math.min(reach, child.SKIPPED ? now : child[goOn]);
  }
  return {
    SUCCESS: goOn === 'SUCCESS' ? reach : stops,
    FAILURE: goOn === 'FAILURE' ? reach : stops,
    SKIPPED: children.every((child) => child.SKIPPED),
    lasts: children.some(({ lasts }) => lasts),
    slow: children.find(({ slow }) => slow)?.slow,
  };
}

function withGuards({ scripts }: Blueprint, outcomes: Outcomes): Outcomes {
  if (!scripts) return outcomes;
  return {
    ...outcomes,
    SUCCESS: scripts._successIf ? now : outcomes.SUCCESS,
    FAILURE: scripts._failureIf ? now : outcomes.FAILURE,
    SKIPPED: outcomes.SKIPPED || Boolean(scripts._skipIf ?? scripts._while),
  };
}
