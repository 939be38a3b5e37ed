// `missiontree navigator` beside Nav2's bt_navigator, on Nav2's real servers. Needs Nav2 Humble sourced, on Linux.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectRos } from '../../dist/ros/index.js';
import { Stack } from '../ros/nav2/stack.js';

export const onRequest = true;

const WINDOW_MS = 15_000;

/** The time that all threads of a process have run, in milliseconds. */
function cpuMs(pid) {
  const ran = (thread) => Number(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8').split(' ')[0]);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + ran(thread), 0) / 1e6;
}

async function percentOfCore(pid) {
  const [before, startedAt] = [cpuMs(pid), performance.now()];
  await sleep(WINDOW_MS);
  return (100 * (cpuMs(pid) - before)) / (performance.now() - startedAt);
}

async function run(navigator, rateHz) {
  const stack = new Stack({ rateHz, simulatedTime: rateHz === 100 });
  const ros = await connectRos({ name: 'client', args: [], serverTimeoutMs: 20_000 });
  try {
    await stack.start(navigator);
    const { pid } = stack.processes.bt_navigator;
    const client = ros.action('nav2_msgs/NavigateToPose', 'navigate_to_pose');
    await client.run({ pose: '4;1;0' });
    const idle = await percentOfCore(pid);
    const [driving] = await Promise.all([sleep(2000).then(() => percentOfCore(pid)), client.run({ pose: '14;1;0' })]);
    const peakMb = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
    return { navigator, rateHz, idle, driving, peakMb };
  } finally {
    await stack.stop();
    await ros.close();
  }
}

/** `--missiontree` or `--nav2` measures only that one, and `--20` or `--100` only that rate. */
export async function measure(args = []) {
  const chosen = (all) =>
    all.some((each) => args.includes(`--${each}`)) ? all.filter((each) => args.includes(`--${each}`)) : all;
  const runs = [];
  for (const rateHz of chosen([20, 100]))
    for (const navigator of chosen(['missiontree', 'nav2'])) runs.push(await run(navigator, rateHz));
  return runs;
}

export function report(runs) {
  const row = ({ navigator, rateHz, idle, driving, peakMb }) => [
    `${navigator} at ${rateHz} Hz`,
    {
      'idle CPU (%)': +idle.toFixed(1),
      'driving CPU (%)': +driving.toFixed(1),
      'peak resident (MB)': Math.round(peakMb),
    },
  ];
  console.table(Object.fromEntries(runs.map(row)));
}
