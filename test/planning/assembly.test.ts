import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createExecutor, VirtualClock } from 'missiontree';
import { expect, test } from 'vitest';
import { wire } from '../../src/host/assembly/assemble.js';
import { completeFor } from '../../src/host/assembly/complete-settings.js';
import { readMission } from '../../src/platform/read-mission.js';

test('three robots fetch side by side, go round the shut door and assemble the cart', async () => {
  const definition = await readMission('trees/assembly.xml');
  const wiring = await wire(completeFor({}, definition));
  const mission = (await createExecutor({ ...wiring, clock: new VirtualClock() })).start(definition);
  const [warnings, driving] = [[], new Set()];
  let mostDriving = 0;
  mission.on('log', ({ message }) => warnings.push(message));
  mission.on('action', ({ node, phase }) => {
    if (!node.path.startsWith('(drive')) return;
    if (phase === 'begin') driving.add(node);
    else driving.delete(node);
    mostDriving = Math.max(mostDriving, driving.size);
  });
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(warnings).toEqual([expect.stringMatching(/^Planning again: .* \(open east_door\) is false/)]);
  expect(mostDriving).toBe(3);
  expect(wiring.plugins.find(({ name }) => name === 'planning').holds('(assembled cart) (not (open east_door))')).toBe(
    true,
  );
});

test('the example fetches a cup', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', 'examples/planning.ts']);
  expect(stdout).toBe('driving to kitchen\ngrasping cup\ndriving to office\nSUCCEEDED true\n');
});
