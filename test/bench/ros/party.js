// One process of the ROS benchmark: `party.js server|executor`, or `party.js bare|unread|leaf|dispatcher GOALS`.
// A client warms up, and then prints the figures of each block of goals. The dispatcher prints its executor's.
import { createExecutor, output, syncAction } from '../../../dist/index.js';
import { connectRos, missionServer, rosPlugin, rosTransport } from '../../../dist/ros/index.js';
import { internal } from '../internal.js';

const { rclActionClient } = await internal('ros/rcl/action-client');
const { loadRclnodejs } = await internal('ros/rcl/load');

const TYPE = 'example_interfaces/action/Fibonacci';
const BLOCK = 500;
const [kind, goals] = process.argv.slice(2);

const rclnodejs = await loadRclnodejs();
await rclnodejs.init();
const node = new rclnodejs.Node(kind, '', undefined, { enableRosout: false });
node.spin();

/** A process that exits while rclnodejs's thread is still spinning may crash. */
function exit() {
  rclnodejs.shutdown();
  process.exit();
}
process.on('SIGINT', exit);

const blocks = [];
let trips = [];
let [last, cpu] = [performance.now(), process.cpuUsage()];

function lap() {
  trips.push(performance.now() - last);
  if (trips.length === BLOCK) {
    const { user, system } = process.cpuUsage(cpu);
    globalThis.gc();
    const { heapUsed, rss } = process.memoryUsage();
    trips.sort((a, b) => a - b);
    const memory = { heapMb: heapUsed / 1e6, residentMb: rss / 1e6 };
    blocks.push({
      goals: blocks.length * BLOCK,
      ms: trips[BLOCK / 2],
      quickMs: trips[BLOCK / 10],
      cpuMs: (user + system) / 1000 / BLOCK,
      ...memory,
    });
    [trips, cpu] = [[], process.cpuUsage()];
  }
  last = performance.now();
}

async function repeat(count, isReady, send) {
  while (!isReady()) await new Promise((resolve) => setTimeout(resolve, 50));
  for (let i = 0; i < count; i++) await send().then(lap);
}

const CLIENTS = {
  bare(count) {
    const client = new rclnodejs.ActionClient(node, TYPE, '/work');
    return repeat(
      count,
      () => client.isActionServerAvailable(),
      async () => (await client.sendGoal({ order: 1 })).getResult(),
    );
  },
  unread(count) {
    const link = rclActionClient(rclnodejs, node, TYPE, '/work', () => {});
    return repeat(count, link.isReady, async () => {
      const id = crypto.randomUUID();
      await link.send(id, { order: 1 });
      await link.result(id);
    });
  },
  async leaf(count) {
    const ros = await connectRos({ rclnodejs, node });
    const executor = await createExecutor({ nodes: [syncAction('Lap', { run: lap })], plugins: [rosPlugin(ros)] });
    const { reason } = await executor.start(`<root BTCPP_format="4"><BehaviorTree ID="Goals">
      <Repeat num_cycles="${count}">
        <Sequence><RosAction type="${TYPE}" server_name="/work" goal="order: 1" result="{result}"/><Lap/></Sequence>
      </Repeat>
    </BehaviorTree></root>`).result;
    if (reason) throw new Error(reason);
  },
  async dispatcher(count) {
    const transport = rosTransport(await connectRos({ rclnodejs, node }), '/executor');
    const send = (root) =>
      transport.submit({ missionPlan: `<root><BehaviorTree ID="M">${root}</BehaviorTree></root>` }).result;
    for (let i = 0; i < count; i++) await send('<Lap/>');
    blocks.push(...(await send('<Report blocks="{blocks}"/>')).blackboard.blocks);
  },
};

if (kind === 'server') {
  const { Result } = rclnodejs.require(TYPE);
  const execute = (goal) => {
    goal.succeed();
    return new Result({ sequence: [1] });
  };
  // With the default of 900 s, the server's own list of goals would be all that is measured.
  new rclnodejs.ActionServer(node, TYPE, '/work', execute, undefined, undefined, undefined, { resultTimeout: 1 });
  console.log('ready');
} else if (kind === 'executor') {
  const Report = syncAction('Report', { ports: { blocks: output.unknown() }, run: () => ({ blocks }) });
  const server = missionServer(await connectRos({ rclnodejs, node }));
  await createExecutor({ nodes: [syncAction('Lap', { run: lap }), Report], plugins: [server] });
  console.log('ready');
} else {
  await CLIENTS[kind](BLOCK + Number(goals));
  process.stdout.write(JSON.stringify(blocks.slice(1)), exit);
}
