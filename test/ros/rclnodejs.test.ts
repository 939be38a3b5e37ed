import { connectRos } from 'missiontree/ros';
import { expect, test } from 'vitest';
import { rclLayouts } from '../../src/ros/rcl/layouts.js';
import { loadRclnodejs } from '../../src/ros/rcl/load.js';
import { folderWith } from '../cli-process.js';

test('a class that was generated from another version of its interface is refused', () => {
  const fields = [{ name: 'door', type: { type: 'uint8' } }];
  const standIn = { require: () => ({ ROSMessageDef: { fields, constants: [] } }) };
  const text = '# uint8 old\nuint8 GENTLY = 1\n\n uint8 door 3 # Which.\n---\nint64 door\n---\nuint8 door\nbool ajar\n';
  const layoutOf = rclLayouts(standIn, {
    AMENT_PREFIX_PATH: folderWith({ 'share/door_msgs/action/Open.action': text }),
  });
  expect([...layoutOf('door_msgs/action/Open_Goal').fields.keys()]).toEqual(['door']);
  for (const part of ['Result', 'Feedback'])
    expect(() => layoutOf(`door_msgs/action/Open_${part}`)).toThrow('npx generate-ros-messages');
  expect(layoutOf('door_msgs/action/Shut_Goal')).toBeUndefined();
});

test('what is missing for ROS is named, and rclnodejs is not imported where it would delete its addon', async () => {
  const folder = folderWith({
    'ros/share/rcl/package.xml': '',
    'rclnodejs/package.json': '{"module": "index.js", "version": "2.2.0"}',
    'old/package.json': '{"module": "index.js", "version": "2.1.4"}',
    'rclnodejs/index.js': 'throw new Error("imported")',
    'rclnodejs/build/Release/rclnodejs.node': 'no addon',
  });
  const sourced = { ROS_DISTRO: 'jazzy', AMENT_PREFIX_PATH: `${folder}/ros` };
  await expect(loadRclnodejs({ RCLNODEJS_DIR: `${folder}/rclnodejs` })).rejects.toThrow('ROS 2 is not sourced');
  await expect(loadRclnodejs({ ...sourced, RCLNODEJS_DIR: `${folder}/old` })).rejects.toThrow('its version is 2.1.4');
  await expect(loadRclnodejs({ ...sourced, RCLNODEJS_DIR: folder })).rejects.toThrow(
    'there is no package in that folder',
  );
  await expect(loadRclnodejs({ ...sourced, RCLNODEJS_DIR: `${folder}/rclnodejs` })).rejects.toThrow(
    'npm rebuild rclnodejs',
  );
});

test('an rclnodejs that lacks a private member is refused before a node is made, and so is a limit that is no time', async () => {
  const standIn = {
    removeSignalHandlers() {},
    Node: class {
      execute() {}
    },
  };
  await expect(connectRos({ rclnodejs: standIn })).rejects.toThrow(
    /unsupported-rclnodejs.*it has no Node.prototype._getNativeParameterOverrides, ActionClient/,
  );
  await expect(connectRos({ rclnodejs: standIn, graceMs: Number.NaN })).rejects.toThrow(RangeError);
});
