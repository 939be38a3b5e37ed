// Holds the direction of imports in src/: down the layers, never up or sideways, and never in a circle. Also holds
// the standard plugins to the names that a stranger's plugin can import.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

const plugins = ['navigation', 'kinematics', 'planning', 'scheduling', 'recovery', 'leaves'];
const layers = [
  ['cli'],
  ['console'],
  ['host'],
  ['ros', 'store', 'groot2'],
  plugins,
  ['toolkit'],
  ['platform', 'rehearsal', 'charts'],
  ['mission'],
  ['xml', 'geometry'],
  ['tree'],
  ['text'],
];
/** The entry files at the top of src/, each with the highest folder it may import. */
const entries = { 'index.ts': 'mission', 'testing.ts': 'host' };

/** Where objects of several files know each other, so that their types may import each other in a circle. */
const withTypeCycles = ['tree', 'ros', 'kinematics/arm', 'rehearsal/verify/machine'];

const depthOf = (folder) => layers.findIndex((layer) => layer.includes(entries[folder] ?? folder));
const runsInBrowser = (folder) => folder !== 'platform' && depthOf(folder) >= depthOf('platform');

function problemWith(file, specifier) {
  const [from] = file.split(sep);
  if (specifier.startsWith('node:')) return runsInBrowser(from) && `${from} must run in a browser too`;
  if (!specifier.startsWith('.')) return false;
  const [to] = join(dirname(file), specifier.replace(/\.js$/, '.ts')).split(sep);
  if (to === from || depthOf(to) > depthOf(from)) return false;
  return !(from in entries && depthOf(to) === depthOf(from)) && `${from} is not above ${to}`;
}

const files = readdirSync('src', { recursive: true }).filter((name) => /\.tsx?$/.test(name));
const codeOf = (file) => readFileSync(join('src', file), 'utf8').replace(/\/\*[\s\S]*?\*\//g, '');

/** Each name that a file imports or passes on from our source, with the file that it comes from. `*` is a whole module. */
function namesTakenBy(file) {
  const statements = codeOf(file).matchAll(
    /(?:\{([^{}]*)\} from |\bfrom |\bimport |\bimport\()'(\.[^']+)\.js'(?:\)\)\.(\w+))?/g,
  );
  return [...statements].flatMap(([, list, path, member = '*']) => {
    const from = join(dirname(file), `${path}.ts`);
    return [...(list ?? member).matchAll(/(?:type )?([\w*]+)(?: as \w+)?/g)].map(([, name]) => ({ name, from }));
  });
}

/** A name with the file that defines it. */
function originOf({ name, from }) {
  const passedOn = namesTakenBy(from).find((taken) => taken.name === name);
  return passedOn && name !== '*' ? originOf(passedOn) : `${name} of ${from}`;
}

const publicEntries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports).flatMap(
  (target) => /dist\/(.*)\.js$/.exec(target)?.[1].concat('.ts') ?? [],
);
const publicNames = new Set(publicEntries.flatMap(namesTakenBy).map(originOf));

/** A plugin imports each name from its own file, so that it loads no more than it uses. */
function privateNamesIn(file) {
  const [folder] = file.split(sep);
  if (!plugins.includes(folder)) return [];
  const taken = namesTakenBy(file).filter(({ from }) => !from.startsWith(folder + sep));
  return taken.map(originOf).filter((origin) => !publicNames.has(origin));
}

/** The files of our source that a file imports, each with whether that loads it before the file itself runs. */
function importsOf(file) {
  const statements = codeOf(file).matchAll(
    /(?:^(?:import|export) (type )?(?:[^;']*? from )?|(import\())'(\.[^']+)\.js'/gm,
  );
  return [...statements].flatMap(([, typeOnly, dynamic, path]) => {
    const to = ['ts', 'tsx'].map((end) => join(dirname(file), `${path}.${end}`)).find((name) => files.includes(name));
    return to ? [{ to, loads: !typeOnly && !dynamic }] : [];
  });
}

function findCycles() {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file]);
    if (path.includes(file) || done.has(file)) return;
    const typesCount = !withTypeCycles.some((folder) => file.startsWith(join(folder, sep)));
    for (const { to, loads } of importsOf(file)) if (loads || typesCount) visit(to, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  return cycles;
}

const problems = findCycles().map((cycle) => `These files of src import each other: ${cycle.join(' -> ')}`);
for (const file of files) {
  if (depthOf(file.split(sep)[0]) < 0) problems.push(`src/${file} is in no layer`);
  for (const origin of privateNamesIn(file))
    problems.push(`src/${file} imports ${origin}, which is not public. Do without it, or export it from src/toolkit.`);
  for (const [, specifier] of codeOf(file).matchAll(/\b(?:from |import |import\()'([^']+)'/g)) {
    const problem = problemWith(file, specifier);
    if (problem) problems.push(`src/${file} imports ${specifier}: ${problem}`);
  }
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
