// Builds the console's page into dist/console/web, with the licences of what is bundled. It does nothing if that is up to date.
import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { licencesOf } from './licences.js';

const SOURCE = 'src/console/web';
const TARGET = 'dist/console/web';
const INPUTS = 'dist/.console-inputs.json';

const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;

function isUpToDate() {
  if (!existsSync(INPUTS) || !existsSync(TARGET)) return false;
  return JSON.parse(readFileSync(INPUTS, 'utf8')).every((file) => changedAt(file) < changedAt(INPUTS));
}

if (!isUpToDate()) {
  const { build } = await import('esbuild');
  const { metafile } = await build({
    entryPoints: { app: `${SOURCE}/main.tsx` },
    outdir: TARGET,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    metafile: true,
  });
  const copied = ['index.html', 'icon.svg'];
  for (const name of copied) copyFileSync(`${SOURCE}/${name}`, `${TARGET}/${name}`);
  const inputs = Object.keys(metafile.inputs);
  writeFileSync(`${TARGET}/LICENSES.txt`, licencesOf(inputs));
  writeFileSync(
    INPUTS,
    JSON.stringify([...inputs, ...copied.map((name) => `${SOURCE}/${name}`), 'scripts/bundle-console.js']),
  );
}
