import { Entry, type Scope } from '../../../tree/blackboard.js';
import { builtinName } from '../../../tree/builtins.js';
import { PartOfKey } from '../../../tree/key-path.js';
import type { TreeNode } from '../../../tree/node.js';
import { InheritedKey } from '../../../tree/ports/inherited-key.js';
import type { InputBinding } from '../../../tree/ports/input-binding.js';
import { scriptType } from '../../../tree/ports/scoped-types.js';
import { entriesBehind, fits, type KeyUse, keyUsesOf } from '../../scenario/samples.js';
import type { Gaps } from './gaps.js';
import type { SearchedNode } from './searched-node.js';

/** One entry of a blackboard, with what a search knows of it. */
export class Cell {
  value: unknown;
  /** The stand-in that may have written something else here than `value`, and its port. */
  unknownFrom: { readonly node: TreeNode; readonly port: string } | undefined = undefined;
  /** Whether code that runs reads its value. */
  decides = false;
  /** Whether it matters if it is set. */
  isNeeded = false;
  private lastChecked: { readonly value: unknown; readonly isGood: boolean } | undefined;

  constructor(
    readonly entry: Entry,
    readonly use: KeyUse,
  ) {
    this.value = entry.value;
  }

  /** Whether its value is as good as any other: only stand-ins read it, and it fits them all. */
  get isInterchangeable(): boolean {
    const { value, use } = this;
    if (this.decides || this.unknownFrom) return !this.decides;
    if (this.lastChecked?.value !== value) {
      const fitsAll = use.readers.every(({ port, isPart }) => port && !isPart && fits(port, value));
      this.lastChecked = { value, isGood: fitsAll && use.writers.every(({ port }) => port) };
    }
    return this.lastChecked?.isGood ?? false;
  }

  /** If not, states that differ only in it are the same. */
  get matters(): boolean {
    return this.decides || this.isNeeded || this.use.readers.length > 0;
  }
}

/**
 * Watches the blackboards of a search. A stand-in that writes a value of which nothing is known does no harm while only
 * other stand-ins read it. Once a script or a control does, the search has left something out.
 */
export class Keys {
  readonly cells: Cell[] = [];
  /** Set when a key has turned out to matter, so that states which were taken for the same may not be. */
  hasLearnt = false;
  /** Whether reads are those of code that runs, and not of a stand-in or of the search. */
  isWatching = false;
  /** How often such code has read a value that was made up. */
  unknownReads = 0;
  private readonly byEntry = new Map<Entry, Cell>();
  /** What each port of a stand-in made of the last value that it read. */
  private readonly converted = new Map<InputBinding, { given: unknown; input: unknown }>();
  private scopes: Scope[] = [];
  private hasScriptsInKeys = false;

  constructor(
    private readonly gaps: Gaps,
    /** Whether the code that runs now may be other than the engine's. */
    private readonly isCustom: () => boolean,
  ) {}

  /** `asked` are the entries that expectations read. */
  watch(nodes: readonly SearchedNode[], asked: readonly Entry[]): void {
    const built = nodes.map(({ node }) => node);
    const uses = keyUsesOf(built);
    this.scopes = [...new Set(built.map(({ blackboard }) => blackboard))];
    this.hasScriptsInKeys = built.some(({ blueprint }) =>
      blueprint.ports.some(({ port, key }) => port.type === scriptType && key !== undefined),
    );
    for (const { own } of this.scopes) for (const entry of own.values()) this.adopt(entry, uses.get(entry));
    for (const cell of this.cells) {
      const { readers, writers } = cell.use;
      const isLogic = ({ node, port }: KeyUse['readers'][number]) =>
        !port || (nodes[node.uid - 1].runsCode && builtinName(node.nodeType) !== 'Log');
      cell.decides = asked.includes(cell.entry) || readers.some((it) => isLogic(it) && !it.ignoresValue);
      // An assignment looks at whether its key is set, and at its type.
      cell.isNeeded = readers.some((it) => it.isRequired || it.ignoresValue) || writers.some(({ port }) => !port);
    }
    for (const { bindings } of built) {
      for (const { entry } of bindings) {
        if (entry instanceof InheritedKey) for (const each of entriesBehind(entry)) this.cellOf(each).decides = true;
      }
    }
  }

  cellOf(entry: Entry): Cell {
    return this.byEntry.get(entry) ?? this.adopt(entry, undefined);
  }

  /** Called after each step, since code may name a key that no port or script does. */
  adoptNew(): void {
    let count = 0;
    for (const { own } of this.scopes) count += own.size;
    if (count === this.cells.length) return;
    for (const { own } of this.scopes) {
      for (const entry of own.values()) if (!this.byEntry.has(entry)) this.promote(this.cellOf(entry));
    }
  }

  /** Reads the inputs of a stand-in, for their errors and for what it claims. What is unknown is taken to fit. */
  readInputs(node: TreeNode): void {
    const { bindings, inputs, nodeType } = node;
    const { isWatching } = this;
    this.isWatching = false;
    try {
      for (const binding of bindings) {
        const cell = binding.entry instanceof Entry ? this.cellOf(binding.entry) : undefined;
        if (!cell && this.isPartOfUnknown(binding)) continue;
        const last = this.converted.get(binding);
        if (cell?.unknownFrom && cell.value !== undefined) inputs[binding.name] = cell.value;
        else if (cell && last && last.given === cell.value && cell.value !== undefined)
          inputs[binding.name] = last.input;
        else {
          binding.update(inputs);
          this.converted.set(binding, { given: cell?.value, input: inputs[binding.name] });
        }
      }
    } finally {
      this.isWatching = isWatching;
    }
    if (!nodeType.claims) return;
    const get = (_: object, name: string): unknown => {
      const binding = bindings.find((each) => each.name === name);
      for (const entry of binding ? entriesBehind(binding.entry) : []) this.decideBy(this.cellOf(entry));
      return inputs[name];
    };
    nodeType.claims(new Proxy<typeof inputs>(inputs, { get }));
  }

  private isPartOfUnknown({ entry }: InputBinding): boolean {
    return entry instanceof PartOfKey && entriesBehind(entry).some((each) => this.cellOf(each).unknownFrom);
  }

  private adopt(entry: Entry, use: KeyUse = { readers: [], writers: [], literals: [] }): Cell {
    const cell = new Cell(entry, use);
    this.cells.push(cell);
    this.byEntry.set(entry, cell);
    Object.defineProperty(entry, 'value', {
      get: () => {
        if (this.isWatching && (cell.decides || this.hasScriptsInKeys || this.isCustom())) this.decideBy(cell);
        return cell.value;
      },
      set(value) {
        cell.value = value;
        cell.unknownFrom = undefined;
      },
    });
    return cell;
  }

  private decideBy(cell: Cell): void {
    if (!cell.decides) this.promote(cell);
    if (!cell.unknownFrom) return;
    this.unknownReads++;
    const { node, port } = cell.unknownFrom;
    const where = `under "verify" as outputs: { ${node.type}: { ${port}: [...] } }, or [] if it writes none`;
    this.gaps.add(
      node,
      `may write any value to "${cell.entry.key}", which the mission then looks at. List the values ${where}.`,
    );
  }

  private promote(cell: Cell): void {
    cell.decides = true;
    this.hasLearnt = true;
  }
}
