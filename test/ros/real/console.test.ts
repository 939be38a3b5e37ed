// The page, in Chromium, on a host with --ros. Nav2 is the rclpy stand-in of ./servers.
import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { useBrowser } from '../../console/browser/page.js';
import { missiontree, newNamespace, rclpy, ros2, until } from './harness.js';

const open = useBrowser();

/** Ten minutes of driving, within the stand-in's small map. */
const TO_AND_FRO = Array(120).fill('3;0;0|0.5;0;0').join('|');
const FILES = {
  'missiontree.yaml': 'missions: [missions]',
  'missions/patrol.xml': `<root BTCPP_format="4"><BehaviorTree ID="Patrol">
    <NavigateThroughPoses name="drive" goals="${TO_AND_FRO}"/></BehaviorTree></root>`,
};
const MAP = {
  info: { resolution: 1, width: 3, height: 2, origin: { orientation: { w: 1 } } },
  data: [0, 0, 100, 0, 0, 0],
};

test('a topic starts a schedule; the page draws the robot on its map, and its pause, resume and cancel reach Nav2', async () => {
  const namespace = newNamespace();
  const host = missiontree(['serve', '--ros', '--port', '0', '--ros-args', '-r', `__ns:=${namespace}`], {
    cwd: folderWith(FILES),
  });
  const [, url] = await host.says(/console is at (http:[^\s,]*\d)/);
  const nav2 = await rclpy('nav2.py', namespace);
  const latched = ['--qos-durability', 'transient_local', '--qos-reliability', 'reliable', '--rate', '0.001'];
  ros2(['topic', 'pub', ...latched, `${namespace}/map`, 'nav_msgs/msg/OccupancyGrid', JSON.stringify(MAP)]);
  const { page, named, field, press, sees, go, node } = await open(`${url}/#/schedules`, { timeoutMs: 180_000 });
  const nav2Has = (line: RegExp, count: number) => until(() => nav2.lines(line).length === count);
  await sees('Real robots');
  await press('New schedule');
  await field('Name').fill('door');
  await page.getByLabel('When').selectOption('topic');
  await field('Topic').fill(`${namespace}/door`);
  await field('Type').fill('std_msgs/msg/Empty');
  await press('Save');
  await page.getByRole('switch', { checked: true }).waitFor();
  ros2(['topic', 'pub', '--once', `${namespace}/door`, 'std_msgs/msg/Empty']);
  await sees('Running');

  await go('Live');
  await nav2Has(/^goal/, 1);
  await named('img', /robot is at (0\.[1-9]|[1-9])/).waitFor();
  expect(await page.locator('.map .wall').getAttribute('d')).toBe('M2 0H3V1H2z');
  await press('Pause');
  await nav2Has(/^canceled/, 1);
  await press('Resume');
  await nav2Has(/^goal/, 2);
  await press('Cancel');
  await nav2Has(/^canceled/, 2);
  await node('drive, HALTED');
});
