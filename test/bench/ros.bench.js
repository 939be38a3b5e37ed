// An action's round trip between two processes: through bare rclnodejs, and as a leaf of a mission. Needs ROS sourced,
// and for its last table missiontree_interfaces too.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { internal } from './internal.js';

const { findShared, loadRclnodejs } = await internal('ros/rcl/load');

export const onRequest = true;

const ROUNDS = 3;
const party = ['--expose-gc', fileURLToPath(new URL('./ros/party.js', import.meta.url))];
// It sends thousands of goals. No other computer may hear them.
const env = { ...process.env, ROS_LOCALHOST_ONLY: '1', ROS_DOMAIN_ID: '88' };

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Each client gets a new server, so that none pays for the goals of another. */
async function run(client, goals, kind = 'server') {
  const server = spawn(process.execPath, [...party, kind], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    await once(server.stdout, 'data');
    const { stdout } = await promisify(execFile)(process.execPath, [...party, client, `${goals}`], { env });
    return JSON.parse(stdout);
  } finally {
    server.kill('SIGINT');
    await once(server, 'close');
  }
}

export async function measure() {
  try {
    await loadRclnodejs();
  } catch (error) {
    return { absent: error.message };
  }
  const runs = { bare: [], unread: [], leaf: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const client of Object.keys(runs)) runs[client].push(...(await run(client, 500)));
  }
  const summary = (blocks) =>
    Object.fromEntries(['ms', 'quickMs', 'cpuMs'].map((key) => [key, median(blocks.map((block) => block[key]))]));
  return {
    trips: Object.fromEntries(Object.entries(runs).map(([client, blocks]) => [client, summary(blocks)])),
    sent: await run('leaf', 2000),
    served: findShared('missiontree_interfaces', env) && (await run('dispatcher', 2000, 'executor')),
  };
}

function row({ ms, quickMs, cpuMs, heapMb, residentMb }) {
  return {
    'median trip (ms)': +ms.toFixed(2),
    'tenth percentile (ms)': +quickMs.toFixed(2),
    'CPU (ms)': +cpuMs.toFixed(2),
    ...(heapMb && { 'heap (MB)': +heapMb.toFixed(2), 'resident (MB)': Math.round(residentMb) }),
  };
}

export function report({ absent, trips, sent, served }) {
  if (absent) return console.log(`Not measured. ${absent}`);
  const names = { bare: 'bare rclnodejs', unread: 'the same, status lists unread', leaf: 'RosAction in a mission' };
  console.table(Object.fromEntries(Object.entries(trips).map(([client, trip]) => [names[client], row(trip)])));
  const added = (peer) => `${(trips.leaf.ms - trips[peer].ms).toFixed(2)} ms`;
  console.log(
    `A leaf adds ${added('bare')} to bare rclnodejs, and ${added('unread')} if that leaves the lists unread too.`,
  );
  const inARow = (what, blocks) =>
    console.table(Object.fromEntries(blocks.map((block) => [`${what} ${block.goals}`, row(block)])));
  inARow('goals sent:', sent);
  if (served) inARow('missions served:', served);
  else console.log('missiontree_interfaces is not sourced, so the mission server was not measured.');
}
