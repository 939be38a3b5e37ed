import { Chain, CollisionChecker, withShapes } from 'missiontree/kinematics';
import { expect, test } from 'vitest';
import { normalizeQuaternion, quaternionFromRpy } from '../../src/geometry/quaternion.js';
import { composePoses, invertPose } from '../../src/geometry/transform.js';
import { distanceBetween } from '../../src/geometry/vector.js';
import { distanceBetweenSolids } from '../../src/kinematics/collision/distance.js';
import { Solid } from '../../src/kinematics/collision/solid.js';
import { fromPose } from '../../src/kinematics/transform.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { drawConfigurations } from '../bench/arm/targets.js';
import { at, planar, porterArm, READY, refusal } from './robots.js';

const ball = (x, y, z, radius = 0.05) => ({ name: 'ball', type: 'sphere', radius, pose: at(x, y, z) }) as const;

function solidOf(shape) {
  const solid = new Solid(shape);
  fromPose(shape.pose, solid.frame);
  return solid;
}

/** The point of a shape that is nearest to another point. */
function project(shape, point) {
  const { x, y, z } = composePoses(invertPose(shape.pose), at(point.x, point.y, point.z)).position;
  const within = (value, size) => Math.max(-size / 2, Math.min(size / 2, value));
  const core = within(z, shape.length ?? 0);
  const scale = Math.min(1, shape.radius / Math.hypot(x, y, shape.type === 'cylinder' ? 0 : z - core));
  const local =
    shape.type === 'box'
      ? at(within(x, shape.size.x), within(y, shape.size.y), within(z, shape.size.z))
      : at(x * scale, y * scale, shape.type === 'cylinder' ? core : core + (z - core) * scale);
  return composePoses(shape.pose, local).position;
}

test('distances between all kinds of shapes agree with alternating projections', () => {
  const random = seededRandom(5);
  const draw = (aligned) => {
    const turns = () => (Math.floor(random() * 4) * Math.PI) / 2;
    const orientation = aligned
      ? quaternionFromRpy(turns(), turns(), 0)
      : normalizeQuaternion({ x: random() - 0.5, y: random() - 0.5, z: random() - 0.5, w: random() - 0.5 });
    const kinds = [
      { type: 'box', size: { x: random(), y: random(), z: random() } },
      { type: 'sphere', radius: random() / 3 },
      { type: 'cylinder', radius: random() / 3, length: random() },
      { type: 'capsule', radius: random() / 5, length: random() },
    ];
    return { ...kinds[Math.floor(random() * 4)], pose: at(random(), random(), aligned ? 0 : random(), orientation) };
  };
  let touching = 0;
  for (let i = 0; i < 400; i++) {
    const [a, b] = [draw(i % 3 === 0), draw(i % 3 === 0)];
    let onA = a.pose.position;
    for (let round = 0; round < 400; round++) onA = project(a, project(b, onA));
    const expected = distanceBetween(onA, project(b, onA));
    const found = Math.max(0, distanceBetweenSolids(solidOf(a), solidOf(b)));
    expect(found).toBeLessThanOrEqual(expected + 1e-9);
    expect(found).toBeGreaterThan(0.97 * expected - 2e-3);
    if (found === 0) touching++;
  }
  expect(touching).toBeGreaterThan(50);
});

test('a link that hits the robot is named, and neighbours are not', () => {
  const checker = new CollisionChecker(porterArm);
  expect(checker.contact(READY)).toBeUndefined();
  expect(checker.contact([0, 1.9, 2.3, 0, 0, 0])?.between).toContain('base_link');
  expect(checker.warnings).toEqual([]);
});

test('an obstacle is hit unless that is allowed', () => {
  const { x, y, z } = porterArm.forward(READY).position;
  const obstacles = [ball(x, y, z + 0.08, 0.005)];
  expect(new CollisionChecker(porterArm, { obstacles }).contact(READY)?.between).toEqual(['hand', 'ball']);
  expect(
    new CollisionChecker(porterArm, { obstacles, allowedCollisions: [['ball', 'hand']] }).contact(READY),
  ).toBeUndefined();
});

test('joints outside the chain are where the scene says', () => {
  const { x, y, z } = porterArm.forward(READY).position;
  const contactWith = (finger) =>
    new CollisionChecker(porterArm, { obstacles: [ball(x, y, z, 0.02)], positions: { finger } }).contact(READY);
  expect(contactWith(0.045)).toBeUndefined();
  expect(contactWith(0.01)?.between[0]).toMatch(/finger/);
});

