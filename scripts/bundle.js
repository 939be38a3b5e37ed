// Joins the source into a few files of dist/. Node spends longer finding small modules than running them.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { licencesOf } from './licences.js';

const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const PUBLIC = [...Object.values(exports), ...Object.values(bin)].flatMap(
  (file) => /dist\/(.*)\.js$/.exec(file)?.[1] ?? [],
);

/** Modules that are started by their path. */
const STARTED = [
  'console/drafts/draft-job',
  'host/reload-job',
  'host/side-job',
  'host/write-plugin-index',
  'host/own-package-hook',
  'kinematics/model/mesh-job',
  'kinematics/motion/rrt-job',
  'planning/experiments/built-in-program',
  'planning/planner-job',
  'scheduling/workflows/search/optimise-job',
  'store/history-job',
  'store/writing/disk-job',
];

/** What must start quickly. Modules that the same of these load share one file; the bundler splits the rest as it likes. */
const QUICK = {
  engine: 'index',
  http: 'console/client/index',
  cli: 'cli/start',
  check: 'cli/commands/check',
  run: 'cli/commands/run',
  plan: 'cli/commands/plan',
  planner: 'planning/planner-job',
  rrt: 'kinematics/motion/rrt-job',
  optimiser: 'scheduling/workflows/search/optimise-job',
};

/** The entries besides the main one that a page may import. What they load shares no file with what needs Node. */
const FOR_BROWSERS = ['recovery/index', 'toolkit/index', 'toolkit/charts', 'toolkit/geometry'];

/** Dependencies that every command loads. As their own many files, they took longer to load than all of ours. */
const INLINED = /^(commander|eventemitter3|fast-xml-parser|@exodus\/bytes)(\/|$)/;

const isExternal = (id, importer) =>
  id.startsWith('node:') ||
  (importer?.startsWith(resolve('src')) && !/^\./.test(id) && !isAbsolute(id) && !INLINED.test(id));

/** To import a module of Node's reads all its exports, which loads what they need: standard input, streams and more. */
const REQUIRE = "import { createRequire } from 'node:module';\nconst requireBuiltin = createRequire(import.meta.url);";
const WITH_REQUIRE = ['cli', 'mission-commands', 'platform', 'assembly'];
const requireBuiltins = {
  name: 'require built-in modules',
  // Commander is CommonJS. It needs child processes only for commands that are programs of their own, which we have not.
  transform: {
    filter: { id: /node_modules.commander/ },
    handler: (code) =>
      code.replace("require('node:child_process')", 'undefined').replaceAll("require('node:", "requireBuiltin('node:"),
  },
  renderChunk(code, { name }) {
    if (!WITH_REQUIRE.includes(name)) return code;
    const required = (_, names, module) => `const ${names.replaceAll(' as ', ': ')} = requireBuiltin(${module});`;
    return `${REQUIRE}\n${code.replace(/^import ({.*}) from ("node:.*");$/gm, required)}`;
  },
};

/** V8 reads a file faster if all of it is ASCII. */
const escapeUnicode = {
  name: 'escape Unicode',
  renderChunk: (code) =>
    code.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`),
};

const sourceOf = (name) => resolve(`src/${name}.ts`);
const input = Object.fromEntries([...PUBLIC, ...STARTED].map((name) => [name, sourceOf(name)]));

function loadedBy(name, graph) {
  const loaded = new Set([sourceOf(name)]);
  for (const id of loaded) for (const next of graph.getModuleInfo(id)?.importedIds ?? []) loaded.add(next);
  return loaded;
}

let quickStarts;
let forBrowsers;
function chunkOf(id, graph) {
  // An entry runs when it is loaded, so it shares its file with no module that another needs.
  if (graph.getModuleInfo(id)?.isEntry) return null;
  // The parser's package passes it on, but reading a mission does not need it.
  if (id.includes('fast-xml-builder') || id.endsWith('json2xml.js')) return 'xml-builder';
  quickStarts ??= Object.entries(QUICK).map(([label, name]) => ({ label, loaded: loadedBy(name, graph) }));
  const labels = quickStarts.filter(({ loaded }) => loaded.has(id)).map(({ label }) => label);
  if (labels.length === 0) return null;
  // An entry of the library must not load the command line.
  const [layer] = relative('src', id).split(sep);
  const isCli = layer === 'cli' || id.includes(`node_modules${sep}commander${sep}`);
  const forMissions = labels.filter((label) => ['engine', 'check', 'run'].includes(label));
  if (labels.join() === 'engine') return 'engine-extras';
  if (forMissions.length === 0 && !labels.includes('cli')) return [layer, ...labels].join('-');
  // What `check` and `run` load is in eight files: four that other starts share, and four of their own.
  const isShared = forMissions.length < labels.length;
  if (isCli) return isShared ? 'cli' : 'mission-commands';
  if (labels.includes('engine')) return isShared ? 'base' : 'engine';
  forBrowsers ??= new Set(FOR_BROWSERS.flatMap((name) => [...loadedBy(name, graph)]));
  if (forBrowsers.has(id)) return isShared ? 'base-extras' : 'portable';
  return isShared ? 'platform' : 'assembly';
}

rmSync('dist/chunks', { recursive: true, force: true });
const { output } = await build({
  input,
  external: isExternal,
  plugins: [requireBuiltins, escapeUnicode],
  platform: 'neutral',
  resolve: { mainFields: ['module', 'main'] },
  output: {
    dir: 'dist',
    chunkFileNames: 'chunks/[name].js',
    minifyInternalExports: false,
    comments: false,
    codeSplitting: { groups: [{ name: chunkOf, debugName: 'quick starts' }], includeDependenciesRecursively: false },
  },
  preserveEntrySignatures: 'allow-extension',
});
writeFileSync('dist/LICENSES.txt', licencesOf(output.flatMap(({ moduleIds = [] }) => moduleIds)));
await import('../dist/host/write-plugin-index.js');
