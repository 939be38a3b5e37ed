// npm run -s conformance -- FILE.jsonl [--leaves python|cpp]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { loadLeaves } from 'missiontree/leaves';
import { cmakeBuild } from '../cmake-build.js';
import { replay } from './replay.js';

const LEAVES = {
  python: () => fileURLToPath(new URL('leaves/leaves.py', import.meta.url)),
  cpp: () => join(cmakeBuild(new URL('leaves', import.meta.url)), 'leaves'),
};

function refuse(message) {
  console.error(message);
  process.exit(2);
}

async function loadLanguage(language) {
  if (!Object.hasOwn(LEAVES, language)) refuse('--leaves takes python or cpp.');
  try {
    // A trace has exactly one status for each tick, so no answer may be late.
    return await loadLeaves(LEAVES[language](), { tickWaitMs: Infinity });
  } catch (error) {
    refuse(error.message);
  }
}

const { positionals, values } = parseArgs({ options: { leaves: { type: 'string' } }, allowPositionals: true });
const [file] = positionals;
if (!file) refuse('Name a file of recorded traces: npm run -s conformance -- FILE.jsonl [--leaves python|cpp]');
const plugin = values.leaves && (await loadLanguage(values.leaves));

const counts = { passed: 0, failed: 0 };
for (const line of readFileSync(file, 'utf8').split('\n')) {
  if (line.trim() === '') continue;
  const recorded = JSON.parse(line);
  const actual = await replay(recorded, plugin).catch((error) => ({ error: error.message }));
  const same = isDeepStrictEqual(actual, recorded.expect);
  counts[same ? 'passed' : 'failed']++;
  if (!same)
    console.log(
      `${recorded.name}\n  ${recorded.xml}\n  expected ${JSON.stringify(recorded.expect)}\n  got      ${JSON.stringify(actual)}`,
    );
}
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 ? 1 : 0;
