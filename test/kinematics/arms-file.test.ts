import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { createExecutor, VirtualClock } from 'missiontree';
import { expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { armsPlugin, readArms } from '../../src/host/plugins/arms.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { joint, PORTER, urdf } from './robots.js';

const PORTER_ARM = `urdf: ${resolve(PORTER)}\narms:\n  arm:\n    tip: tool\n`;
const baseOf = (name) => (name === 'r1' ? { pose: () => planarPose(10, 0, Math.PI / 2) } : undefined);

async function run(yaml, root = '<AlwaysSuccess/>', files = {}) {
  const folder = folderWith({ 'm.arms.yaml': yaml, ...files });
  const plugin = await armsPlugin(await readArms(resolve(folder, 'm.arms.yaml')), { baseOf });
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

test('without an arms file the sample robot is simulated, and says so', async () => {
  const cwd = folderWith({ 'm.xml': missionOf('<MoveRelative translation="0;0.1;0"/>') });
  const { code, stderr } = await missiontree(['run', 'm.xml', '--virtual'], { cwd });
  expect([code, stderr]).toEqual([0, expect.stringContaining('this sample robot is simulated')]);
});

test('examples/kinematics.ts', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/kinematics.ts'], { encoding: 'utf8' });
  expect(output).toMatch(/converged: true\nAround the post in [\d.]+ s\nSUCCEEDED, holding the cube/);
});
