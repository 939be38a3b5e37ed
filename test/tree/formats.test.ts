// A file in fixtures/ stands for what users have stored. It is never changed: make the code open it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { rig } from '../run-tree.js';

const sample = (format: number) => JSON.parse(readFileSync(`test/tree/fixtures/built-in-${format}.json`, 'utf8'));

test.each([1, 2])(
  'controls and decorators that were half way, in a snapshot of format %i, go on with what was left',
  async (format) => {
    const { definition } = sample(1);
    const { snapshot } = sample(format);
    const { executor, log } = await rig();
    const { status } = await (await executor.restore(definition, snapshot)).result;
    const secondSteps = ['sequence 2', 'fallback 2', 'parallel 2', 'else', 'case 2', 'catch', 'cleanup', 'pipeline'];
    expect(status).toBe('SUCCEEDED');
    expect(log).toEqual([
      ...['0 interrupted', '0 drive start', '10 task', '40 memory 2'],
      ...[...secondSteps, 'second aid', 'repeat', 'b'].map((message) => `50 ${message}`),
      ...['70 timeout', '80 delay', '90 lock 1', '90 lock 2', '100 subtree!', '110 task', '150 repeat', '150 c'],
      '200 drive done',
    ]);
  },
);
