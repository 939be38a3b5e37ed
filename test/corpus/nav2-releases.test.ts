import { readdirSync } from 'node:fs';
import { createExecutor } from 'missiontree';
import { readMission } from 'missiontree/host';
import { navigation, readMap, simulatedBase } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { releaseShownBy } from '../../src/navigation/release.js';
import { folderWith, missiontree } from '../cli-process.js';
import { drive } from '../navigation/drive.js';
import { cancel } from '../run-tree.js';
import { corpusPath } from './corpus-path.js';

const filesIn = (folder, prefix = '') =>
  readdirSync(corpusPath(folder))
    .filter((name) => name.startsWith(prefix))
    .map((name) => corpusPath(folder, name));
const OLDER = 'corpus/trees/ros-navigation__navigation2';
const RELEASES = [
  ['humble', 12, filesIn(OLDER, 'humble')],
  ['jazzy', 12, filesIn(OLDER, 'jazzy')],
  ['kilted', 14, filesIn('corpus/nav2/kilted')],
  ['lyrical', 15, filesIn('corpus/nav2/lyrical')],
] as const;
const DEPOT = corpusPath('corpus/maps/nav2/depot.yaml');
const base = { map: await readMap(DEPOT), start: '2;7.5;0' };

describe.each(RELEASES)('Nav2 %s', (release, count, files) => {
  const palette = files.find((file) => file.includes('tree_nodes'));
  const trees = files.filter((file) => file !== palette);

  test('every node and port of its palette is here, with its direction', async () => {
    const { nodes } = await createExecutor({ plugins: [navigation({ robots: { r1: simulatedBase() } })] });
    const { models } = await readMission(palette);
    const missing = models.flatMap(({ type, ports }) => {
      const ours = nodes.find((node) => node.type === type)?.ports;
      if (!ours) return [type];
      return ports
        .filter(({ name, direction }) => ours[name]?.direction !== direction)
        .map(({ name }) => `${type}.${name}`);
    });
    expect([models.length > 50, missing]).toEqual([true, []]);
  });

  test(`its ${count} trees pass the check`, async () => {
    const { stdout } = await missiontree(['check', ...trees]);
    expect(stdout).toContain(`Checked ${count} files: 0 errors`);
  });

  test('its trees do not pass for those of a later release', async () => {
    const shown = await Promise.all(trees.map(async (file) => releaseShownBy(await readMission(file))));
    expect(shown.includes('lyrical')).toBe(release === 'lyrical');
  });

  const named = trees.map((file) => [file.split('/').at(-1), file]);

  test.each(named)('%s is rehearsed on the depot', async (name, file) => {
    const follows = name.includes('follow_point');
    const cwd = folderWith({ 'day.yaml': follows ? 'events: [{ at: 90s, do: cancel }]' : 'events: []' });
    const goal = name.includes('through_poses') ? 'goals=8;12;0|12;3;0|28;8;0' : 'goal=28;8;0';
    const floor = ['--map', DEPOT, '--start', '2,7.5,0', '--nav2', release, '--set', goal];
    const { stdout, stderr } = await missiontree(['rehearse', file, '--scenario', 'day.yaml', ...floor, '--json'], {
      cwd,
    });
    expect(stdout, stderr).not.toBe('');
    expect(JSON.parse(stdout)).toMatchObject({ status: follows ? 'CANCELED' : 'SUCCEEDED', standIns: [] });
  });

  test.each(named)('%s runs on the depot', async (name, file) => {
    const blackboard = name.includes('through_poses') ? { goals: '8;12;0|12;3;0|28;8;0' } : { goal: '28;8;0' };
    const follows = name.includes('follow_point');
    const at = follows ? { 90000: cancel } : {};
    const { status, reason, distanceTo } = await drive(await readMission(file), { base, blackboard, at, release });
    expect(status, reason).toBe(follows ? 'CANCELED' : 'SUCCEEDED');
    expect(name.includes('odometry') ? distanceTo(2, 7.5) : distanceTo(28, 8)).toBeLessThan(follows ? 1.4 : 0.25);
  });
});
