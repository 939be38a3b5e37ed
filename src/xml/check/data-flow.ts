import { errorAt, warningAt } from '../../text/diagnostic.js';
import { closest } from '../../text/suggest.js';
import { positionOf } from '../../tree/compile/accesses.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import { attributeOf } from '../../tree/definition.js';
import { pathsIn } from '../../tree/key-path.js';
import { keyType } from '../../tree/ports/scoped-types.js';
import { type CheckContext, nameOf } from './check-context.js';
import { customaryName, NearNames } from './near-names.js';
import { type KeyHistory, type KeyTrace, traceKeys, type Visit } from './trace-keys.js';
import { checkTypes } from './type-clashes.js';

/** With more keys than this, only a slip of one letter gets a suggestion. */
const FEW_KEYS = 100;
const LOOKS_LIKE_A_VALUE = /^[-+.\d]+$|;|^(?:true|false)$/i;

/**
 * Reports keys that are read before anything writes them, look misspelt, or join ports of different types.
 *
 * @param given The keys that have a value when the tree starts.
 * @param shared The main tree's keys. A tree that is attached below it at run time reaches them with `@`.
 * @returns The keys of its own blackboard that it writes.
 */
export function checkDataFlow(
  root: Blueprint,
  given: ReadonlySet<string>,
  shared: ReadonlySet<string>,
  context: CheckContext,
): Set<string> {
  const trace = traceKeys(root, context, given);
  const flow = new DataFlow(trace, given, context);
  for (const history of trace.histories) {
    if (!shared.has(history.key) || !history.visits.every(({ key }) => key.startsWith('@'))) {
      flow.checkReads(history);
      flow.checkSpelling(history);
    }
    checkTypes(history, context);
    flow.checkFieldWrites(history);
  }
  for (const passed of trace.namesPassedAsText) {
    const text = passed.node.call?.literals.get(passed.attribute);
    const message = `${passed.attribute}="${text}" passes the text "${text}". To pass the key of that name, as version 3 did, write "{${text}}".`;
    context.report(warningAt(positionOf(passed), 'text-or-key', message));
  }
  return new Set(trace.histories.filter(({ owner, visits }) => !owner && visits.some(isWrite)).map(({ key }) => key));
}

class DataFlow {
  private readonly written: ReadonlySet<string>;
  private readonly all: ReadonlySet<string>;
  private readonly near: NearNames;

  constructor(
    private readonly trace: KeyTrace,
    private readonly given: ReadonlySet<string>,
    private readonly context: CheckContext,
  ) {
    const written = trace.histories.filter(({ isPassed, visits }) => isPassed || visits.some(isWrite));
    this.written = new Set([...given, ...written.map(({ key }) => key)]);
    this.all = new Set([...given, ...trace.histories.map(({ key }) => key)]);
    this.near = new NearNames(this.all);
  }

  checkReads(history: KeyHistory): void {
    const { key, visits } = history;
    if (this.isGiven(history) || this.trace.possibleOutputs.has(key)) return;
    if (visits.some(({ isTested }) => isTested) && (visits.some(isWrite) || !this.near.find(key))) return;
    // A script's `=` creates a key that a port names.
    const creates = visits.some(({ port }) => port) ? (visit: Visit) => visit.mode !== 'read' : isWrite;
    const writeAt = visits.findIndex(creates);
    const write: Visit | undefined = visits[writeAt];
    const early = (write ? visits.slice(0, writeAt) : visits).filter((visit) => mattersBefore(visit, write));
    const read = early.find(({ required }) => required) ?? early[0];
    if (!read) return;

    const place = positionOf(read);
    const reader = `${read.attribute.startsWith('_') ? `The ${read.attribute} of ` : ''}${read.node.type.type}`;
    const use = `${reader} ${read.mode === 'assign' ? 'assigns to' : 'reads'} ${read.readsPart ? `a part of "${key}"` : `"${read.key}"`}`;
    if (write) {
      const writer =
        write.node === read.node ? 'it has itself written it' : `${nameOf(write.node, read.node)} writes it`;
      this.context.report(warningAt(place, 'written-later', `${use} before ${writer}.${this.remedy(history, read)}`));
      return;
    }
    // Nothing outside the file can reach a subtree's own key, but code that is absent might.
    const isCertain =
      history.owner && read.required && !visits.some(({ isTested }) => isTested) && !this.trace.hasStandIns;
    const match = this.suggestion(history);
    const advice = match === undefined ? this.remedy(history, read) : ` Did you mean "${match}"?`;
    const message = `${use}, which nothing ${read.mode === 'assign' ? 'creates' : 'writes'}.${advice}`;
    this.context.report((isCertain ? errorAt : warningAt)(place, 'never-written', message));
  }

