import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createExecutor, VirtualClock } from 'missiontree';
import { readJointLimits } from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { readArms } from '../../src/host/files/read-arms.js';
import { armsPlugin } from '../../src/host/plugins/arms.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { joint, PORTER, porterArm, urdf } from './robots.js';

const PORTER_ARM = `urdf: ${resolve(PORTER)}\narms:\n  arm:\n    tip: tool\n`;
const bases = new Map([['r1', { pose: () => planarPose(10, 0, Math.PI / 2) }]]);

async function run(yaml, root = '<AlwaysSuccess/>', files = {}) {
  const folder = folderWith({ 'm.arms.yaml': yaml, ...files });
  const plugin = await armsPlugin(await readArms(resolve(folder, 'm.arms.yaml')), { bases });
  const executor = await createExecutor({ clock: new VirtualClock(), plugins: [plugin] });
  return executor.start(missionOf(root)).result;
}

test('the pick-and-place leaves the can standing on the desk', async () => {
  const { code, stdout } = await missiontree(['run', 'trees/pick-and-place.xml', '--virtual', '--json']);
  const { status, blackboard } = JSON.parse(stdout);
  expect([code, status]).toEqual([0, 'SUCCEEDED']);
  expect(blackboard.can.position).toEqual({
    x: expect.closeTo(-0.1, 3),
    y: expect.closeTo(2.45, 3),
    z: expect.closeTo(0.55, 3),
  });
});

test('a file of version 1 with every key is read', async () => {
  const yaml = `
    version: 1
    urdf: rail.urdf
    packages: {parts: .}
    attach: [{urdf: rail.urdf, link: slider, pose: [1, 0, 0], prefix: second_}]
    limits: {second_lift: {upper: 0.5, velocity: 0.1, acceleration: 10}}
    shapes: {slider: [{shape: sphere, size: 0.1}], second_slider: [{shape: capsule, size: [0.1, 0.2], pose: "0;0;0"}]}
    allowed_collisions: [[second_slider, curtain]]
    clearance: 0.01
    rides: r1
    mount: [0, 0, 1]
    start: {lift: 1}
    arms:
      rail: {base: base, tip: second_slider, tool: [0, 0, 0.25], postures: {top: {second_lift: 0.5}}, ros: {joint_states: states}}
    obstacles:
      curtain: {shape: sphere, size: 0.1, pose: [10, 1, 2.4]}
      beam: {shape: box, size: [1, 1, 0.1], pose: [10, 1, 3, 0, 0, 0]}`;
  const files = { 'rail.urdf': urdf(joint('lift', 'prismatic', 'base', 'slider')) };
  const root =
    '<Sequence><MoveJoints posture="top"/><ComputeFK frame="map" pose="{p}"/><MoveJoints joints="lift=1.245"/></Sequence>';
  const { blackboard, elapsedMs, failure } = await run(yaml, root, files);
  expect(blackboard.p.position).toEqual({ x: expect.closeTo(10), y: expect.closeTo(1), z: expect.closeTo(2.75) });
  expect([elapsedMs, failure.details.between]).toEqual([expect.closeTo(5010, 0), ['second_slider', 'beam']]);
});

test.each([
  [`version: 2\n${PORTER_ARM}`, /:1:10 error newer-format/],
  [`${PORTER_ARM}    postuers: {}`, /:5:5 .*Did you mean "postures"/],
  [PORTER_ARM.replace('tip: tool', 'tip: tol'), /m.arms.yaml:4:5 error unknown-link: .*Did you mean "tool"/],
  [`${PORTER_ARM}    postures: {up: [0, 0]}`, /m.arms.yaml:4:5 error joint-count/],
  [`${PORTER_ARM}start: {elbow: 7}`, /m.arms.yaml:5:8 error joint-limit/],
  [`${PORTER_ARM}rides: r2`, /:5:8 error unknown-robot/],
  [`${PORTER_ARM}obstacles: {a: {shape: box, size: [1, 2]}}`, /:5:\d+ .*size of a box is \[x, y, z\]/],
  [`${PORTER_ARM}mount: [1, 2]`, /:5:8 .*is not a pose/],
  ['arms: {arm: {tip: tool}}', /no-urdf/],
  ['urdf: gone.urdf\narms: {arm: {tip: tool}}', /gone.urdf error file-not-found/],
])('mistake %# in an arms file is named, with its place', async (yaml, message) => {
  await expect(run(yaml)).rejects.toThrow(message);
});

