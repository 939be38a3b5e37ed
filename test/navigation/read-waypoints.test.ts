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
  ['a heading in a comment', `# made by hand\n# y_m; x_m; yaw_rad\n2;-1.5;0\n4.25;3;${PI}\n`],
  ['a heading in a comment, with spaces', `# y x yaw\n2 -1.5 0\n4.25 3 ${PI}\n`],
  [
    'comments that head nothing',
    `# x and y are from the survey\n# my night round\n-1.5 2 0\n# "lift 3\n3 4.25 ${PI} # dock\n`,
  ],
  [
    "an editor's columns",
    'id,pose_x,pose_y,pose_z,rot_x,rot_y,rot_z,rot_w\n0,-1.5,2,0,0,0,0,1\n1,3,4.25,0,0,0,1,6.123233995736766e-17',
  ],
  ['z and w of a quaternion', 'x,y,z,w\n-1.5,2,0,1\n3,4.25,1,6.123233995736766e-17'],
  ['units in names', '#,X [mm],yCm,yaw°,_speed\n1,-1500,200,0,3\n2,3000,425,180,3\n'],
  ['units in cells', 'x,y,orientation\n-1.5 m,2m,0\n3,4.25,180°\n'],
  ['other names in JSON', '[{"X": -1.5, "Y": 2, "heading": 0}, {"position_cm": [300, 425], "yaw_deg": 180}]'],
  ['angles in an orientation', `- {x: -1.5, y: 2, angle: 0}\n- {position: {x: 3, y: 4.25}, orientation: {yaw: ${PI}}}`],
  ['tabs', `x\ty\tyaw\n-1.5\t2\t0\n3\t4.25\t${PI}\n`],
  ['spaces', `  -1.5  2     0 \n   3    4.25  ${PI}\n`],
])('%s gives the same waypoints', async (_, content) => {
  expect(await load(content)).toEqual(poses);
});

test('names are kept, and an empty yaw is any heading', async () => {
  expect(await load('name,x,y,yaw\n007,1,2,\n')).toEqual([{ ...planarPose(1, 2), name: '007' }]);
});

test.each([
  ['name,x,y\nstart,0,0\n#2,3,4\n"#b",5,5\n', ['start', '#2', '#b']],
  ['id,x,y\nA1,0,0\n2,3,4\n', ['A1', undefined]],
  ['a,0,0\nb,3,4\n', ['a', 'b']],
  ['waypoints:\n  20: [0, 0]\n  dock: [1, 1]\n  10: [2, 2]\n', ['20', 'dock', '10']],
])('%j has the names %j', async (content, names) => {
  expect((await load(content)).map(({ name }) => name)).toEqual(names);
});

test('a frame at the top holds for each waypoint that has none', async () => {
  const waypoints = await load('frame_id: odom\nwaypoints:\n  - [1, 2]\n  - {x: 1, y: 2, frame: map}\n');
  expect(waypoints.map(({ frame }) => frame)).toEqual(['odom', 'map']);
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
  ['n/a,2,0\n3,4,0\n', 'x must be a finite number, not "n/a"'],
  ['1,2,0,0\n', 'not clear what the 4 values'],
  ['name,x,y\na,1,2\nTotal,1,2\n', "looks like a spreadsheet's sum"],
  ['1,2,0\nx,y,yaw\n3,4,0\n', /list:2 /],
  ['x,y\n,2\n', 'x is missing'],
  ['lat,lon\n1,2\n', 'heading that names those columns'],
  ['x,y,yaww\n1,2,3\n', 'Did you mean "yaw"?'],
  ['x,y,speed\n1,2,3\n', /list:1 .*no column "speed".*call it "_speed"/],
  ['x_px,y_px\n1,2\n', 'x_px'],
  ['x_deg,y\n1,2\n', 'does not fit'],
  ['x,y,,yaw\n1,2,3,0\n', 'Column 3 has no heading'],
  ['# station_m; x_m; y_m\n0;4.5;-2\n', 'no column "station_m"'],
  ['# lat, lon\n48.1,11.5\n', 'This one has lat, lon'],
  ['0;4.5;-2;0.1;0.6;0;1.2\n', 'not clear what the 7 values'],
  ['x,y,yaw\n0,0,0\n#N/A,#N/A,#N/A\n', /list:3 .*not "#N\/A"/],
  ['x,y\n0,0\n# 1,2\n', /list:3 .*begins with "#" but holds a waypoint/],
  ['name,x,y\n1,0,0\n#2,1,2\n', 'put its first cell in quotes'],
  ['name,x,y\na,0,0\n#b,1,2\n', 'put its first cell in quotes'],
  ['x,y,yaw\n1,2,90\n', 'Write 90deg'],
  ['x,y,z,w\n1,2,3,1\n', 'not clear what "w" is'],
  ['x,y,rot_x,rot_y,rot_z\n1,2,0,0,1.57\n', 'has no w'],
  ['x,y,yaw,qz,qw\n1,2,1,0,1\n', 'disagree'],
  ['x,y\n"1,250",2.5\n', 'decimals or thousands'],
  ['x;y\n1.250;2,5\n', 'may mark thousands'],
  ['- {x: 1, y: 2, yaw: 0, wait: 5}', 'no field "wait"'],
  ['- {x: 1,5, y: 2}', 'Write decimals with a point'],
  ['- [1,5, 2]', 'may have decimal commas'],
  ['units: mm\nwaypoints: [[1, 2]]', /list:1:1 .*"units" means nothing/],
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
