import { expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { Locations } from '../../src/mission/locations.js';
import { parseLocations } from '../../src/mission/parse-locations.js';
import { formatDiagnostic } from '../../src/text/diagnostic.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

test.each([
  'dock: [1, 2, 0]',
  'dock: 1;2;0',
  'dock: [1,2,0]',
  'dock: [1, 2, 0deg]',
  'dock: [1,2,0, 0,0,0,1]',
  'version: 1\ndock: 1;2;0',
  'version: 1\nlocations:\n  dock: {x: 1, y: 2, yaw: 0}',
  '{"dock": {"position": {"x": 1, "y": 2}, "orientation": {"w": 1}}}',
])('%j names a pose', (text) => {
  expect([...parseLocations(text, { file: 'a.yaml' })]).toEqual([['dock', { ...planarPose(1, 2, 0), name: 'dock' }]]);
});

test.each([
  ['a: [1, 2, 0]\nb: [1, .inf, 0]', /a\.yaml:2:4 .*The location "b": y must be a finite number/],
  ['dock: [1,5, 2,5, 1,57]', /\[1,5, 2,5, 1,57\] may have decimal commas/],
  ['dock: [1, 2, 180]', 'Write 180deg'],
  ['dock: {x: 1, y: 2, floor: 3}', 'no field "floor"'],
  ['dock: [1, 2, 7]', 'Write 7deg'],
  ['dock: [1, 2, 22.5]', 'Write 22.5deg'],
  ['dock: {x: 1, y: 2, bearing: 90deg}', 'no field "bearing"'],
  ['dock: {x: 1, y: 2, wxyz: [0, 0, 0, 1]}', 'no field "wxyz"'],
  ['dock: {x: 1, y: 2, direction: north}', 'no field "direction"'],
  ['dock: {x: 1, y: 2, yaw: 3, degrees: true}', 'no field "degrees"'],
  ['dock: {x: 1, y: 2, yaw: 0, ptich: 1}', 'Did you mean "pitch"?'],
  ['units: mm\nlocations: {dock: [1, 2, 0]}', '"units" means nothing'],
  ['a;b: [1, 2, 0]', 'cannot name a location'],
  ['- [1, 2, 0]', 'must map names to poses'],
  ['version: 2\nlocations: {}', 'newer-format'],
])('%j is refused', (text, message) => {
  expect(() => parseLocations(text, { file: 'a.yaml' })).toThrow(message);
});

test.each([
  [
    'dock: {x: 1, y: 2, yaw: 0, floor: 3}\nlab: {x: 0, y: 0, yaw: 0, floor: 1}',
    0,
    /^a.yaml:1:7 .*"floor" is passed over/,
  ],
  ['dock: {x: 1, y: 2, kind: charger}', undefined, /"kind" is passed over/],
  ['dock: {x: 1, y: 2, z: null, yaw: 0, direction: inbound}', 0, /"direction" is passed over/],
  ['dock: {position: {x: 1, y: 2}, orientation: {w: 1}, tags: [a, 2]}', 0, /"tags" is passed over/],
  ['locations: {dock: [1, 2, 0]}\nsite: Hall B', 0, /^a.yaml:2:1 .*"site" is passed over/],
  ['\ndock: [1, 2, 7.854]', 7.854, /^a.yaml:2:7 .*more than a whole turn/],
])('%j names a pose, with one warning', (text, yaw, warning) => {
  const locations = parseLocations(text, { file: 'a.yaml' });
  expect(locations.get('dock')).toEqual({ ...planarPose(1, 2, yaw), name: 'dock' });
  expect(locations.warnings.map(formatDiagnostic)).toEqual([expect.stringMatching(warning)]);
});

test('check and run tell of what was passed over, and the robot goes there', async () => {
  const cwd = folderWith({
    'm.xml': missionOf('<NavigateToPose goal="dock"/>'),
    'locations.yaml': 'dock: {x: 1, y: 0, yaw: 0, floor: 3}',
  });
  const runs = [
    ['check', 'm.xml'],
    ['run', 'm.xml', '--virtual'],
  ].map((args) => missiontree(args, { cwd }));
  for (const { code, stdout, stderr } of await Promise.all(runs))
    expect([code, stdout + stderr]).toEqual([0, expect.stringMatching(/locations.yaml:1:7 warning .*"floor"/)]);
});

test('an unknown name gets a suggestion, or the names that there are', () => {
  const locations = new Locations({ kitchen: '1;2;0', dock: [0, 0, 0] });
  expect(() => locations.get('kitchn')).toThrow('Did you mean "kitchen"?');
  expect(() => locations.get('constructor')).toThrow('The locations are: kitchen, dock.');
});
