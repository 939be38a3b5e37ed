import { VirtualClock } from 'missiontree';
import { simulatedArm } from 'missiontree/kinematics';
import { expect, test } from 'vitest';
import { armContract, OBJECT_AT, START } from './arm-contract.js';
import { at, porter, refusal } from './robots.js';

armContract('the simulator', async () => {
  const clock = new VirtualClock();
  const arm = simulatedArm({ robot: porter, start: START });
  const ball = { name: 'ball', type: 'sphere', radius: OBJECT_AT, pose: { ...at(0, 0, 0), frame: 'tool' } } as const;
  await arm.connect({ clock, obstacles: () => [ball] });
  return { arm, clock };
});

test('a mimic follows its leader, and a start must fit the robot', () => {
  expect(simulatedArm({ robot: porter, start: START }).positions().other_finger).toBe(0.045);
  expect(refusal(() => simulatedArm({ robot: porter, start: { elbo: 1 } }))).toMatch(/Did you mean "elbow"/);
  expect(refusal(() => simulatedArm({ robot: porter, start: { elbow: 3 } }))).toMatch(/"elbow" cannot go to 3/);
});
