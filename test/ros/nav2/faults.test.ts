import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../src/tree/seeded-random.js';
import { rig } from './rig.js';

const [SEED, STALLS, KILLS] = [process.env.SEED ?? 1, process.env.STALLS ?? 30, process.env.KILLS ?? 10].map(Number);

async function stall({ processes }, ms: number) {
  processes.controller_server.kill('SIGSTOP');
  await sleep(ms);
  processes.controller_server.kill('SIGCONT');
}

async function kill(stack, downMs: number) {
  stack.processes.controller_server.kill('SIGKILL');
  await sleep(downMs);
  stack.server('controller_server');
  // The lifecycle manager takes this long to miss the old one.
  await sleep(5000 - downMs);
}

/** From a new subscription, which hears nothing of a server that has died. */
async function runningGoals(ros) {
  let running = [];
  const hear = ({ status_list }) => {
    running = status_list.filter(({ status }) => status < 4);
  };
  const subscription = ros.subscribe('action_msgs/GoalStatusArray', 'follow_path/_action/status', hear, {
    durability: 'transient_local',
  });
  await sleep(1000);
  await subscription.close();
  return running.length;
}

/** It waits 5 s for a stalled server. If that is not back by then, its reset stays half done and its next bringup fails. */
const MANAGER_GAVE_UP = /controller_server. Exception: change_state service is not available[\s\S]*Aborting bringup/;

async function startUpByHand(stack, ros) {
  console.log('The lifecycle manager has given up, and is told to start anew.');
  stack.processes.lifecycle_manager.output = '';
  for (const node of stack.managed.toReversed()) {
    const client = ros.service('lifecycle_msgs/ChangeState', `${node}/change_state`);
    const state = ros.service('lifecycle_msgs/GetState', `${node}/get_state`);
    for (const [from, id] of [
      ['active', 'TRANSITION_DEACTIVATE'],
      ['inactive', 'TRANSITION_CLEANUP'],
    ])
      if ((await state.call()).current_state.label === from) await client.call({ transition: { id } });
  }
  const manager = ros.service('nav2_msgs/ManageLifecycleNodes', 'lifecycle_manager/manage_nodes');
  await manager.call({ command: 'STARTUP' }, { timeoutMs: 120_000 });
}

/** Brings the fault about in mid-drive, and tells what is left of the goal when Nav2 is active again. */
async function suffer({ stack, ros, base, go }, fault: () => Promise<void>) {
  const isActive = ros.service('std_srvs/Trigger', 'lifecycle_manager/is_active');
  const state = ros.service('lifecycle_msgs/GetState', 'bt_navigator/get_state');
  const isUp = async () => (await isActive.call()).success && (await state.call()).current_state.label === 'active';
  await stack.reset();
  const goal = go('4;1;0');
  let hasEnded = false;
  goal
    .catch(() => {})
    .then(() => {
      hasEnded = true;
    });
  await stack.until(() => hasEnded || base.speed() > 0.2);
  await fault();
  const { status } = await goal;
  const before = base.pose().position.x;
  const untilUp = () => stack.until(() => isUp().catch(() => false), 'Nav2 to be active again');
  let left = 0;
  await untilUp().catch(async (error) => {
    if (!MANAGER_GAVE_UP.test(stack.processes.lifecycle_manager.output)) throw error;
    left = await runningGoals(ros);
    await startUpByHand(stack, ros);
    await untilUp();
  });
  left += await runningGoals(ros);
  const { x } = base.pose().position;
  return { status, left, driven: x - before, next: (await go(`${x + 0.6};1;0`)).status };
}

/** How long the navigator's main thread has been kept waiting for a core so far, in milliseconds. */
const starvedMs = ({ processes }) =>
  Number(readFileSync(`/proc/${processes.bt_navigator.pid}/schedstat`, 'utf8').split(' ')[1]) / 1e6;

/** On a busy computer the manager misses servers that nobody has touched, or trips over a race in bondcpp. */
const MANAGER_FAULT = /heartbeat from (?!controller_server|bt_navigator)|transition invoked while in transition/;

test(`after ${STALLS} stalls and ${KILLS} kills of the controller, no goal is left running and the next succeeds`, {
  timeout: 3_600_000,
}, async () => {
  const random = seededRandom(SEED);
  let nav2 = await rig();
  for (let round = 0; round < STALLS + KILLS; ) {
    const { stack } = nav2;
    const [fault, afterMs, lastsMs] =
      round < STALLS ? [stall, 1000 * random(), 3000 + 12_000 * random()] : [kill, 1000 * random(), 2000];
    const what = `round ${round}, ${fault.name} for ${Math.round(lastsMs)} ms`;
    const starvedBefore = starvedMs(stack);
    const seen = await suffer(nav2, () => sleep(afterMs).then(() => fault(stack, lastsMs))).catch((error) => ({
      error,
    }));
    const { output } = stack.processes.lifecycle_manager;
    const wasStarved = starvedMs(stack) - starvedBefore > 4000;
    const [disturbance] =
      MANAGER_FAULT.exec(output) ?? ((wasStarved && /heartbeat from bt_navigator/.exec(output)) || []);
    console.log(what, disturbance ? `is done again after "${disturbance}"` : JSON.stringify(seen));
    if (disturbance) {
      await nav2.stop();
      nav2 = await rig();
    } else {
      expect([seen.error, seen.left, seen.driven < 0.3, seen.next], `${what}\n${stack.log}`).toEqual([
        undefined,
        0,
        true,
        'succeeded',
      ]);
      round++;
    }
  }
});
