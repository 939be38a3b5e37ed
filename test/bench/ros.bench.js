// An action's round trip between two processes: through bare rclnodejs, and as a leaf of a mission. Needs ROS sourced.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { loadRclnodejs } from '../../dist/ros/rcl/load.js';

export const onRequest = true;

const ROUNDS = 3;
const party = fileURLToPath(new URL('./ros/party.js', import.meta.url));
// It sends thousands of goals. No other computer may hear them.
const env = { ...process.env, ROS_LOCALHOST_ONLY: '1', ROS_DOMAIN_ID: '88' };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function client(kind, goals) {
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', party, kind, `${goals}`], { env });
  return JSON.parse(stdout);
}

export async function measure() {
  try {
    await loadRclnodejs();
  } catch (error) {
    return { absent: error.message };
  }
  const server = spawn(process.execPath, [party, 'server'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    await once(server.stdout, 'data');
    const runs = { bare: [], unread: [], leaf: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const kind of Object.keys(runs)) runs[kind].push((await client(kind, 500)).at(-1));
    }
    const summary = (blocks) => ({
      ms: median(blocks.map(({ ms }) => ms)),
      quickMs: median(blocks.map(({ quickMs }) => quickMs)),
      cpuMs: median(blocks.map(({ cpuMs }) => cpuMs)),
    });
    const trips = Object.fromEntries(Object.entries(runs).map(([kind, blocks]) => [kind, summary(blocks)]));
    return { trips, inARow: await client('leaf', 2000) };
  } finally {
    server.kill('SIGKILL');
  }
}

export function report({ absent, trips, inARow }) {
  if (absent) return console.log(`Not measured. ${absent}`);
  const names = { bare: 'bare rclnodejs', unread: 'the same, status lists unread', leaf: 'RosAction in a mission' };
  const row = ({ ms, quickMs, cpuMs }) => ({
    'median trip (ms)': +ms.toFixed(2),
    'tenth percentile (ms)': +quickMs.toFixed(2),
    "client's CPU (ms)": +cpuMs.toFixed(2),
  });
  console.table(Object.fromEntries(Object.entries(trips).map(([kind, trip]) => [names[kind], row(trip)])));
  const added = (peer) => `${(trips.leaf.ms - trips[peer].ms).toFixed(2)} ms`;
  console.log(
    `A leaf adds ${added('bare')} to bare rclnodejs, and ${added('unread')} if that leaves the lists unread too.`,
  );
  const memory = ({ heapMb, residentMb }) => ({
    'heap (MB)': +heapMb.toFixed(2),
    'resident (MB)': Math.round(residentMb),
  });
  console.table(
    Object.fromEntries(inARow.map((block) => [`to goal ${block.goals}`, { ...row(block), ...memory(block) }])),
  );
}
