// npm run bench -- [NAME]... [--json]
// A benchmark is a file NAME.bench.js here. It exports `measure(args)`, which gives its figures as plain data, and
// `report(figures)`, which prints them. One that exports `onRequest = true` is slow, or needs a peer that npm does
// not have, and runs only when named.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const known = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith('.bench.js'))
  .map((file) => file.replace('.bench.js', ''));
const args = process.argv.slice(2);
const json = args.includes('--json');
const named = args.filter((arg) => !arg.startsWith('--'));
const options = args.filter((arg) => arg.startsWith('--') && arg !== '--json');

const unknown = named.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

/** What V8 has learnt from one benchmark changes the code that it makes for the next, so each gets its own process. */
function measureApart(name) {
  const command = [...process.execArgv, process.argv[1], name, '--json', ...options];
  return JSON.parse(execFileSync(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

const results = {};
for (const name of named.length > 0 ? named : known) {
  const benchmark = await import(`./${name}.bench.js`);
  if (benchmark.onRequest && named.length === 0) {
    console.error(`\n# ${name}: runs on request (npm run bench -- ${name})`);
    continue;
  }
  if (named.length === 1) console.error(`\n# ${name}`);
  results[name] = named.length === 1 ? await benchmark.measure(options) : measureApart(name);
  if (!json) benchmark.report(results[name]);
}
if (json) console.log(JSON.stringify(named.length === 1 ? results[named[0]] : results));
