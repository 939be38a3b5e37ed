import { expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { formatPose, parsePose, parseVector, readPoses, readQuaternion } from '../../src/geometry/read-pose.js';

const pose = planarPose(1, 2, 0);
const other = planarPose(3, 4, 0);
const inMap = (given) => ({ ...given, frame: 'map' });
const lookUp = (name) => ({ dock: other })[name];

test.each(
  [
    '1;2;0',
    ' 1.0 ; 2e0 ; 0; ',
    '1;2;0;0;0;0',
    '1;2;0;0;0;0;2',
    '0;;1;2;0;0;0;0;1',
    'json:{"position":{"x":1,"y":2},"orientation":{"w":1}}',
    '{"x":1,"y":2,"theta":0}',
    [[1, 2, 0]],
    { position: [1, 2, 0], orientation: [0, 0, 0, 1], note: 'shelf' },
    { pose: { pose, covariance: [0] }, twist: {} },
    { x: 1, y: 2, yaw: 0, confidence: 0.9 },
    { transform: { translation: pose.position, rotation: pose.orientation } },
    '100cm;2;0deg',
  ].map((item) => (Array.isArray(item) ? item : [item])),
)('%j is a pose', (given) => {
  expect(parsePose(given)).toEqual(pose);
});

test('the frame is kept', () => {
  expect(parsePose('1700000000000000000;map;1;2;0;0;0;0;1')).toEqual({ ...inMap(pose), stampedAt: 1.7e12 });
  expect(readPoses({ header: { frame_id: 'map' }, poses: [pose] })).toEqual([inMap(pose)]);
  expect(parsePose({ header: { frame_id: 'map' }, pose })).toEqual(inMap(pose));
});

test('a pose is the same after a trip through text', () => {
  const turned = inMap(parsePose('1;2;3;0.1;0.2;0.3;0.4'));
  expect(parsePose(formatPose(turned))).toEqual(turned);
});

test('x and y alone leave the heading open', () => {
  expect(parsePose('1;2')).toEqual(planarPose(1, 2));
});

test.each([
  ['1;2;NaN', 'yaw must be a finite number, not "NaN"'],
  ['1;1e999;0', 'y must be a finite number'],
  ['1,5;2;0', 'Write decimals with a point'],
  ['1,2,0', '"1,2,0" is not a pose. Write x;y;yaw'],
  ['', 'is not a pose'],
  ['json:{', 'not valid JSON'],
  [{ x: 1, y: Number.POSITIVE_INFINITY }, 'y must be a finite number'],
  [{ x: 1, y: 2, yaw: null }, 'yaw must be a finite number'],
  [{ x: 1 }, 'y is missing'],
  [{ position: [1, 2, 0], orientaton: [0, 0, 0, 1] }, 'Did you mean "orientation"?'],
  [{ x: 1, y: 2, bearing: 1 }, 'no field "bearing"'],
  ['json:{"x":1,"y":2,"yaw":0,"speed":2}', 'no field "speed"'],
  [{ ...pose, yaw: 1 }, 'disagree'],
  [{ ...pose, x: 5 }, 'two values for x'],
])('%j is refused', (given, message) => {
  expect(() => parsePose(given, lookUp)).toThrow(message);
});

test('a position has three numbers and an orientation four', () => {
  expect(parseVector('10;11;0.0')).toEqual({ x: 10, y: 11, z: 0 });
  expect(readQuaternion('0;0;3;4')).toEqual({ x: 0, y: 0, z: 0.6, w: 0.8 });
  expect(() => parseVector('1;2')).toThrow('"1;2" is not 3 numbers. Write x;y;z.');
});

test.each(['1;2;0|3;4;0', '1;2;0;3;4;0', '1;2;0;dock', '\n1;2;0\r\ndock\n', 'json:[[1,2,0],"dock"]'])(
  '%j is a list of poses',
  (given) => expect(readPoses(given, lookUp)).toEqual([pose, other]),
);

test("Nav2's lists repeat the nine fields", () => {
  const text = '0;map;1;2;0;0;0;0;1;0;map;3;4;0;0;0;0;1';
  expect(readPoses(text)).toEqual([inMap(pose), inMap(other)]);
  expect(readPoses(`0;map;${text}`)).toEqual([inMap(pose), inMap(other)]);
  expect(() => readPoses('1;2;0;3')).toThrow('is not a list of poses');
});

test('a list of exactly two numbers is one pose, with any heading', () => {
  expect(readPoses('15;0')).toEqual([{ position: { x: 15, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 0 } }]);
  expect(() => readPoses('15;0;1;1')).toThrow('not a list of poses');
});
