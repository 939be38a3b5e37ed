import type { NodeLabel } from './timeline.js';

/** A node as selectors see it. */
export interface Address {
  readonly label: NodeLabel;
  /** Its type, or the ID of the tree that it calls. */
  readonly id: string;
  /** The call of the subtree that it is in. */
  readonly caller: Address | undefined;
  /** Whether it is a leaf other than a built-in one. Only those match a pattern. */
  readonly isRobotLeaf: boolean;
  readonly isCondition: boolean;
}

/** How closely a selector names a node. The script of a closer one counts before that of a wider one. */
const Fit = { none: 0, any: 1, pattern: 2, type: 3, name: 4, uid: 5 } as const;

/** No path has this many steps, so a closer last step always outranks a longer path. */
const STEPS = 1000;

function fitsPattern(parts: readonly string[], text: string): boolean {
  const last = parts[parts.length - 1];
  if (!text.startsWith(parts[0]) || !text.endsWith(last)) return false;
  let offset = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, offset);
    if (found < 0) return false;
    offset = found + part.length;
  }
  return offset <= text.length - last.length;
}

const isNumbered = (step: string, name: string, uid: number): boolean =>
  step.startsWith(name) && step === `${name}::${uid}`;

function fitOf(step: string, { label: { name, uid }, id }: Address): number {
  if (step === id) return Fit.type;
  if (step === name) return Fit.name;
  if (isNumbered(step, name, uid) || isNumbered(step, id, uid)) return Fit.uid;
  if (!step.includes('*')) return Fit.none;
  if (step === '*') return Fit.any;
  const parts = step.split('*');
  return fitsPattern(parts, name) || fitsPattern(parts, id) ? Fit.pattern : Fit.none;
}

/**
 * Names nodes in a scenario: by name, by type, or as `name::uid`, after any of the subtrees that they are in
 * (`fetch/Grasp`). `Is*` is a pattern for leaves, and `*` is every action.
 */
export class Selector {
  readonly isPattern: boolean;
  /** What follows the last slash. */
  readonly last: string;
  private readonly steps: readonly string[];

  constructor(readonly text: string) {
    this.steps = text.split('/');
    this.last = this.steps[this.steps.length - 1];
    this.isPattern = this.last.includes('*');
  }

  /** Above 0 if it names the node, and the higher the more closely. */
  rank(node: Address): number {
    const { steps, text } = this;
    // A name may have a slash in it.
    if (steps.length > 1 && !this.isPattern && fitOf(text, node) > Fit.none) return fitOf(text, node) * STEPS + 1;
    const fit = fitOf(this.last, node);
    if (fit === Fit.none || (fit <= Fit.pattern && !node.isRobotLeaf) || (fit === Fit.any && node.isCondition))
      return 0;
    let step = steps.length - 2;
    for (let call = node.caller; call && step >= 0; call = call.caller) if (fitOf(steps[step], call) > Fit.none) step--;
    return step < 0 ? fit * STEPS + steps.length : 0;
  }

  matches(node: Address): boolean {
    return this.rank(node) > 0;
  }
}

/** Finds the selectors that name a node, without trying each of thousands. Those of one text count as one. */
export class SelectorIndex {
  private readonly patterns: Selector[] = [];
  private readonly byName = new Map<string, Selector[]>();

  constructor(selectors: readonly Selector[]) {
    for (const selector of new Map(selectors.map((each) => [each.text, each])).values()) {
      const names = selector.isPattern ? [] : new Set([selector.last, selector.text]);
      for (const name of names) if (!this.byName.get(name)?.push(selector)) this.byName.set(name, [selector]);
      if (selector.isPattern) this.patterns.push(selector);
    }
  }

  /** The closest comes last. */
  naming(node: Address): Selector[] {
    const names = [node.id, node.label.name].flatMap((name) => [name, `${name}::${node.label.uid}`]);
    const candidates = new Set([...this.patterns, ...names.flatMap((name) => this.byName.get(name) ?? [])]);
    return [...candidates].filter((selector) => selector.matches(node)).sort((a, b) => a.rank(node) - b.rank(node));
  }
}
