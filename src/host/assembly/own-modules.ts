// The files of the setting `nodes`.
import { basename, extname } from 'node:path';
import type { Plugin } from '../../mission/executor.js';
import type { Vocabulary } from '../../mission/plugin.js';
import type { AssemblyContext } from './plugin-maker.js';

/** The nodes and plugins of an executor, as `createExecutor`, `catalogOf` and `checkMission` take them. */
export interface Wiring extends Vocabulary {
  readonly plugins: readonly Plugin[];
}

/** A kind of file that brings nodes. Its loader is imported when there is such a file. */
interface ModuleKind {
  readonly matches: RegExp;
  load(file: string, context: AssemblyContext): Promise<Partial<Wiring>>;
}

/** The first that matches a file's name loads it. */
const MODULE_KINDS: readonly ModuleKind[] = [
  {
    matches: /\.(ya?ml|json)$/i,
    load: async (file, { ros }) => ({
      plugins: [await (await import('../../ros/declared/read.js')).readRosNodes(file, { ros })],
    }),
  },
  {
    // A program has no ending. Node would not import a file without one.
    matches: /\.(py|sh|out)$|(^|[/\\])[^./\\]+$/i,
    load: async (file) => ({ plugins: [await (await import('../../leaves/index.js')).loadLeaves(file)] }),
  },
  { matches: /./, load: async (file) => (await import('../files/node-module.js')).loadNodeModule(file) },
];

/** BehaviorTree.CPP's plugins. They share one process, so that C++ values pass between their nodes. */
const LIBRARY = /\.so(\.\d+)*$/;

/** What the context's `own` and the files bring. Of two nodes with one name, the later is taken. */
export async function loadOwnModules(files: readonly string[] = [], context: AssemblyContext = {}): Promise<Wiring> {
  const modules: Partial<Wiring>[] = [context.own ?? {}];
  const libraries = files.filter((file) => LIBRARY.test(file));
  for (const file of files) {
    if (!libraries.includes(file)) {
      const kind = MODULE_KINDS.find(({ matches }) => matches.test(file));
      if (kind) modules.push(await kind.load(file, context));
    } else if (file === libraries[0]) {
      modules.push({ plugins: [await (await import('../../leaves/index.js')).loadPluginLibraries(libraries)] });
    }
  }
  const nodes = modules.flatMap(({ nodes = [] }) => nodes);
  return {
    plugins: modules.flatMap(({ plugins = [] }) => plugins),
    nodes: [...new Map(nodes.map((node) => [node.type, node])).values()],
    enums: Object.assign({}, ...modules.map(({ enums }) => enums)),
    trees: modules.flatMap(({ trees = [] }) => trees),
  };
}

/** What one file brings, as plugins. Its loose nodes and enums are a plugin that has the name of the file. */
export async function loadPlugins(file: string, context: AssemblyContext): Promise<Plugin[]> {
  const { plugins, nodes = [], enums = {} } = await loadOwnModules([file], context);
  const hasLooseParts = nodes.length + Object.keys(enums).length > 0;
  return [...plugins, ...(hasLooseParts ? [{ name: basename(file, extname(file)), nodes, enums }] : [])];
}