  /** A key that leads nowhere is common, so it is reported only when another, or its port, is spelt almost alike. */
  checkSpelling(history: KeyHistory): void {
    const { key, visits } = history;
    const [first] = visits;
    const isAlone = visits.every(({ node, attribute }) => node === first.node && attribute === first.attribute);
    if (this.isGiven(history) || !visits.some(isWrite) || !(isAlone || visits.every(isWrite))) return;
    const match =
      this.near.find(key) ?? (isAlone ? customaryName(key, first.node.type.type, first.attribute) : undefined);
    if (match === undefined) return;
    const fate = visits.every(isWrite) ? 'is written here and never read' : 'is used nowhere else';
    this.context.report(warningAt(positionOf(first), 'similar-key', `"${key}" ${fate}. Did you mean "${match}"?`));
  }

  /** A write makes a key with the whole name. That key then hides the field, whatever the other key holds later. */
  checkFieldWrites({ key, visits }: KeyHistory): void {
    const write = visits.find(isWrite);
    const whole = write && pathsIn(key).find((path) => this.written.has(path.key))?.key;
    if (!write || whole === undefined) return;
    const message = `This writes a key "${key}", which hides that part of "${whole}" and does not change it. Use another key.`;
    this.context.report(warningAt(positionOf(write), 'hidden-field', message));
  }

  private isGiven({ key, owner, isPassed }: KeyHistory): boolean {
    return isPassed || (!owner && this.given.has(key));
  }

  private suggestion({ key, owner }: KeyHistory): string | undefined {
    if (owner && this.written.has(key)) return undefined;
    const slip = this.near.find(key);
    if (slip !== undefined) return slip;
    const match = this.written.size <= FEW_KEYS && key.length > 3 ? closest(key, this.written) : undefined;
    return match?.replace(/\d/g, '') === key.replace(/\d/g, '') ? undefined : match;
  }

  private remedy({ key, owner }: KeyHistory, read: Visit): string {
    if (read.port?.type === keyType) return ` To name that key itself, write ${read.attribute}="${read.key}".`;
    if (LOOKS_LIKE_A_VALUE.test(key)) {
      const older = read.key === key ? '' : ' Before version 4, <SubTree> takes only keys: write <SubTreePlus>.';
      return ` "${key}" looks like a value, but is taken for a key. A value has no braces.${older}`;
    }
    if (!read.port && /^[A-Z][A-Z\d_]+$/.test(key)) return ' If it is an enum, give it with --nodes; else with --set.';
    const create = read.mode === 'assign' ? 'Write := to create it' : 'Write it first';
    const dotted = read.readsPart && /^[^[]+\.[^[]+$/.test(read.key) ? ` (or ${read.key}, if that is one key)` : '';
    if (owner) return ` ${create}, or pass it in: add ${key}="{${key}}" to ${nameOf(owner, read.node)}.`;
    return ` ${create}, or say that the mission is given it: --set ${key}${dotted}.`;
  }
}

function isWrite({ mode }: Visit): boolean {
  return mode === 'write';
}

/** Whether it is a mistake that the key is still unset at this visit, given its first write. */
function mattersBefore(read: Visit, write: Visit | undefined): boolean {
  if (write && read.around.fork && read.around.fork === write.around.fork) return false;
  if (read.required) return true;
  if (read.port?.inherited) return false;
  const isNamedInFile = attributeOf(read.node.definition, read.attribute) !== undefined;
  const comesRound = write !== undefined && read.around.loop !== undefined && read.around.loop === write.around.loop;
  return isNamedInFile && read.port?.direction !== 'inout' && !comesRound;
}
