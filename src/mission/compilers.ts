import { type Catalog, Compiler } from '../tree/compile/compiler.js';
import type { TreeDefinition } from '../tree/definition.js';
import { catalogOf, treesOf, type Vocabularies } from './catalog.js';

/** Keeps one compiler for each definition, so that it is compiled once for as long as the vocabulary stands. */
export class Compilers {
  catalog: Catalog;
  private compilers = new WeakMap<TreeDefinition, Compiler>();

  constructor(private readonly vocabulary: () => Vocabularies) {
    this.catalog = catalogOf(vocabulary());
  }

  of(definition: TreeDefinition): Compiler {
    let compiler = this.compilers.get(definition);
    if (!compiler) {
      compiler = new Compiler([definition, ...treesOf(this.vocabulary())], this.catalog);
      this.compilers.set(definition, compiler);
    }
    return compiler;
  }

  /** A plugin has come or gone. Missions that run keep the compiler that they have. */
  renew(): void {
    this.catalog = catalogOf(this.vocabulary());
    this.compilers = new WeakMap();
  }
}
