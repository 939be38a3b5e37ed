// The engine in a program of your own. It uses nothing of Node, so it can be bundled for a browser as it is.
import { ActionError, action, createExecutor, input, output } from 'missiontree';

let litres = 0; // A stand-in for a tank, its valve and its gauge.
const Pour = action('Pour', {
  ports: { amount: input.number({ min: 0 }) },
  async run({ amount }, { sleep }) {
    await sleep(50 * amount); // A cancel ends the sleep.
    litres += amount;
  },
});
const ReadLevel = action('ReadLevel', {
  ports: { wanted: input.number(), level: output.number() },
  async run({ wanted }) {
    if (litres < wanted) throw new ActionError('too-low', `The tank has ${litres} of ${wanted} litres.`);
    return { level: litres };
  },
});

const executor = await createExecutor({ nodes: [Pour, ReadLevel] });
const mission = executor.start(`
  <root BTCPP_format="4"><BehaviorTree ID="Fill">
    <RetryUntilSuccessful num_attempts="5">
      <Sequence><Pour amount="2"/><ReadLevel wanted="5" level="{level}"/></Sequence>
    </RetryUntilSuccessful>
  </BehaviorTree></root>`);
mission.on('action', (step) => step.phase === 'end' && step.failure && console.log(step.failure.message));
const { status, blackboard } = await mission.result;
console.log(`${status} with ${blackboard.level} litres`);
await executor.close();