describe('the files of a MoveIt package', () => {
  const joints = porterArm.joints.map(({ name }) => `<joint name="${name}"/>`).join('');
  const files = {
    'porter.srdf.xacro': `<robot name="porter"><xacro:arg name="lift" default="0"/>
      <group name="by_chain"><chain base_link="base_link" tip_link="tool"/></group>
      <group name="by_joints"><joint name="virtual"/>${joints}</group>
      <group name="hand"><joint name="finger"/></group>
      <group name="both"><group name="by_chain"/><group name="hand"/></group>
      <group_state group="by_chain" name="up"><joint name="elbow" value="0"/></group_state>
      <group_state group="by_chain" name="ready"><joint name="elbow" value="$(arg lift)"/></group_state>
      <group_state group="hand" name="Open"><joint name="finger" value="0.03"/></group_state>
      <end_effector name="hand" group="hand" parent_link="tool"/>
      <disable_collisions link1="upper_arm" link2="tool" reason="Never"/>
    </robot>`,
    'limits.yaml': `default_velocity_scaling_factor: 0.5
joint_limits:
  elbow: {has_velocity_limits: true, max_velocity: !radians 1 / 5, has_acceleration_limits: true, max_acceleration: 1000}
  shoulder_pan: {has_acceleration_limits: false, max_acceleration: 0}
  not_fitted: {max_velocity: 1}`,
  };
  const THREE_LINES = `urdf: ${resolve(PORTER)}\nsrdf: porter.srdf.xacro\njoint_limits: limits.yaml\n`;

  test('give the arms, their postures, their hands and the pairs that may touch', async () => {
    const { arms } = await readArms(resolve(folderWith({ ...files, 'a.yaml': THREE_LINES }), 'a.yaml'));
    expect(Object.keys(arms)).toEqual(['by_chain', 'by_joints']);
    expect(arms.by_chain).toMatchObject({
      tip: 'tool',
      postures: { up: { elbow: 0 } },
      gripper: { joint: 'finger', open: 0.03 },
      allowedCollisions: [['upper_arm', 'tool']],
    });
    expect(arms.by_joints.base).toBe('arm_base');
  });

  test('start the arm in its state "ready", and move it at their pace unless a node gives its own', async () => {
    const yaml = `${THREE_LINES}args: {lift: 1}\narms: {arm: {group: by_chain}}`;
    expect((await run(yaml, '<MoveJoints posture="up"/>', files)).elapsedMs).toBeCloseTo(10_000, -1);
    expect((await run(yaml, '<MoveJoints posture="up" velocity_scale="1"/>', files)).elapsedMs).toBeCloseTo(5000, -1);
  });

  test('of the manual’s example run its mission', async () => {
    const page = readFileSync('docs/how-to/use-a-vendors-arm.md', 'utf8');
    const saved = [...page.matchAll(/^```\w+ (ready\S+)\n(.*?)^```/gms)].map(([, name, text]) => [name, text]);
    const cwd = folderWith(Object.fromEntries(saved));
    cpSync('examples/vendor-arm', join(cwd, 'src'), { recursive: true });
    const { code, stdout, stderr } = await missiontree(['run', 'ready.xml', '--virtual'], { cwd });
    expect([code, stdout, stderr.includes('warning')]).toEqual([0, expect.stringContaining('SUCCEEDED'), false]);
  });

  test.each([
    [`${THREE_LINES}arms: {by_chian: {}}`, {}, /:4:\d+ .*Did you mean "by_chain"/],
    [
      THREE_LINES,
      { 'limits.yaml': 'joint_limits: {joint_1: {max_velocity: 1}}' },
      /:3:\d+ .*no moving joint "joint_1"/,
    ],
    [
      THREE_LINES,
      { 'limits.yaml': 'joint_limits: {elbow: {max_velocity: fast}}' },
      /limits.yaml:1:\d+ error bad-number/,
    ],
    [
      THREE_LINES,
      { 'porter.srdf.xacro': files['porter.srdf.xacro'].replace('tip_link="tool', 'tip_link="tool0') },
      /xacro:2:\d+ .*no link "tool0"/,
    ],
  ])('mistake %# is named, with its place', async (yaml, changed, message) => {
    await expect(run(yaml, undefined, { ...files, ...changed })).rejects.toThrow(message);
  });
});

test('without an arms file the sample robot is simulated, and says so', async () => {
  const cwd = folderWith({ 'm.xml': missionOf('<MoveRelative translation="0;0.1;0"/>') });
  const { code, stderr } = await missiontree(['run', 'm.xml', '--virtual'], { cwd });
  expect([code, stderr]).toEqual([0, expect.stringContaining('this sample robot is simulated')]);
});

test('examples/kinematics.ts', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/kinematics.ts'], { encoding: 'utf8' });
  expect(output).toMatch(/converged: true\nAround the post in [\d.]+ s\nSUCCEEDED, holding the cube/);
});

test("MoveIt's limits may be in quotes, and a misspelt one is refused", async () => {
  const read = (text: string) => readJointLimits(join(folderWith({ 'limits.yaml': text }), 'limits.yaml'));
  const { limits } = await read('joint_limits: {elbow: {max_velocity: "0.5", max_deceleration: -1, has_jerk: true}}');
  expect(limits).toEqual({ elbow: { velocity: 0.5 } });
  await expect(read('joint_limits:\n  elbow: {max_velocty: 0.1}')).rejects.toThrow(/:2:11 .*mean "max_velocity"/);
  await expect(read('default_velocity_scaling_facter: 0.1\njoint_limits: {}')).rejects.toThrow(/:1:1 .*unknown-key/);
});
