import { expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { Locations } from '../../src/mission/locations.js';
import { parseLocations } from '../../src/mission/parse-locations.js';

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
  ['a;b: [1, 2, 0]', 'cannot name a location'],
  ['- [1, 2, 0]', 'must map names to poses'],
  ['version: 2\nlocations: {}', 'newer-format'],
])('%j is refused', (text, message) => {
  expect(() => parseLocations(text, { file: 'a.yaml' })).toThrow(message);
});

test('an unknown name gets a suggestion, or the names that there are', () => {
  const locations = new Locations({ kitchen: '1;2;0', dock: [0, 0, 0] });
  expect(() => locations.get('kitchn')).toThrow('Did you mean "kitchen"?');
  expect(() => locations.get('constructor')).toThrow('The locations are: kitchen, dock.');
});
