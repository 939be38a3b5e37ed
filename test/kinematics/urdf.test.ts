import { join } from 'node:path';
import {
  attachRobot,
  Chain,
  CollisionChecker,
  parseUrdf,
  readUrdf,
  withJointLimits,
  withShapes,
} from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { at, joint, planar, refusal, urdf } from './robots.js';

const hinge = joint('j', 'revolute', 'base', 'arm');
const bare = (name, parent, child) =>
  `<joint name="${name}" type="fixed"><parent link="${parent}"/><child link="${child}"/></joint>`;

describe('reading', () => {
  test('takes the defaults of URDF, and passes over what is not kinematics', () => {
    const { joints, root } = parseUrdf(`\uFEFF<robot name="r" xmlns:xacro="http://wiki.ros.org/xacro">\r
      <!-- \${not} an expression -->
      <joint name="j" type="continuous"><parent link="a"/><child link="b"/><limit velocity="0" lower="1" upper="2"/></joint>
      <transmission><joint name="j"/></transmission><gazebo><plugin file="$(find x)/y"/></gazebo>
      <link name="b"/><link name="a"/></robot>`);
    expect(root).toBe('a');
    expect(joints).toMatchObject([{ axis: { x: 1, y: 0, z: 0 }, lower: -Infinity, upper: Infinity, velocity: 1 }]);
  });

  test('holds a floating joint, and says so', () => {
    const robot = parseUrdf(urdf(joint('free', 'floating', 'base', 'body')));
    expect(robot.joints[0].type).toBe('fixed');
    expect(robot.warnings).toMatchObject([{ code: 'joint-held', line: 4 }]);
  });

  test('warns of a misspelt name, which would leave a default in its place', () => {
    const { warnings } = parseUrdf(`<robot name="r"><link name="a"><colision/></link><link name="b"/>
      <joint name="j" type="revolute"><parent link="a"/><child link="b"/><orgin xyz="1 0 0"/><axis xzy="0 0 1"/>
        <limit uper="1" effort="1" drake:acceleration="2"/><dynamics/></joint></robot>`);
    expect(warnings.map(({ line, message }) => `${line} ${message}`)).toEqual([
      '1 <colision> is ignored. Did you mean <collision>?',
      '2 <orgin> is ignored. Did you mean <origin>?',
      '2 "xzy" of <axis> is ignored. Did you mean "xyz"?',
      '3 "uper" of <limit> is ignored. Did you mean "upper"?',
    ]);
    expect(parseUrdf(urdf('<lnik/>'.repeat(1000))).warnings).toHaveLength(50);
  });

  test.each([
    [urdf(joint('j', 'fixed', 'base', 'a', { xyz: ' ' })), /"xyz" of <origin> is empty/],
    ['<sdf/>', /not-urdf: .*This is SDF/],
    ['<robot/>', /no-links/],
    [urdf(joint('j', 'fixed', 'bsae', 'a')), /:4:5 error unknown-link: .*"bsae". Did you mean "base"/],
    [urdf(hinge, bare('back', 'arm', 'base')), /cycle: The links form a cycle: \w+ -> \w+ -> \w+\. .*remove one joint/],
    [urdf(bare('self', 'base', 'base')), /cycle: base -> base/],
    [urdf(hinge, bare('again', 'base', 'arm')), /cycle: The link "arm" is the child of both "j" and "again"/],
    [urdf('<link name="loose"/>'), /several-roots: .*"base" and "loose"/],
    [urdf('<link name="base"/>'), /duplicate-link/],
    [urdf(joint('j', 'revolut', 'base', 'a')), /Did you mean "revolute"/],
    [urdf(joint('j', 'revolute', 'base', 'a', { xyz: '0,5 0 0' })), /bad-number: xyz="0,5 0 0"/],
    [urdf(joint('j', 'revolute', 'base', 'a', { rpy: '0 0' })), /bad-number: rpy/],
    [urdf(hinge.replace(/<parent.*?>/, '')), /missing-element/],
    [urdf('<link name="a"/>'.repeat(10_002)), /too-large/],
  ])('refuses fault %#', (text, message) => {
    expect(refusal(() => parseUrdf(text))).toMatch(message);
  });

  test.each([
    [{ axis: '0 0 0' }, /bad-axis/],
    [{ range: [1, -1] }, /bad-limit: .*Swap them/],
    [{ range: ['low', 1] }, /bad-number/],
    [{ more: '<safety_controller soft_lower_limit="4" soft_upper_limit="5"/>' }, /bad-limit: The soft limits/],
    [{ more: '<mimic joint="k"/>' }, /bad-mimic: .*unknown/],
    [{ more: '<mimic joint="weld"/>' }, /bad-mimic: .*fixed/],
    [{ more: '<mimic joint="side"/>' }, /bad-mimic: .*cycle/],
  ])('a joint with defect %# stops only the chains that need it', (options, message) => {
    const follower = joint('follower', 'revolute', 'base', 'vane', { more: '<mimic joint="side"/>' });
    const weld = joint('weld', 'fixed', 'arm', 'hook', { xyz: '1 0 0' });
    const robot = parseUrdf(urdf(hinge, weld, joint('side', 'revolute', 'base', 'flap', options), follower));
    expect(new Chain(robot, { tip: 'hook' }).forward([0])).toEqual(at(1, 0, 0));
    expect(`${robot.warnings[0].code}: ${robot.warnings[0].message}`).toMatch(message);
    expect(refusal(() => new Chain(robot, { tip: 'flap' }))).toMatch(message);
    expect(refusal(() => new Chain(robot, { tip: 'vane' }))).toMatch(message);
  });

  test('a joint needs limits', () => {
    const robot = parseUrdf(urdf(hinge.replace(/<limit.*?>/, '')));
    expect(refusal(() => new Chain(robot, { tip: 'arm' }))).toMatch(/missing-limit: .*make it continuous/);
  });

  const withSolid = (solid) =>
    parseUrdf(urdf(hinge).replace('"arm"/>', `"arm"><collision><geometry>${solid}</geometry></collision></link>`));

  test.each(['<cone/>', '<box size="1 1"/>', '<mesh filename=""/>'])('%s stops only a collision check', (solid) => {
    const robot = withSolid(solid);
    const chain = new Chain(robot, { tip: 'arm' });
    expect(robot.warnings).toHaveLength(1);
    expect(refusal(() => new CollisionChecker(chain))).toContain(robot.warnings[0].message);
    const mended = withShapes(robot, { arm: [{ type: 'sphere', radius: 1 }] });
    expect(new CollisionChecker(new Chain(mended, { tip: 'arm' })).warnings).toEqual([]);
  });

  test("a box holds Drake's ellipsoid", () => {
    const { links } = withSolid('<drake:ellipsoid a="0.1" b="0.2" c="0.3"/>');
    expect(links[1].shapes).toMatchObject([{ type: 'box', size: { x: 0.2, y: 0.4, z: 0.6 } }]);
  });

  test.each([
    ['revolute', 'soft_lower_limit="-1.2" soft_upper_limit="5"', [-1.2, 3]],
    ['prismatic', 'soft_upper_limit="0.5"', [-3, 0.5]],
    ['revolute', 'k_velocity="2"', [-3, 3]],
    ['continuous', 'soft_lower_limit="-1" soft_upper_limit="1"', [-Infinity, Infinity]],
  ])('a %s joint with %s has the range %j', (type, soft, range) => {
    const [{ lower, upper }] = parseUrdf(
      urdf(joint('j', type, 'base', 'a', { more: `<safety_controller ${soft}/>` })),
    ).joints;
    expect([lower, upper]).toEqual(range);
  });

  test('reads a chain of thousands of joints', () => {
    const joints = Array.from(
      { length: 3000 },
      (_, i) => `<link name="l${i}"/>${bare(`j${i}`, i ? `l${i - 1}` : 'base', `l${i}`)}`,
    );
    expect(new Chain(parseUrdf(urdf(...joints.reverse())), { tip: 'l2999' }).forward([])).toEqual(at(0, 0, 0));
  });
});

