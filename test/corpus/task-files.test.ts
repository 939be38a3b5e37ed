import { readFileSync } from 'node:fs';
import { parseMission } from 'missiontree';
import { checkFiles, readTasks } from 'missiontree/host';
import { recovery } from 'missiontree/recovery';
import { rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { standInResults } from '../../src/recovery/tasks/stand-in-results.js';
import { formatMission } from '../../src/xml/format-mission.js';
import { corpusPath } from './corpus-path.js';

const file = corpusPath('corpus', 'tasks', 'tasks.yaml');
const { tasks } = parse(readFileSync(file, 'utf8'));
const definition = await readTasks(file);

const PARAMS = { object_key: 'BOLT', belief_update: { SEEN: true }, cond: 0, param1: 1, param2: null };

/** The result, and the actions that started, each with the input that tells it from others of its type. */
async function play(tree: string, { mission = definition, params = {}, leaves = {} } = {}) {
  const blackboard = Object.fromEntries(
    (tasks[tree].params ?? []).map((name) => [name, { ...PARAMS, ...params }[name] ?? name]),
  );
  const plugins = () => [{ ...recovery(), outputsOnSuccess: standInResults(mission) }];
  const report = await rehearse(mission, {
    tree,
    blackboard: { ...blackboard, ...params },
    plugins,
    scenario: { leaves },
    timeLimitMs: 600_000,
  });
  const actions = report.timeline.filter(({ event }) => event === 'start').map(({ node }) => node.type);
  return { ...report, actions };
}

test('the file has no mistake, and all its references are in data.yaml', async () => {
  const { diagnostics } = await checkFiles([file], { allowUnknown: true });
  expect(diagnostics.filter(({ code }) => code !== 'unknown-node')).toEqual([]);
  expect(definition.trees).toHaveLength(Object.keys(tasks).length);
});

test('every task rehearses to its end, but for those that are written to abort or to go on for ever', async () => {
  const others = {};
  const migrated = parseMission(formatMission(definition));
  for (const tree of Object.keys(tasks)) {
    const { status, failure, actions } = await play(tree);
    if (status !== 'SUCCEEDED') others[tree] = failure?.code ?? status;
    expect((await play(tree, { mission: migrated })).actions).toEqual(actions);
  }
  expect(others).toEqual({
    derail_fetchit: 'UNFINISHED',
    loop_test: 'aborted',
    loop_body_test: 'aborted',
    reposition_recovery_test: 'aborted',
  });
});

test('conditions_test returns a variable that some parameters leave unset', async () => {
  expect((await play('conditions_test')).blackboard['var.var1']).toBe(2);
  expect((await play('conditions_test', { params: { param1: null } })).blackboard['var.var1']).toBe(1);
  expect((await play('conditions_test', { params: { param1: 2, param2: null } })).reason).toContain(
    'returns "var1", but no step has set it',
  );
});

const words = (text: string) => text.trim().split(/\s+/);
const RESET_ARM = 'load_static_octomap gripper detach_objects arm';

test('pick_test picks again while nothing is grasped', async () => {
  const pick = 'detach_objects arm look wait segment recognize_object find_grasps pick verify_grasp';
  const leaves = {
    verify_grasp: { results: [{ result: 'success', outputs: { grasped: false } }, 'success'] },
    get_origin_for_semantic_location: { outputs: { origin_location: '' } },
  };
  expect((await play('pick_test', { leaves })).actions).toEqual(
    words(`torso ${RESET_ARM} look ${pick} ${pick} get_origin_for_semantic_location arm`),
  );
});

test('pick_place_in_kit takes the branches for a small gear', async () => {
  expect((await play('pick_place_in_kit', { params: { object_key: 'small_gear' } })).actions).toEqual(
    words(`detach_objects arm move look wait segment recognize_object retrieve_grasps pick verify_grasp
      get_origin_for_semantic_location reposition arm look verify_grasp reset_object_frame look store_object look arm`),
  );
});

test('kit_pick_place_test neither drives nor backs away without a location', async () => {
  const leaves = {
    get_origin_for_semantic_location: { outputs: { origin_location: '' } },
    pick_kit: { outputs: { kit_grasp_index: 0 } },
  };
  const { actions, timeline } = await play('kit_pick_place_test', { leaves });
  expect(actions).toEqual(
    words(`torso detach_objects ${RESET_ARM} detach_objects arm detach_objects arm look wait detect_bins pick_kit
      verify_grasp get_origin_for_semantic_location arm verify_grasp place_kit_base detect_bins`),
  );
  expect(JSON.stringify(timeline)).toContain('trajectories.kit_pick_0_to_right_place');
});
