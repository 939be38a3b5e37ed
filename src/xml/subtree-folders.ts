import { type Diagnostic, errorAt, formatPlace, InputError, type Place, warningAt } from '../text/diagnostic.js';
import {
  type BehaviorTreeDefinition,
  calledTree,
  type FormatVersion,
  type ModelDefinition,
  nodesOf,
} from '../tree/definition.js';
import { FileLoader } from './file-loader.js';
import type { MissionFiles } from './mission-files.js';
import { addTree, type TreeTable } from './tree-table.js';

/** One file of subtrees, with what it includes. */
interface Shelf {
  readonly loader: FileLoader;
  readonly trees: TreeTable;
  readonly rank: number;
}

/** A tree that is asked for, where, and the file of subtrees that asks, if one does. */
export interface Call {
  readonly id: string;
  readonly place: Place;
  readonly shelf?: Shelf;
}

export function callsIn({ root }: BehaviorTreeDefinition, shelf?: Shelf): Call[] {
  return nodesOf(root).flatMap((node) => {
    const id = calledTree(node);
    return id === undefined ? [] : [{ id, place: node.position, shelf }];
  });
}

/** Trees that any mission may call. Its files are read only when a mission calls a tree that it does not have. */
export class SubtreeFolders {
  private index?: Map<string, Shelf[]>;
  private readonly unreadable: Diagnostic[] = [];

  constructor(
    private readonly files: MissionFiles,
    private readonly format: FormatVersion | undefined,
  ) {}

  /** Adds to `trees` what the calls need, directly or not. Gives the models of the files that it took trees from. */
  supply(wanted: readonly Call[], trees: TreeTable, diagnostics: Diagnostic[]): ModelDefinition[] {
    const calls = [...wanted];
    const used = new Set<Shelf>();
    const taken = new Set<BehaviorTreeDefinition>();
    for (const call of calls) {
      const isOnItsShelf = call.shelf?.trees.has(call.id) && !this.isOverridden(call);
      if (!isOnItsShelf && trees.has(call.id)) continue;
      const shelf = isOnItsShelf ? call.shelf : this.find(call, diagnostics);
      const tree = shelf?.trees.get(call.id);
      if (!shelf || !tree || taken.has(tree)) continue;
      used.add(shelf);
      taken.add(tree);
      addTree(trees, tree, 'first', diagnostics);
      if (trees.get(tree.id) === tree) for (const next of callsIn(tree, shelf)) calls.push(next);
    }
    for (const { loader } of used) for (const problem of loader.diagnostics) diagnostics.push(problem);
    return [...used].flatMap(({ loader }) => loader.loaded.flatMap(({ models }) => models));
  }

  private isOverridden({ id, shelf }: Call): boolean {
    return this.index?.get(id)?.some(({ rank }) => rank > (shelf?.rank ?? 0)) ?? false;
  }

  private find({ id, place }: Call, diagnostics: Diagnostic[]): Shelf | undefined {
    this.index ??= this.readIndex();
    const all = this.index.get(id) ?? [];
    const shelves = all.filter(({ rank }) => all.every((other) => other.rank <= rank));
    // The tree may be in a file that could not be read.
    if (shelves.length === 0) diagnostics.push(...this.unreadable.splice(0));
    if (shelves.length > 1) {
      const places = shelves.slice(0, 2).map(({ trees }) => formatPlace(trees.get(id)?.position ?? place));
      const message = `One folder of subtrees has two trees with the ID "${id}": ${places.join(' and ')}. Rename or include one.`;
      diagnostics.push(errorAt(place, 'duplicate-tree', message));
    }
    return shelves[0];
  }

  private readIndex(): Map<string, Shelf[]> {
    const index = new Map<string, Shelf[]>();
    for (const file of this.files.subtrees()) {
      const loader = new FileLoader(this.files, this.format);
      try {
        const own = loader.load(this.files.read(file), file).trees;
        const shelf: Shelf = { loader, trees: new Map(), rank: this.files.rankOf?.(file) ?? 0 };
        for (const tree of loader.loaded.flatMap(({ trees }) => trees))
          addTree(shelf.trees, tree, 'last', loader.diagnostics);
        for (const id of new Set(own.map((tree) => tree.id))) index.set(id, [...(index.get(id) ?? []), shelf]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const [problem] = error.diagnostics;
        if (problem.code === 'not-a-mission') continue;
        this.unreadable.push(warningAt(problem, problem.code, `This file of subtrees is left out. ${problem.message}`));
      }
    }
    return index;
  }
}