describe('composing', () => {
  test('attaches one robot to a link of another', () => {
    const both = attachRobot(planar.robot, planar.robot, { link: 'tip', pose: at(0, 0, 0.5), prefix: 'second_' });
    const chain = new Chain(both, { tip: 'second_tip' });
    expect(chain.joints.map(({ name }) => name)).toEqual(['a', 'b', 'second_a', 'second_b']);
    expect(chain.forward([0, 0, 0, 0])).toEqual(at(4, 0, 0.5));
    expect(refusal(() => attachRobot(both, planar.robot, { link: 'tip' }))).toMatch(/Give the attached one a prefix/);
  });

  test('changes limits', () => {
    expect(withJointLimits(planar.robot, { a: { upper: 1 } }).joints[0]).toMatchObject({ lower: -3, upper: 1 });
    expect(refusal(() => withJointLimits(planar.robot, { a: { velocity: 0 } }))).toMatch(/bad-limit/);
  });
});

describe('meshes', () => {
  /** A tube of radius 20 that runs 400 along x and then 300 along y, in millimetres. */
  const triangles = [];
  const ring = (along, i) => {
    const [u, z] = [20 * Math.cos((i * Math.PI) / 6), 20 * Math.sin((i * Math.PI) / 6)];
    return along <= 400 ? [along, u, z] : [400 + u, along - 400, z];
  };
  for (let along = 0; along < 700; along += 20) {
    for (let i = 0; i < 12; i++) triangles.push([ring(along, i), ring(along, i + 1), ring(along + 20, i)]);
  }
  const facets = triangles.map((corners) => corners.map((corner) => ` vertex ${corner.join(' ')}`).join('\r\n'));
  const ascii = `solid tube\r\n${facets.map((text) => `facet normal 0 0 0\r\nouter loop\r\n${text}\r\nendloop\r\nendfacet\r\n`).join('')}endsolid`;
  const binary = Buffer.alloc(84 + 50 * triangles.length);
  binary.write('solid, but binary');
  binary.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, t) => {
    for (const [i, value] of corners.flat().entries()) binary.writeFloatLE(value, 96 + 50 * t + 4 * i);
  });

  const corners = triangles.flat();
  const obj = [
    ...corners.map((corner) => `v ${corner.join(' ')}`),
    ...triangles.map((_, t) => `f ${3 * t + 1} ${3 * t + 2} ${3 * t + 3}`),
  ].join('\n');
  /** In half units, with z up, and in a node that is shifted. */
  const numbers = corners.flatMap(([x, y, z]) => [2 * x - 100, 2 * y, 2 * z]);
  const dae = `<?xml version="1.0"?><COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
    <asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>
    <library_geometries><geometry id="g"><mesh>
      <source id="s"><float_array id="f" count="${numbers.length}">${numbers.join(' ')}</float_array><technique_common>
        <accessor source="#f" count="${corners.length}" stride="3"><param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor>
      </technique_common></source>
      <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
      <triangles count="${triangles.length}"><input semantic="VERTEX" source="#v" offset="0"/><p>${[...corners.keys()].join(' ')}</p></triangles>
    </mesh></geometry></library_geometries>
    <library_visual_scenes><visual_scene id="scene"><node><translate>100 0 0</translate><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
    <scene><instance_visual_scene url="#scene"/></scene></COLLADA>`;

  const load = (filename, files, options?) => {
    const mesh = `<collision><origin xyz="0 0 1"/><geometry><mesh filename="${filename}" scale=".001 .001 .001"/></geometry></collision>`;
    const text = urdf(hinge).replace('<link name="arm"/>', `<link name="arm">${mesh}</link>`);
    const folder = folderWith({ 'my_robot/urdf/r.urdf': text, ...files });
    return readUrdf(join(folder, 'my_robot/urdf/r.urdf'), options?.(folder));
  };

  test.each([
    ['package://my_robot/meshes/a.STL', { 'my_robot/meshes/a.STL': binary }, undefined],
    ['../a.obj', { 'my_robot/a.obj': obj }, undefined],
    [
      'package://tubes/a.dae',
      { 'my_robot/package.xml': '<package><name>tubes</name></package>', 'my_robot/a.dae': dae },
      undefined,
    ],
    ['../a.stl', { 'my_robot/a.stl': ascii }, undefined],
    ['package://other/a.stl', { 'x/a.stl': binary }, (folder) => ({ packages: { other: join(folder, 'x') } })],
  ])('capsules hold all of %s, and little else', async (filename, files, options) => {
    const chain = new Chain(await load(filename, files, options), { tip: 'arm' });
    const touches = ([x, y, z]) => {
      const probe = { name: 'probe', type: 'sphere', radius: 0, pose: at(x / 1000, y / 1000, 1 + z / 1000) } as const;
      return new CollisionChecker(chain, { obstacles: [probe], clearance: 1e-5 }).contact([0]) !== undefined;
    };
    const centreOf = ([a, b, c]) => a.map((value, i) => (value + b[i] + c[i]) / 3);
    expect(
      triangles
        .filter((_, i) => i % 5 === 0)
        .flatMap((corners) => [corners[0], centreOf(corners)])
        .every(touches),
    ).toBe(true);
    expect(
      [
        [250, 100, 0],
        [100, 0, 25],
        [400, 360, 0],
      ].some(touches),
    ).toBe(false);
    expect(new CollisionChecker(chain).warnings).toEqual([]);
  });

  test.each([
    ['a.stl', { 'my_robot/urdf/a.stl': binary.subarray(0, 500) }, ['bad-mesh']],
    ['a.stl', { 'my_robot/urdf/a.stl': ascii.slice(0, 2000) }, ['bad-mesh']],
    ['package://gone/a.stl', {}, ['mesh-not-found']],
    ['a.dae', { 'my_robot/urdf/a.dae': dae.slice(0, 600) }, ['bad-mesh']],
    ['a.obj', { 'my_robot/urdf/a.obj': 'v 0 0 0' }, ['bad-mesh']],
    ['a.glb', { 'my_robot/urdf/a.glb': '' }, ['bad-mesh']],
  ])('a link whose mesh cannot be used is named (%#)', async (filename, files, codes) => {
    const robot = await load(filename, files);
    expect(robot.warnings.map(({ code }) => code)).toEqual(codes);
    expect(() => new CollisionChecker(new Chain(robot, { tip: 'arm' }))).toThrow(`${filename} of "arm" cannot be used`);
    expect(withShapes(robot, { arm: [] }).warnings).toEqual([]);
  });
});
