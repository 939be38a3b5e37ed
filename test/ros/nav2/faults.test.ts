import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../src/tree/seeded-random.js';
import { rig } from './rig.js';

const [SEED, STALLS, KILLS] = [process.env.SEED ?? 1, process.env.STALLS ?? 30, process.env.KILLS ?? 10].map(Number);

test(`after ${STALLS} stalls and ${KILLS} kills of the controller, no goal is left running and the next succeeds`, {
  timeout: 3_600_000,
}, async () => {
  const { stack, ros, base, go } = await rig();
  const random = seededRandom(SEED);
  const isActive = ros.service('std_srvs/Trigger', 'lifecycle_manager/is_active');
  const state = ros.service('lifecycle_msgs/GetState', 'waypoint_follower/get_state');
  const isUp = async () => (await isActive.call()).success && (await state.call()).current_state.label === 'active';

  /** From a new subscription, which hears nothing of a server that has died. */
  async function runningGoals() {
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

  async function stall(ms: number) {
    stack.processes.controller_server.kill('SIGSTOP');
    await sleep(ms);
    stack.processes.controller_server.kill('SIGCONT');
  }

  async function kill(downMs: number) {
    stack.processes.controller_server.kill('SIGKILL');
    await sleep(downMs);
    stack.server('controller_server');
    // The lifecycle manager takes this long to miss the old one.
    await sleep(5000 - downMs);
  }

  async function suffer(fault: () => Promise<void>) {
    await stack.until(() => isUp().catch(() => false), 'Nav2 to be active');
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
    await stack.until(() => isUp().catch(() => false), 'Nav2 to be active again');
    const left = await runningGoals();
    const { x } = base.pose().position;
    return { status, left, driven: x - before, next: (await go(`${x + 0.6};1;0`)).status };
  }

  const missed = () =>
    [...stack.processes.lifecycle_manager.output.matchAll(/heartbeat from (\w+)/g)].map(([, name]) => name);
  for (let round = 0; round < STALLS + KILLS; round++) {
    const [afterMs, lastsMs] = [1000 * random(), round < STALLS ? 3000 + 12_000 * random() : 2000];
    const what = `round ${round}, ${round < STALLS ? 'stall' : 'kill'} for ${Math.round(lastsMs)} ms`;
    const earlier = missed().length;
    const seen = await suffer(() => sleep(afterMs).then(() => (round < STALLS ? stall : kill)(lastsMs))).catch(
      (error) => ({ error }),
    );
    console.log(what, JSON.stringify(seen), missed().slice(earlier));
    expect(missed()).not.toContain('bt_navigator');
    // On a busy computer the manager also misses servers that nobody has touched, and restarts Nav2. That round is done again.
    if (!['', 'controller_server'].includes(missed().slice(earlier).join())) round--;
    else
      expect([seen.error, seen.left, seen.driven < 0.3, seen.next], `${what}\n${stack.log}`).toEqual([
        undefined,
        0,
        true,
        'succeeded',
      ]);
  }
});
