// Compares the built declarations with api/missiontree.api.md, or with --update writes that file.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const COMMITTED = 'api/missiontree.api.md';
const SCRATCH = resolve('dist/.api');
const FRESH = `${SCRATCH}/missiontree.api.md`;

/** API Extractor takes one entry, so each subpath becomes a namespace of one. A type that they share is listed once. */
function writeEntry() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const lines = Object.entries(exports)
    .filter(([, file]) => file.endsWith('.js'))
    .map(([subpath, file]) => `export * as missiontree${subpath.slice(1).replaceAll('/', '_')} from '../.${file}';`);
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(`${SCRATCH}/all.d.ts`, lines.join('\n'));
  return `${SCRATCH}/all.d.ts`;
}

/** Writes the fresh report. False if the declarations do not compile, as when one uses what `@internal` took out. */
function extract(entry) {
  const compilerOptions = { module: 'nodenext', lib: ['es2023'], strict: true, types: ['node'] };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { files: [entry], compilerOptions } },
      apiReport: { enabled: true, includeForgottenExports: true, reportFolder: SCRATCH, reportTempFolder: SCRATCH },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
  const messageCallback = (message) => Object.assign(message, { handled: message.logLevel !== 'error' });
  return Extractor.invoke(config, { localBuild: true, messageCallback }).errorCount === 0;
}

function faultsOf(report) {
  const lists = [...report.matchAll(/^declare namespace .*\n.*\n([^}]*)/gm)];
  const exported = new Set(lists.flatMap(([, names]) => names.match(/\w+/g)));
  const undocumented = [...report.matchAll(/^\/\/ @public \(undocumented\)\n(?:abstract )?\w+ (\w+)/gm)];
  return [
    ...undocumented.filter(([, name]) => exported.has(name)).map(([, name]) => `${name} has no doc comment.`),
    ...(report.match(/^.*[:<|=,] ?any\b.*$/gm) ?? []).map((line) => `"any" is in the API: ${line.trim()}`),
  ];
}

const faults = extract(writeEntry()) ? [] : ['The declarations do not compile.'];
faults.push(...faultsOf(readFileSync(FRESH, 'utf8')));
if (process.argv.includes('--update')) copyFileSync(FRESH, COMMITTED);
else if (spawnSync('git', ['--no-pager', 'diff', '--no-index', COMMITTED, FRESH], { stdio: 'inherit' }).status !== 0) {
  faults.push('The API has changed. If every program still works with it, run "npm run api" and commit the report.');
}
rmSync(SCRATCH, { recursive: true });
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
