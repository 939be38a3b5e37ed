import type { ControlContext, DecoratorContext } from '../context.js';
import type { TreeNode } from '../node.js';
import { type Behavior, defineNode, type Flow, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import { hasEnded, type Status } from '../status.js';
import { claimsOf } from './sync-action.js';
import type { NoPorts, Typed } from './typed.js';
import { withClaims } from './with-claims.js';
import { withCleanup } from './with-cleanup.js';

interface ParentSpec<P extends Ports, State, Context> extends NodeSpec<P, State> {
  /** How it runs its children, for the checker, rehearsals and recovery. Without it they assume nothing. */
  readonly flow?: Flow;
  /** Whether it looks again while a child runs. It is then ticked at every beat. */
  readonly reactive?: boolean;
  /** Whether it goes round without a limit, given these inputs. History then leaves out answers that repeat. */
  endless?(inputs: Inputs<P>): boolean;
  /** Bring `state` up to date before you tick a child: the journal may take a snapshot within that call. */
  tick(node: Context): Status;
  /** Forget here what must not outlive a halt. The children are halted for you afterwards. */
  halt?(node: Context): void;
  /** Note here that the next run is to go on at this child, or to start afresh. An ancestor's `resumeAt` calls it. */
  resumeAt?(node: Context, index: number | undefined): void;
}

/** The definition of a node with one child. */
export interface DecoratorSpec<P extends Ports, State> extends ParentSpec<P, State, DecoratorContext<P, State>> {
  /** What it holds, as `Lock` does: from before its first `tick` until all below it has ended or stopped. */
  claims?(inputs: Inputs<P>): string | readonly string[];
  /** Whether it waits for what another holds (the default), or fails with the holder's name. */
  readonly waitsForClaims?: boolean | ((inputs: Inputs<P>) => boolean);
}

/** The definition of a node with several children. */
export interface ControlSpec<P extends Ports, State> extends ParentSpec<P, State, ControlContext<P, State>> {
  /** How many children it takes: at least 1 by default. With 0 it is a leaf in XML, and attaches what it runs. */
  readonly children?: number | { readonly min: number; readonly max?: number };
  /** Whether children that have ended keep their status when the control ends. By default all are made IDLE. */
  readonly keepsStatuses?: boolean;
  /** Whether it goes on to its later children while an earlier one is RUNNING. */
  readonly parallel?: boolean;
  /**
   * Makes its last child a cleanup, as `Finally`'s is, and gives the time that this may take; 0 is no limit. The engine
   * runs that child when `tick` has ended or the node was halted, so `tick` must leave it alone.
   */
  cleanupMs?(inputs: Inputs<P>): number;
}

function haltBusyChildren({ children }: TreeNode): void {
  for (let i = 0; i < children.length; i++) if (children[i].busy) children[i].halt();
}

function parentTraits<P extends Ports>({ flow, reactive, endless, resumeAt }: ParentSpec<P, unknown, never>) {
  return { flow, reactive, endless: endless as NodeType['endless'], resumable: resumeAt !== undefined };
}

/** Defines a node that decides which of its children to tick. When it ends, those still running are halted. */
export function control<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: ControlSpec<P, State>,
): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'tick');
  const { cleanupMs, children = { min: cleanupMs ? 2 : 1 }, parallel, state, tick, halt, resumeAt } = spec;
  const { min, max = Infinity } = typeof children === 'number' ? { min: children, max: children } : children;
  if (cleanupMs && min < 2) throw new TypeError(`${type} has a cleanup, so it needs at least 2 children.`);
  const keepsStatuses = spec.keepsStatuses === true || cleanupMs !== undefined;
  const behavior: Behavior = {
    state,
    halt: halt as Behavior['halt'],
    resumeAt: resumeAt as Behavior['resumeAt'],
    tick(node: Typed<P, State>) {
      node.readInputs();
      node.setRunning();
      const status = tick(node);
      if (status === 'RUNNING') return status;
      if (keepsStatuses === true || status === 'SKIPPED') haltBusyChildren(node);
      else node.haltChildren();
      return status;
    },
  };
  const traits = { ...parentTraits(spec), children: { min, max }, parallel, attaches: min === 0 };
  if (max === 0) return defineNode(type, spec, { ...traits, kind: 'action', timing: 'polled' }, behavior);
  if (!cleanupMs) return defineNode(type, spec, { ...traits, kind: 'control', timing: 'children' }, behavior);
  return defineNode(type, spec, { ...traits, kind: 'control', timing: 'async' }, withCleanup(behavior, cleanupMs));
}

/** Defines a node with one child. A child that has ended is made IDLE after each tick, so it can start again. */
export function decorator<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: DecoratorSpec<P, State>,
): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'tick');
  const { state, tick, halt, resumeAt, waitsForClaims: waits = true } = spec;
  const behavior: Behavior = {
    state,
    halt: halt as Behavior['halt'],
    resumeAt: resumeAt as Behavior['resumeAt'],
    tick(node: Typed<P, State>) {
      node.readInputs();
      node.setRunning();
      const status = tick(node);
      if (status !== 'RUNNING') haltBusyChildren(node);
      if (hasEnded(node.child.status)) node.child.halt();
      return status;
    },
  };
  const traits = { ...parentTraits(spec), kind: 'decorator', children: { min: 1, max: 1 } } as const;
  const claims = claimsOf(spec);
  if (!claims) return defineNode(type, spec, { ...traits, timing: 'children' }, behavior);
  const claiming = withClaims(behavior, typeof waits === 'function' ? waits : () => waits);
  return defineNode(type, spec, { ...traits, timing: 'async', claims }, claiming);
}
