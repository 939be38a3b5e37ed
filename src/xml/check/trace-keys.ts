import { type Entry, Scope } from '../../tree/blackboard.js';
import { type Access, accessesAfter, accessesBefore } from '../../tree/compile/accesses.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import type { NodeType } from '../../tree/node-type.js';
import { InheritedKey } from '../../tree/ports/inherited-key.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { CheckContext } from './check-context.js';

/** The outermost nodes around a place that can make a later node act before it. Each run of a subtree has its own. */
interface Surroundings {
  /** Ticks its children more than once. */
  readonly loop?: object;
  /** Runs its children side by side. */
  readonly fork?: object;
}

export interface Visit extends Access {
  readonly around: Surroundings;
}

/** All that happens to one blackboard entry, in the order of a first run from top to bottom. */
export interface KeyHistory {
  readonly key: string;
  /** The call whose subtree owns the entry. Absent for a key of the first tree, which the mission can be given. */
  readonly owner?: Blueprint;
  /** Whether that call gives it a value. */
  readonly isPassed: boolean;
  readonly visits: Visit[];
}

export interface KeyTrace {
  readonly histories: readonly KeyHistory[];
  /** Text that a call passes, which is also the name of a key of the caller. */
  readonly namesPassedAsText: readonly Pick<Access, 'node' | 'attribute'>[];
  /** Text on ports whose direction is unknown. On an output it would name a key. */
  readonly possibleOutputs: ReadonlySet<string>;
  readonly hasStandIns: boolean;
}

/** Whether it runs each child at most once in a run, so that no later node acts before an earlier one. */
function isOnePass({ flow, reactive }: NodeType): boolean {
  return flow === 'choice' || (flow !== undefined && flow !== 'loop' && flow !== 'retry' && !reactive);
}

/** Follows the keys of a tree through its subtrees, with the engine's own scopes. */
export function traceKeys(root: Blueprint, { enums, descriptions }: CheckContext): KeyTrace {
  const visits = new Map<Entry, Visit[]>();
  const calls: { node: Blueprint; outer: Scope; inner: Scope }[] = [];
  const possibleOutputs = new Set<string>();
  let hasStandIns = false;

  const entryOf = ({ key, port }: Access, scope: Scope): Entry => {
    if (!port?.inherited) return scope.entry(key);
    const { entries } = new InheritedKey(port, key, scope);
    return entries.find((entry) => entry.value !== undefined || visits.has(entry)) ?? entries[entries.length - 1];
  };

  const record = (accesses: readonly Access[], scope: Scope, around: Surroundings): void => {
    for (const access of accesses) {
      const entry = entryOf(access, scope);
      const visit = { ...access, around };
      if (!visits.get(entry)?.push(visit)) visits.set(entry, [visit]);
    }
  };

  const walk = (node: Blueprint, scope: Scope, around: Surroundings): void => {
    const { call, children, type } = node;
    const source = descriptions.get(type.type)?.source;
    hasStandIns ||= source !== undefined || (type.kind === 'subtree' && children.length === 0);
    if (source === 'use') for (const { literal } of node.ports) if (literal) possibleOutputs.add(literal.text);
    record(accessesBefore(node, enums), scope, around);
    if (type.kind === 'subtree' && !call) record(accessesOfLostCall(node), scope, around);

    const inner = call ? scope.nested(call.remapping, call.sharing) : scope;
    for (const [key, text] of call?.literals ?? []) inner.define(key, text);
    if (call) calls.push({ node, outer: scope, inner });
    const forks = type.parallel || (source !== undefined && children.length > 1);
    const within =
      children.length === 0 || isOnePass(type)
        ? around
        : { loop: around.loop ?? {}, fork: around.fork ?? (forks ? {} : undefined) };
    for (const child of children) walk(child, inner, within);
    record(accessesAfter(node, enums), scope, around);
  };
  walk(root, new Scope(() => {}), {});

  const owners = new Map<Entry, Blueprint>();
  for (const { node, inner } of calls) for (const entry of inner.own.values()) owners.set(entry, node);
  const histories = [...visits].map(([entry, visits]) => ({
    key: entry.key,
    owner: owners.get(entry),
    isPassed: entry.value !== undefined,
    visits,
  }));
  const namesPassedAsText = calls.flatMap(({ node, outer }) =>
    [...(node.call?.literals ?? [])].flatMap(([attribute, text]) => {
      const entry = outer.entry(text);
      return visits.has(entry) || entry.value !== undefined ? [{ node, attribute }] : [];
    }),
  );
  return { histories, namesPassedAsText, possibleOutputs, hasStandIns };
}

/** A tree that was not found may write any key that it is given. */
function accessesOfLostCall(node: Blueprint): Access[] {
  return node.definition.attributes.flatMap(({ name: attribute, value }) => {
    const key = referencedKey(value, attribute);
    return key === undefined ? [] : [{ key, mode: 'write', required: false, node, attribute }];
  });
}
