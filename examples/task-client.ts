// A task client sends four missions to an executor: one SUCCEEDED, two FAILED and one CANCELED.
import { createExecutor, TaskClient, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';

const executor = await createExecutor({
  clock: new VirtualClock(), // leave this out to run in real time
  plugins: [navigation({ robots: { r1: simulatedBase() } })],
});
const client = new TaskClient(executor);
await client.waitForServer();

async function send(root: string, { cancelAfterMs = Infinity } = {}): Promise<void> {
  await client.sendCommand({
    missionPlan: `<root main_tree_to_execute="MainTree"><BehaviorTree ID="MainTree">${root}</BehaviorTree></root>`,
  });
  if ((await client.waitForResult(cancelAfterMs)).status === 'RUNNING') await client.cancel();
  const { status, reason, elapsedMs } = await client.waitForResult();
  console.log(`${status} after ${(elapsedMs / 1000).toFixed(1)} s`, reason ?? '');
}

await send(`
  <SequenceStar name="root">
    <NavigateToPose position="10;11;0.0" orientation="0.7071;0;0.7071;0"/>
    <NavigateToPose position="20;21;0.0" orientation="0.7071;0;0.7071;0"/>
    <NavigateToPose position="30;31;0.0" orientation="0.7071;0;0.7071;0"/>
  </SequenceStar>`);
await send('<Timeout msec="5000"><NavigateToPose name="home" goal="0;0;0"/></Timeout>');
await send('<NavigateToPose gaol="0;0;0"/>');
await send('<NavigateToPose goal="0;0;0"/>', { cancelAfterMs: 8000 });

await executor.close();
