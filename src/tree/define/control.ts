import type { ControlContext, DecoratorContext } from '../context.js';
import type { TreeNode } from '../node.js';
import { type Behavior, defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Ports } from '../ports/port.js';
import { hasEnded, type Status } from '../status.js';
import type { NoPorts, Typed } from './typed.js';

interface ParentSpec<P extends Ports, State, Context> extends NodeSpec<P, State> {
  /** Whether it looks again while a child runs. It is then ticked at every beat. */
  readonly reactive?: boolean;
  /** Bring `state` up to date before you tick a child: the journal may take a snapshot within that call. */
  tick(node: Context): Status;
  /** Forget here what must not outlive a halt. The children are halted for you afterwards. */
  halt?(node: Context): void;
  /** Note here that the next run is to go on at this child, or to start afresh. An ancestor's `resumeAt` calls it. */
  resumeAt?(node: Context, index: number | undefined): void;
}

/** The definition of a node with one child. */
export interface DecoratorSpec<P extends Ports, State> extends ParentSpec<P, State, DecoratorContext<P, State>> {}

/** The definition of a node with several children. */
export interface ControlSpec<P extends Ports, State> extends ParentSpec<P, State, ControlContext<P, State>> {
  /** How many children it takes: at least 1 by default. With 0 it is a leaf in XML, and attaches what it runs. */
  readonly children?: number | { readonly min: number; readonly max?: number };
  /** Whether children that have ended keep their status when the control ends. By default all are made IDLE. */
  readonly keepsStatuses?: boolean;
  /** Whether it goes on to its later children while an earlier one is RUNNING. */
  readonly parallel?: boolean;
}

function haltBusyChildren({ children }: TreeNode): void {
  for (let i = 0; i < children.length; i++) if (children[i].busy) children[i].halt();
}

/** Defines a node that decides which of its children to tick. When it ends, those still running are halted. */
export function control<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: ControlSpec<P, State>,
): NodeType {
  requireBody(type, spec, 'tick');
  const { children = { min: 1 }, reactive, keepsStatuses, state, tick, halt } = spec;
  const { min, max = Infinity } = typeof children === 'number' ? { min: children, max: children } : children;
  const behavior: Behavior = {
    state,
    halt: halt as ((node: Typed<P, State>) => void) | undefined,
    resumeAt: spec.resumeAt as Behavior['resumeAt'],
    tick(node: Typed<P, State>) {
      node.readInputs();
      node.setStatus('RUNNING');
      const status = tick(node);
      if (status === 'RUNNING') return status;
      if (keepsStatuses || status === 'SKIPPED') haltBusyChildren(node);
      else node.haltChildren();
      return status;
    },
  };
  const traits =
    max === 0 ? ({ kind: 'action', timing: 'polled' } as const) : ({ kind: 'control', timing: 'children' } as const);
  return defineNode(
    type,
    spec,
    { ...traits, children: { min, max }, reactive, parallel: spec.parallel, attaches: min === 0 },
    behavior,
  );
}

/** The behavior of a decorator, for the engine's own, which see the whole node. */
export function decoratorBehavior<P extends Ports, State>(spec: ParentSpec<P, State, Typed<P, State>>): Behavior {
  const { state, tick, halt, resumeAt } = spec;
  return {
    state,
    halt,
    resumeAt,
    tick(node: Typed<P, State>) {
      node.readInputs();
      node.setStatus('RUNNING');
      const status = tick(node);
      if (status !== 'RUNNING') haltBusyChildren(node);
      if (hasEnded(node.child.status)) node.child.halt();
      return status;
    },
  };
}

export const DECORATOR = { kind: 'decorator', timing: 'children', children: { min: 1, max: 1 } } as const;

/** Defines a node with one child. A child that has ended is made IDLE after each tick, so it can start again. */
export function decorator<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: DecoratorSpec<P, State>,
): NodeType {
  requireBody(type, spec, 'tick');
  return defineNode(type, spec, { ...DECORATOR, reactive: spec.reactive }, decoratorBehavior(spec));
}
