import { planarPose, readWaypoints } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { scratchFiles } from './scratch-files.js';

const write = scratchFiles();
const load = (content) => readWaypoints(write('list', content));
const poses = [planarPose(-1.5, 2, 0), planarPose(3, 4.25, Math.PI)];
const { PI } = Math;

test.each([
  ['a Husky list', JSON.stringify(poses, null, '\t')],
  ['UTF-16 with CRLF', Buffer.from(`\uFEFF${JSON.stringify(poses, null, 4).replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['YAML', `# a round\nwaypoints:\n  - [-1.5, 2, 0]\n  - {x: 3, y: 4.25, yaw: ${PI}}\n`],
  ['CSV', `-1.5,2,0\n3,4.25,${PI}`],
  ['CSV with a heading, a mark and gaps', `\uFEFFX, Y, Yaw\r\n\r\n# first\r\n-1.5, 2, 0,\r\n,,\r\n3, 4.25, ${PI}\r\n`],
  ['columns in another order, with degrees', 'note,yaw (deg),y [m],x_m\n"a, ""b""\nc",0,2,-1.5\n,180,4.25,3\n'],
  ['semicolons and decimal commas', 'sep=;\nx;y;yaw_deg\n-1,5;2;0\n3;4,25;180\n'],
  ['quoted decimal commas', 'x,y,theta_deg\n"-1,5","2","0"\n"3","4,25","180"\n'],
  ['a title above the heading', `Night round\n\nx;y;yaw\n-1.5;2;0\n3;4.25;${PI}\n`],
  ['JSON with a comment', `// night round\n${JSON.stringify(poses)}`],
  ['tabs', `x\ty\tyaw\n-1.5\t2\t0\n3\t4.25\t${PI}\n`],
  ['spaces', `  -1.5  2     0 \n   3    4.25  ${PI}\n`],
])('%s gives the same waypoints', async (_, content) => {
  expect(await load(content)).toEqual(poses);
});

test('names are kept, and an empty yaw is any heading', async () => {
  expect(await load('name,x,y,yaw\n007,1,2,\n')).toEqual([{ ...planarPose(1, 2), name: '007' }]);
});

test("what Nav2's RViz panel saves has w first", async () => {
  const saved = 'waypoints:\n  waypoint0:\n    pose: [1, 2, 0]\n    orientation: [1, 0, 0, 0]\n';
  expect(await load(saved)).toEqual([{ ...planarPose(1, 2, 0), name: 'waypoint0' }]);
});

test.each([
  ['', 'holds no waypoints'],
  ['x,y,yaw\n', 'holds no waypoints'],
  ['1,2,0\n1,NaN,0\n', /list:2 .*Waypoint 2: y must be a finite number, not "NaN"/],
  ['1,2,0\n1\n', /list:2 .*y is missing/],
  ['1,2,0\n1,5,2,5,0\n', 'Write decimals with a point'],
  ['1,2,0,0\n', 'not clear what the 4 values'],
  ['name,x,y\na,1,2\nTotal,1,2\n', "looks like a spreadsheet's sum"],
  ['1,2,0\nx,y,yaw\n3,4,0\n', /list:2 /],
  ['x,y\n,2\n', 'x is missing'],
  ['lat,lon\n1,2\n', 'heading that names those columns'],
  ['x,y,yaww\n1,2,3\n', 'Call it "yaw"'],
  ['[{"position": {"x": 1e999, "y": 0}}]', 'x must be a finite number'],
  ['[{"position": {"x": NaN, "y": 0}}]', 'x must be a finite number'],
  ['[null]', 'is not a pose'],
  ['[\n{"position": {"x": 1, "y"', 'list:2'],
  ['image: map.pgm', 'not a waypoint file'],
])('%j is refused', async (content, message) => {
  await expect(load(content)).rejects.toThrow(message);
});

test.each(['```json\n[[1, 2, 0]]\n```\n', '```\nx,y,yaw\n1,2,0\n```\n'])(
  'a pasted code fence is named (%#)',
  async (text) => {
    await expect(load(text)).rejects.toThrow(':1 error bad-row: This is a Markdown code fence');
  },
);
