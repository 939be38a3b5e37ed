import { openHost } from 'missiontree/host';
import { rosTransport } from 'missiontree/ros';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { floorPlan } from '../navigation/floor-plans.js';
import { nav2Types, standInNav2 } from '../ros/stand-in/nav2.js';
import { StandInRos } from '../ros/stand-in/network.js';
import { missionOf } from '../run-tree.js';

async function hostOn(network, executors) {
  const host = await openHost({ executors, log: { level: 'error' } }, { ros: network.node('site') });
  onTestFinished(() => host.close());
  return host;
}

const endings = ({ store }) => store.history.list().map(({ executor, status }) => `${executor} ${status}`);

describe('a host, on the stand-in for ROS', () => {
  test('serves each executor, also one that is added later', async () => {
    const network = new StandInRos();
    const host = await hostOn(network, { floor: {}, 'back-yard': {} });
    await host.addExecutor('lab');
    const central = network.node('central');
    for (const executor of [undefined, 'back_yard', 'lab'])
      await rosTransport(central, '/site', { executor }).submit({ missionPlan: missionOf('<Sleep msec="5"/>') }).result;
    expect(endings(host).sort()).toEqual(['back-yard SUCCEEDED', 'floor SUCCEEDED', 'lab SUCCEEDED']);
  });

  test("with a navigator, a mission's goal is driven by that tree, in the robot's namespace", async () => {
    const network = new StandInRos(nav2Types('jazzy'));
    const room = { map: floorPlan([-4, -4, 8, 8]) };
    const robot = await standInNav2(network.node('nav2', { namespace: '/r1' }), room, { navigates: false });
    const host = await hostOn(network, {
      floor: { robots: { r1: {} }, navigator: 'test/ros/fixtures/replanning.xml' },
    });
    await host.executor().submit({ missionPlan: missionOf('<NavigateToPose goal="2;1;0"/>') }).result;
    expect(endings(host)).toEqual(['floor SUCCEEDED', 'floor SUCCEEDED']);
    expect(robot.base.pose().position.x).toBeCloseTo(2, 0);
  });

  test("a navigator's goal is not resumed after a restart, but the mission that sent it is", async () => {
    const network = new StandInRos(nav2Types('jazzy'));
    const robot = await standInNav2(network.node('nav2'), { map: floorPlan([-4, -4, 8, 8]) }, { navigates: false });
    const executors = { floor: { navigator: 'test/ros/fixtures/replanning.xml' } };
    const settings = { executors, store: `${folderWith({})}/site.db`, resume: true, log: { level: 'error' } };
    const first = await openHost(settings, { ros: network.node('site') });
    first.executor().submit({ name: 'errand', missionPlan: missionOf('<NavigateToPose goal="3;3;0"/>') });
    while (robot.base.speed() === 0) await network.clock.sleep(100);
    await first.close();

    const second = await openHost(settings, { ros: network.node('again') });
    onTestFinished(() => second.close());
    await Promise.all(
      second
        .executor()
        .commands.list()
        .map(({ result }) => result),
    );
    const runs = second.store.history.list().map(({ name, status }) => `${name} ${status}`);
    expect(runs.sort()).toEqual(['errand SUCCEEDED', 'navigate_to_pose CANCELED', 'navigate_to_pose SUCCEEDED']);
  });
});
