import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { joint, PORTER, porterArm, urdf } from './robots.js';

const arm = [PORTER, '--base', 'base_link', '--tip', 'tool'];

test('ik finds joints whose fk is the pose', async () => {
  const ik = await missiontree(['ik', ...arm, '--pose=-0.4,0.2,0.6,0,1,0,0', '--json']);
  const { joints, ...rest } = JSON.parse(ik.stdout);
  expect([ik.code, rest]).toMatchObject([0, { converged: true, jointNames: porterArm.joints.map(({ name }) => name) }]);
  const { position, orientation } = JSON.parse(
    (await missiontree(['fk', ...arm, `--joints=${joints}`, '--json'])).stdout,
  );
  expect([...position, ...orientation.map(Math.abs)]).toEqual(
    [-0.4, 0.2, 0.6, 0, 1, 0, 0].map((value) => expect.closeTo(value, 4)),
  );
});

test('a pose out of reach exits 1, with the distance left and no joints', async () => {
  const { code, stdout } = await missiontree(['ik', ...arm, '--pose=0,0,2.59', '--json']);
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    { joints: null, converged: false, positionError: expect.closeTo(1, 4) },
  ]);
});

test('a wrong count of joints exits 2, and names them', async () => {
  const { code, stderr } = await missiontree(['fk', ...arm, '--joints=0,0']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/6 joint values are needed, not 2. .*shoulder_pan/)]);
});

test("a mimic joint's value may be given, if it is the right one", async () => {
  const text = urdf(
    joint('a', 'prismatic', 'base', 'A'),
    joint('b', 'prismatic', 'A', 'B', { more: '<mimic joint="a" multiplier="2"/>' }),
  );
  const cwd = folderWith({ 'r.urdf': text });
  const [right, wrong] = await Promise.all(
    ['1,2', '1,1'].map((values) => missiontree(['fk', 'r.urdf', '--tip=B', `--joints=${values}`], { cwd })),
  );
  expect(right.stdout).toBe('position     0,0,3\norientation  0,0,0,1\n');
  expect([wrong.code, wrong.stderr]).toEqual([2, expect.stringContaining('"b" mimics "a", so it is at 2, not 1')]);
});
