// How long `import` of each entry takes in a new process, beside the one large package that the main entry needs.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const ROUNDS = 7;
const root = new URL('../../', import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const entries = Object.keys(exports).filter((subpath) => !subpath.endsWith('.json'));
const names = [...entries.map((subpath) => `missiontree${subpath.slice(1)}`), 'fast-xml-parser'];

function importMs(name) {
  const program = `const began = performance.now(); await import('${name}'); console.log(performance.now() - began);`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: root }));
}

export function measure() {
  const rounds = Array.from({ length: ROUNDS }, () => names.map(importMs));
  const median = (values) => values.sort((a, b) => a - b)[ROUNDS >> 1];
  return Object.fromEntries(names.map((name, index) => [name, median(rounds.map((round) => round[index]))]));
}

export function report(figures) {
  for (const [name, ms] of Object.entries(figures)) console.log(`${name.padEnd(26)}${ms.toFixed(0).padStart(5)} ms`);
}
