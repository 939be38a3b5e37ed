// Joins the source into a few files of dist/. Node spends longer finding small modules than running them.
import { readFileSync, rmSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';

const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const PUBLIC = [...Object.values(exports), ...Object.values(bin)].flatMap(
  (file) => /dist\/(.*)\.js$/.exec(file)?.[1] ?? [],
);

/** Modules that are started by their path. */
const STARTED = [
  'host/write-plugin-index',
  'host/own-package-hook',
  'kinematics/motion/rrt-job',
  'planning/experiments/built-in-program',
  'planning/planner-job',
  'scheduling/workflows/search/optimise-job',
];

/** What must start quickly. Modules that the same of these load share one file; the bundler splits the rest as it likes. */
const QUICK = {
  engine: 'index',
  http: 'console/client/index',
  cli: 'cli/main',
  plan: 'cli/commands/plan',
  planner: 'planning/planner-job',
  rrt: 'kinematics/motion/rrt-job',
  optimiser: 'scheduling/workflows/search/optimise-job',
};

const sourceOf = (name) => resolve(`src/${name}.ts`);
const input = Object.fromEntries([...PUBLIC, ...STARTED].map((name) => [name, sourceOf(name)]));

function loadedBy(name, graph) {
  const loaded = new Set([sourceOf(name)]);
  for (const id of loaded) for (const next of graph.getModuleInfo(id)?.importedIds ?? []) loaded.add(next);
  return loaded;
}

let quickStarts;
function chunkOf(id, graph) {
  // An entry runs when it is loaded, so it shares its file with no module that another needs.
  if (graph.getModuleInfo(id)?.isEntry) return null;
  quickStarts ??= Object.entries(QUICK).map(([label, name]) => ({ label, loaded: loadedBy(name, graph) }));
  const labels = quickStarts.filter(({ loaded }) => loaded.has(id)).map(({ label }) => label);
  if (labels.length === 0) return null;
  // Outside the engine each layer has its own files, so that an entry that needs a parser does not load a command.
  const [layer] = relative('src', id).split(sep);
  return (labels.includes('engine') ? labels : [layer, ...labels]).join('-');
}

rmSync('dist/chunks', { recursive: true, force: true });
await build({
  input,
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  platform: 'neutral',
  output: {
    dir: 'dist',
    chunkFileNames: 'chunks/[name].js',
    minifyInternalExports: false,
    comments: false,
    codeSplitting: { groups: [{ name: chunkOf, debugName: 'quick starts' }], includeDependenciesRecursively: false },
  },
  preserveEntrySignatures: 'allow-extension',
});
await import('../dist/host/write-plugin-index.js');
