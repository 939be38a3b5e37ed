// On the real py_trees. It is left out where the interpreter has none.
import { spawnSync } from 'node:child_process';
import { loadLeaves } from 'missiontree/leaves';
import { describe, expect, test, vi } from 'vitest';
import { rigFor, SOON } from './rig.js';

const hasPyTrees = spawnSync(process.env.MISSIONTREE_PYTHON || 'python3', ['-c', 'import py_trees']).status === 0;
const rig = hasPyTrees && (await rigFor(await loadLeaves('test/leaves/fixtures/behaviours.py')));

describe.runIf(hasPyTrees)('a py_trees behaviour', () => {
  test('has its parameters and keys as ports, and keeps its keys from another one', async () => {
    const { run } = await rig();
    const both =
      '<Parallel><Count step="2" limit="5" count="{a}"/><Count step="10" limit="25" count="{b}"/></Parallel>';
    expect((await run(both)).blackboard).toEqual({ a: 6, b: 30 });
  });

  test('is set up once, and stopped by a halt', async () => {
    const { start, log } = await rig();
    const mission = start('<Repeat num_cycles="2"><Count name="c" limit="{n}" _post="n = 1e9"/></Repeat>', { n: 1 });
    await vi.waitFor(() => expect(mission.blackboard.get('n')).toBe(1e9), SOON);
    await vi.waitFor(() => expect(mission.root.children[0].status).toBe('RUNNING'), SOON);
    await mission.cancel();
    expect(log).toEqual(['c setup 5', 'c SUCCESS', 'c INVALID']);
  });

  test('remembers from one run to the next, and may be a subtree', async () => {
    const { run } = await rig();
    const retries = '<RetryUntilSuccessful num_attempts="3"><SuccessEveryN n="3"/></RetryUntilSuccessful>';
    expect((await run(`<Sequence>${retries}<WaitAndFail name="last"/></Sequence>`)).failure.node).toBe('last');
  });
});
