// Nav2's own C++ nodes take the place of ours, through plugin_lib_names and the program missiontree-plugins.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { cmakeBuild } from '../../cmake-build.js';
import { rig } from './rig.js';

function libraryOf(node: string) {
  const paths = process.env.AMENT_PREFIX_PATH.split(':').map((prefix) =>
    join(prefix, `lib/libnav2_${node}_bt_node.so`),
  );
  return paths.find((path) => existsSync(path));
}

test("Nav2's FollowPath, RateController and PipelineSequence drive the path of our planner's node", async () => {
  const built = () => join(cmakeBuild(new URL('../../../leaves/cpp', import.meta.url)), 'missiontree-plugins');
  vi.stubEnv('MISSIONTREE_PLUGINS', process.env.MISSIONTREE_PLUGINS ?? built());
  const libraries = ['follow_path_action', 'rate_controller', 'pipeline_sequence', 'goal_updated_condition'].map(
    libraryOf,
  );
  const { stack, base, go } = await rig({ args: ['-p', `bt_navigator:plugin_lib_names:=[${libraries}]`] });

  expect((await go('3;1;0')).status, stack.log).toBe('succeeded');
  expect(base.pose().position.x).toBeGreaterThan(2.7);

  const canceler = new AbortController();
  const far = go('18;1;0', { signal: canceler.signal }).catch(() => {});
  await stack.until(() => base.speed() > 0.2);
  canceler.abort();
  await far;
  await stack.until(() => base.speed() === 0);

  // Only the C++ node has these lines.
  stack.processes.controller_server.kill('SIGKILL');
  await stack.processes.controller_server.exited;
  expect((await go('1;1;0')).status).toBe('aborted');
  expect(stack.processes.bt_navigator.output).toMatch(/bt_navigator_rclcpp_node.*follow_path/);
});
