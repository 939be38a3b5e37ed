import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

// Random trees, with scripts on every kind of node, and what BehaviorTree.CPP 4.10.0 and Nav2's controls did with them.
test('recorded runs of BehaviorTree.CPP 4.10 are repeated exactly', () => {
  const output = execFileSync(process.execPath, [
    'test/conformance/main.js',
    'test/conformance/fixtures/version-4.jsonl',
  ]);
  expect(String(output)).toBe('200 passed, 0 failed\n');
});
