import { join } from 'node:path';
import { explore, readMission, rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { completeFor } from '../../src/host/assembly/complete-settings.js';
import { wireRehearsals } from '../../src/host/assembly/rehearsal-wiring.js';
import { treeFiles, treesFolder, wrongFiles } from './tree-files.js';

const POSES = ['1;0;0', '3;1;0'];

/** What the projects' own programs put on the blackboard. Any other key that a mission asks for is 0. */
const INPUTS = {
  goal: POSES[1],
  picking_location: POSES[0],
  placing_location: POSES[1],
  goals: POSES,
  route_goals: POSES,
  planning_goals: POSES,
  num_locs: 2,
};
const TEXT_KEY = /^(?:decision|player_role|gc_game_state|gc_game_sub_state(?:_type)?)$/;

/** The ways in which a mission ends because it could not be run, and not by its own logic. */
const BREAKDOWNS = ['unset-input', 'bad-input', 'script-error', 'node-error', 'action-error'];

/** Gives a mission each key that it asks for, one after the other. */
async function rehearseWithInputs(definition, options) {
  const blackboard = { dock_id: '1;1;0', goal: INPUTS.goal };
  for (;;) {
    const rehearsal = await rehearse(definition, { ...options, blackboard, timeLimitMs: 30_000 });
    const key = /key "@?([^"]+)"(?:, which)? is not set/.exec(rehearsal.failure?.message)?.[1];
    if (key === undefined || key in blackboard) return rehearsal;
    blackboard[key] = INPUTS[key] ?? (TEXT_KEY.test(key) ? 'NONE' : 0);
  }
}

test('every tree of a file without errors rehearses to an end or to the time limit, given its inputs', async () => {
  const breakdowns: string[] = [];
  const refused = new Set<string>();
  const rehearsed = new Set<string>();
  for (const file of treeFiles.filter((each) => !(each in wrongFiles))) {
    const definition = await readMission(join(treesFolder, file));
    const wiring = await wireRehearsals(completeFor({}, definition), { mission: definition });
    for (const tree of definition.mainTree ? [definition.mainTree] : definition.trees.map(({ id }) => id)) {
      const rehearsal = await rehearseWithInputs(definition, { ...wiring, tree }).catch((error) => {
        // It has a node of its own under the name of a known one, and no model that says so.
        expect(error.message).toMatch(/give its model/);
        refused.add(file);
      });
      if (!rehearsal) continue;
      const { failure, reason, elapsedMs, status } = rehearsal;
      if (BREAKDOWNS.includes(failure?.code) || (status === 'UNFINISHED' && elapsedMs < 30_000))
        breakdowns.push(reason);
      rehearsed.add(file);
    }
  }
  expect(breakdowns).toEqual([]);
  expect([rehearsed.size, refused.size]).toEqual([117, 7]);
});

test("Nav2's default tree fails only if its planner or its controller keeps failing", async () => {
  const file = 'ros-navigation__navigation2/jazzy__navigate_to_pose_w_replanning_and_recovery.xml';
  const definition = await readMission(join(treesFolder, file));
  const scenario = {
    blackboard: { goal: POSES[1] },
    leaves: { '*': { result: 'success', takes: 0.1 } },
    timeLimit: 20,
  };
  const options = {
    ...(await wireRehearsals(completeFor({}, definition), { mission: definition })),
    scenario,
    maxFaults: 1,
    cancels: false,
  };
  const { baseline, fatalFaults, neverReached } = await explore(definition, options);
  expect(baseline.status).toBe('SUCCEEDED');
  expect(fatalFaults.map(({ cause }) => cause)).toEqual([
    'ComputePathToPose::7 fails every time',
    'FollowPath::12 fails every time',
  ]);
  expect(neverReached).toEqual([]);
});
