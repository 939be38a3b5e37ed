// Holds the direction of imports in src/: down the layers, never up or sideways.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

const layers = [
  ['cli'],
  ['console'],
  ['host'],
  ['ros', 'store', 'groot2'],
  ['navigation', 'kinematics', 'planning', 'scheduling', 'recovery', 'leaves'],
  ['platform', 'rehearsal', 'charts'],
  ['mission'],
  ['xml', 'geometry'],
  ['tree'],
  ['text'],
];
/** The entry files at the top of src/, each with the highest folder it may import. */
const entries = { 'index.ts': 'mission', 'testing.ts': 'host' };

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

const problems = [];
for (const file of readdirSync('src', { recursive: true }).filter((name) => /\.tsx?$/.test(name))) {
  if (depthOf(file.split(sep)[0]) < 0) problems.push(`src/${file} is in no layer`);
  const code = readFileSync(join('src', file), 'utf8').replace(/\/\*[\s\S]*?\*\//g, '');
  for (const [, specifier] of code.matchAll(/\b(?:from |import |import\()'([^']+)'/g)) {
    const problem = problemWith(file, specifier);
    if (problem) problems.push(`src/${file} imports ${specifier}: ${problem}`);
  }
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
