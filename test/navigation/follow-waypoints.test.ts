import { createExecutor, parseMission, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { cancel, missionOf, pause, resume } from '../run-tree.js';
import { drive } from './drive.js';
import { twoCorridors } from './floor-plans.js';
import { scratchFiles } from './scratch-files.js';

const write = scratchFiles();
const base = { map: twoCorridors };
const follow = (ports, goals = '1;0|6;1.5|2;2') =>
  `<FollowWaypoints goals="${goals}" reached="{reached}" missed="{missed}" ${ports}/>`;
const miss = { waypoint: 2, errorCode: 206, reason: 'The goal (6, 1.5) lies in an obstacle (206 GOAL_OCCUPIED).' };

test('stops at the first failure, and says which goal it was', async () => {
  const { failure, blackboard, log } = await drive(follow(''), { base });
  expect(failure.message).toBe(`Waypoint 2 of 3 at (6, 1.5) failed: ${miss.reason}`);
  expect([blackboard, log]).toEqual([{ reached: 1, missed: [miss] }, ['Waypoint 1 of 3 at (1, 0) reached.']]);
});

test('skips a goal that fails, but does not succeed with none reached', async () => {
  const { status, blackboard, log } = await drive(follow('on_failure="skip"'), { base });
  expect([status, blackboard, log.length]).toEqual(['SUCCEEDED', { reached: 2, missed: [miss] }, 3]);
  expect((await drive(follow('on_failure="skip"', '6;1.5;0'), { base })).failure.code).toBe('none-reached');
});

test('tries again, each goal as often as it may', async () => {
  const blockedUntil = (untilMs) => ({ base: { ...base, obstacles: [{ x: 1, y: 0, radius: 0.1, untilMs }] } });
  const tree = follow('on_failure="retry" retries="2"', '1;0|2;2');
  expect((await drive(tree, blockedUntil(1500))).status).toBe('SUCCEEDED');
  const { status, log } = await drive(tree, blockedUntil(9000));
  expect([status, log.length]).toEqual(['FAILED', 2]);
});

test('keeps its place through a pause', async () => {
  const { log } = await drive(follow('wait_duration="1"', '1;0|4;0'), { at: { 6000: pause, 9000: resume } });
  expect(log).toEqual(['Waypoint 1 of 2 at (1, 0) reached.', 'Waypoint 2 of 2 at (4, 0) reached.']);
});

test('asks before each next goal, and a no cancels the rest', async () => {
  const questions = [];
  const confirm = async (question) => questions.push(question) < 2;
  const { status, distanceTo } = await drive(follow('confirm="true"', '1;0|desk|3;0'), {
    confirm,
    locations: { desk: [2, 0] },
  });
  expect(questions).toEqual(['Go on to waypoint 2 of 3 "desk" at (2, 0)?', 'Go on to waypoint 3 of 3 at (3, 0)?']);
  expect([status, distanceTo(2, 0) < 0.1]).toEqual(['CANCELED', true]);
});

test('a cancel does not wait for an answer', async () => {
  let running = {};
  const confirm = () => new Promise(() => queueMicrotask(() => cancel(running)));
  const at = {
    1: (mission) => {
      running = mission;
    },
  };
  expect((await drive(follow('confirm="true"'), { confirm, at })).status).toBe('CANCELED');
});

test('reads a file beside the mission file', async () => {
  const file = write('round.csv', 'x,y\n1,0\n2,1\n').replace('round.csv', 'mission.xml');
  const { distanceTo } = await drive(parseMission(missionOf('<FollowWaypoints file="round.csv"/>'), { file }));
  expect(distanceTo(2, 1)).toBeLessThan(0.1);
});

test('goes round as often as it is told, and a miss names its lap', async () => {
  const { blackboard, log } = await drive(follow('laps="2" on_failure="skip"'), { base });
  expect(blackboard).toEqual({ reached: 4, missed: [1, 2].map((lap) => ({ ...miss, lap })) });
  expect(log.at(-1)).toBe('Waypoint 3 of 3 at (2, 2) in lap 2 reached.');
});

test('laps without end go on until a cancel, or until one reaches nothing', async () => {
  expect((await drive(follow('laps="-1"', '0;0;0'), { at: { 500: cancel } })).status).toBe('CANCELED');
  const obstacles = [{ x: 1, y: 0, radius: 0.1, fromMs: 4000 }];
  const { failure, blackboard } = await drive(follow('laps="-1" on_failure="skip" wait_duration="9"', '1;0;0'), {
    base: { ...base, obstacles },
  });
  expect([failure.code, blackboard.reached]).toEqual(['none-reached', 1]);
});

test('keeps the list that it began with, through a pause and a restart', async () => {
  const save = (...rows) => write('edited.csv', `name,x,y\n${rows.join('\n')}`);
  const definition = parseMission(missionOf('<FollowWaypoints file="edited.csv"/>'), {
    file: save('a,1,0', 'b,2,0', 'c,3,0', 'd,4,0').replace('edited.csv', 'mission.xml'),
  });
  const reached = [];
  const open = async () => {
    const plugins = [navigation({ robots: { r: simulatedBase() } })];
    const executor = await createExecutor({ clock: new VirtualClock(), plugins });
    return executor.on('log', ({ message }) => reached.push(/"(\w)"/.exec(message)[1]));
  };
  const first = (await open()).start(definition);
  const nextReached = () => new Promise((resolve) => first.once('log', resolve));
  await nextReached();
  await first.pause();
  save('c,3,0', 'd,4,0');
  first.resume();
  await nextReached();
  await first.pause();
  const snapshot = JSON.parse(JSON.stringify(first.snapshot()));
  await first.cancel();
  save('z,9,0');
  const second = await (await open()).restore(definition, snapshot);
  second.resume();
  expect([(await second.result).status, reached.join('')]).toEqual(['SUCCEEDED', 'abcd']);
});