test('an obstacle in the frame of a link moves with it', () => {
  const pole = {
    name: 'pole',
    type: 'cylinder',
    radius: 0.01,
    length: 1,
    pose: { ...at(0, 0, 0.5), frame: 'tool' },
  } as const;
  const { x, y, z } = porterArm.forward(READY).position;
  const checker = new CollisionChecker(porterArm, { obstacles: [pole, ball(x, y, z - 0.5)] });
  expect(checker.contact(READY)?.between.toSorted()).toEqual(['ball', 'pole']);
  expect(checker.contact(READY.with(0, 1))).toBeUndefined();
});

test('a fast move cannot pass through a thin wire', () => {
  const needle = new Chain(withShapes(planar.robot, { tip: [{ type: 'sphere', radius: 0.0005 }] }), { tip: 'tip' });
  const wire = { name: 'wire', type: 'cylinder', radius: 0.0005, length: 1, pose: at(2, 0, 0) } as const;
  const checker = new CollisionChecker(needle, { obstacles: [wire] });
  expect(checker.contactAlong([-2.9, 0], [2.1, 0])?.fraction).toBeCloseTo(0.58, 2);
  const inSmallSteps = Array.from({ length: 500 }, (_, i) => [-2.9 + i * 0.0101, 0]);
  expect(checker.contactOn(inSmallSteps)?.between).toEqual(['tip', 'wire']);
  expect(checker.contactAlong([-2.9, 0.3], [2.1, 0.3])).toBeUndefined();
  expect(checker.warnings[0].message).toMatch(/not checked: upper, lower\./);
});

test('a move that is called free is free wherever it is sampled', () => {
  const obstacles = [
    ball(0.4, 0.2, 0.9, 0.1),
    { name: 'shelf', type: 'box', size: { x: 0.4, y: 1, z: 0.01 }, pose: at(-0.5, 0, 0.9) },
  ];
  const [checker, exact] = [0.001, 0.0004].map(
    (clearance) => new CollisionChecker(porterArm, { obstacles, clearance }),
  );
  const postures = drawConfigurations(porterArm, 80);
  const verdicts = postures.slice(1).map((to, i) => {
    const along = (share) => postures[i].map((value, j) => value + share * (to[j] - value));
    const contact = checker.contactAlong(postures[i], to);
    const end = contact?.fraction ?? 1;
    if (end > 0)
      expect(Array.from({ length: 200 }, (_, k) => exact.contact(along((end * k) / 200))).filter(Boolean)).toEqual([]);
    if (contact) expect(checker.contact(along(end))).toBeDefined();
    return !contact;
  });
  expect(new Set(verdicts).size).toBe(2);
});

test('an arm that stands nearer than the clearance can move away', () => {
  const needle = new Chain(withShapes(planar.robot, { tip: [{ type: 'sphere', radius: 0.1 }] }), { tip: 'tip' });
  const checker = new CollisionChecker(needle, { obstacles: [ball(2, 0.2003, 0, 0.1)], positions: { a: 0, b: 0 } });
  expect(checker.contactAlong([0, 0], [-1, 0])).toBeUndefined();
  expect(checker.contactAlong([0, 0], [1, 0])).toBeDefined();
});

test('a shape that would touch nothing is refused', () => {
  expect(refusal(() => new CollisionChecker(porterArm, { obstacles: [ball(0, 0, 0, Number.NaN)] }))).toMatch(
    /bad-shape/,
  );
  expect(refusal(() => new CollisionChecker(porterArm, { obstacles: [ball(Number.NaN, 0, 0)] }))).toMatch(/bad-pose/);
});

test('links that overlap in most postures are named, and not checked', () => {
  const big = [{ type: 'sphere', radius: 1.5 }];
  const chain = new Chain(withShapes(planar.robot, { base: big, upper: big, lower: big }), { tip: 'tip' });
  const checker = new CollisionChecker(chain);
  expect([checker.contact([0, 0]), checker.warnings[0].message]).toEqual([
    undefined,
    expect.stringContaining('lower and base'),
  ]);
  expect(new CollisionChecker(chain, { allowedCollisions: [['base', 'lower']] }).warnings).toEqual([]);
});
