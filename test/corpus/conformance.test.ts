import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { corpusPath } from './corpus-path.js';

test('every recorded run of BehaviorTree.CPP 4.10 is repeated exactly', () => {
  const output = execFileSync(process.execPath, ['test/conformance/main.js', corpusPath('conformance/traces.jsonl')]);
  expect(String(output)).toBe('1522 passed, 0 failed\n');
});
