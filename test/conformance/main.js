// npm run -s conformance -- FILE.jsonl
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { replay } from './replay.js';

const [file] = process.argv.slice(2);
if (!file) {
  console.error('Name a file of recorded traces: npm run -s conformance -- FILE.jsonl');
  process.exit(2);
}

const counts = { passed: 0, failed: 0 };
for (const line of readFileSync(file, 'utf8').split('\n')) {
  if (line.trim() === '') continue;
  const recorded = JSON.parse(line);
  const actual = await replay(recorded).catch((error) => ({ error: error.message }));
  const same = isDeepStrictEqual(actual, recorded.expect);
  counts[same ? 'passed' : 'failed']++;
  if (!same)
    console.log(
      `${recorded.name}\n  ${recorded.xml}\n  expected ${JSON.stringify(recorded.expect)}\n  got      ${JSON.stringify(actual)}`,
    );
}
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 ? 1 : 0;
