import { type Entry, entriesOf, Scope } from '../../tree/blackboard.js';
import { type Access, accessesAfter, accessesBefore } from '../../tree/compile/accesses.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { PartOfKey, type Source } from '../../tree/key-path.js';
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
  /** Whether it reads only a field or an element of the entry. It then has no `port`, whose type would be the part's. */
  readonly readsPart?: boolean;
}

interface Found {
  readonly source: Source;
  readonly visit: Visit;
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
export function traceKeys(
  root: Blueprint,
  { enums, descriptions }: CheckContext,
  given?: ReadonlySet<string>,
): KeyTrace {
  const found: Found[] = [];
  const calls: { node: Blueprint; outer: Scope; inner: Scope }[] = [];
  const possibleOutputs = new Set<string>();
  let hasStandIns = false;

  const met = new Set<Source>();
  const sourceOf = ({ key, port, mode }: Access, scope: Scope): Source => {
    if (mode !== 'read') return scope.entry(key);
    if (!port?.inherited) return scope.source(key);
    const { entries } = new InheritedKey(port, key, scope);
    return entries.find((entry) => entry.value !== undefined || met.has(entry)) ?? entries[entries.length - 1];
  };

  const record = (accesses: readonly Access[], scope: Scope, around: Surroundings): void => {
    for (const access of accesses) {
      const source = sourceOf(access, scope);
      met.add(source);
      found.push({ source, visit: { ...access, around } });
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

  const visits = byEntry(found, given);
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

/** A key with dots is taken for the first of its entries that anything sets, and else for a part of the last. */
function byEntry(found: readonly Found[], given?: ReadonlySet<string>): Map<Entry, Visit[]> {
  const written = new Set(found.filter(({ visit }) => visit.mode !== 'read').map(({ source }) => source));
  const isSet = (entry: Entry): boolean =>
    written.has(entry) || entry.value !== undefined || (!entry.scope.parent && given?.has(entry.key) === true);
  const visits = new Map<Entry, Visit[]>();
  const add = (source: Source, visit: Visit): void => {
    if (!(source instanceof PartOfKey)) {
      if (!visits.get(source)?.push(visit)) visits.set(source, [visit]);
      return;
    }
    const { entries, indexes } = source;
    const entry = entries.find(isSet) ?? entries[entries.length - 1];
    const isWhole = entry === entries[0];
    add(entry, isWhole ? visit : { ...visit, port: undefined, readsPart: true });
    for (const index of isWhole ? [] : indexes) add(index, { ...visit, key: entriesOf(index)[0].key, port: undefined });
  };
  for (const { source, visit } of found) add(source, visit);
  return visits;
}

/** A tree that was not found may write any key that it is given. */
function accessesOfLostCall(node: Blueprint): Access[] {
  return node.definition.attributes.flatMap(({ name: attribute, value }) => {
    const key = referencedKey(value, attribute);
    return key === undefined ? [] : [{ key, mode: 'write', required: false, node, attribute }];
  });
}
