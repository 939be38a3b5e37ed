import { checkMission } from 'missiontree';
import { rehearse } from 'missiontree/testing';
import { describe, expect, test } from 'vitest';
import { parseRosNodes } from '../../src/ros/declared/parse.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { doorRig } from './rig.js';

const DOORS = `
nodes:
  OpenDoor:
    action: door_msgs/action/OpenDoor
    server: open_door
    inputs:
      door: {type: integer, field: door_id}
      label: {type: string, default: 007}
    fields: {manner: GENTLY, at.pose.position.x: 2.50}
    outputs: {angle: number}
    feedback: {progress: {field: so_far}}
  OpenDoorOf:
    action: door_msgs::action::OpenDoor
    server: "{robot}/open_door"
    claims: "{robot}"
    inputs: {robot: string, door_id: }
  SetLamp:
    service: std_srvs/SetBool
    inputs: {on: {type: boolean, field: data}}
  Say:
    publish: std_msgs/String
    topic: speech
    qos: latched
    inputs: {text: {field: data}}
  WasSaid:
    condition: std_msgs/String
    topic: speech
    equals: "{text}"
    inputs: {text: string}
  Listen:
    wait_for: std_msgs/String
    topic: speech
    outputs: {heard: {field: data}}
`;

describe('declared nodes, on the stand-in for ROS', () => {
  test('map ports to fields, and take their server from a port', async () => {
    const { run, goals } = await doorRig(DOORS);
    const nodes =
      '<OpenDoor door="3" angle="{a}" progress="{p}"/><OpenDoorOf robot="r2" door_id="4"/><OpenDoor door="5" action_name="r2/open_door"/>';
    expect(await run(`<Sequence>${nodes}</Sequence>`)).toMatchObject({
      status: 'SUCCEEDED',
      blackboard: { a: 1.5, p: 0.5 },
    });
    expect(goals).toMatchObject([
      { name: 'open_door', door_id: 3, label: '007', manner: 1, at: { pose: { position: { x: 2.5 } } } },
      { name: 'r2/open_door', door_id: 4 },
      { name: 'r2/open_door', door_id: 5 },
    ]);
  });

  test('call, publish, ask and wait', async () => {
    const { run, peer } = await doorRig(DOORS);
    peer.serveService('std_srvs/SetBool', 'lamp', ({ data }) => ({ success: data, message: 'It is stuck on.' }));
    const nodes = '<SetLamp service_name="lamp" on="true"/><Say text="hi"/><Listen heard="{h}"/><WasSaid text="{h}"/>';
    expect(await run(`<Sequence>${nodes}</Sequence>`)).toMatchObject({ status: 'SUCCEEDED', blackboard: { h: 'hi' } });
    expect((await run('<WasSaid text="bye"/>')).status).toBe('FAILED');
    expect((await run('<SetLamp service_name="lamp" on="false"/>')).reason).toContain(
      'did not succeed: It is stuck on.',
    );
  });

  test.each([
    [
      'field: door_id}',
      'field: dor_id}',
      'doors.yaml:7:7 error no-such-field: door_msgs/action/OpenDoor_Goal has no field "dor_id". Did you mean',
    ],
    ['manner: GENTLY', 'manner: 300', 'doors.yaml:9:14 error bad-message'],
    [
      'std_srvs/SetBool',
      'lamp_msgs/SetLamp',
      'doors.yaml:18:5 error unknown-type: The type lamp_msgs/srv/SetLamp is not installed',
    ],
    ['server: open_door', 'server: open door', 'doors.yaml:5:5 error bad-name'],
  ])('are held against the installed types before anything moves: %s as %s', async (good, bad, message) => {
    await expect(doorRig(DOORS.replace(good, bad))).rejects.toThrow(message);
  });
});

describe('declared nodes, with no ROS', () => {
  test.each([
    ['server: open_door', 'sever: open_door', /5:5 error .*Did you mean "server"/],
    ['server: open_door', 'topic: open_door', /5:5 error misplaced-key: .*Write "server"/],
    ['{robot}/open', '{robto}/open', /14:5 error unknown-port: .*Did you mean "robot"/],
    ['    service: std_srvs/SetBool\n', '', /17:3 error one-kind/],
    ['std_srvs/SetBool', 'std_srvs/msg/SetBool', /18:5 error unknown-type/],
    ['field: door_id}', 'default: many}', /7:29 error bad-value/],
    ['    equals: "{text}"\n', '', /28:14 error unused-port/],
    ['SetLamp:', 'Set Lamp:', /17:3 error bad-name/],
    ['\nnodes:', 'version: 2\nnodes:', /1:10 error newer-format/],
  ])('%s as %s is refused with its place', (good, bad, message) => {
    expect(() => parseRosNodes(DOORS.replace(good, bad), { file: 'doors.yaml' })).toThrow(message);
  });

  test('are checked and rehearsed', async () => {
    const plugins = [parseRosNodes(DOORS, { file: 'doors.yaml' })];
    const codes = (root) => checkMission(missionOf(root), { plugins }).map(({ code }) => code);
    expect([codes('<OpenDoor door="3"/>'), codes('<OpenDoor door="x"/>'), codes('<SetLamp on="true"/>')]).toEqual([
      [],
      ['bad-literal'],
      ['missing-port'],
    ]);
    const scenario = 'leaves: {OpenDoor: {takes: 4s, outputs: {angle: 1.2}}}';
    const rehearsal = await rehearse(missionOf('<OpenDoor door="3" angle="{a}"/>'), { plugins, scenario });
    expect(rehearsal).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 4000, blackboard: { a: 1.2 } });
  });

  test('--nodes takes their file', async () => {
    const cwd = folderWith({ 'doors.yaml': DOORS, 'm.xml': missionOf('<OpenDoor dor="3"/>') });
    const { code, stdout } = await missiontree(['check', 'm.xml', '--nodes', 'doors.yaml'], { cwd });
    expect([code, stdout]).toEqual([1, expect.stringContaining('Did you mean "door"?')]);
  });
});
