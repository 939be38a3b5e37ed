// Actions that declare their PDDL beside their bodies, and a mission that only states its goal.
import { action, createExecutor, input, VirtualClock } from 'missiontree';
import { planning } from 'missiontree/planning';

// Stand-ins for a robot. A port gets the parameter of its name.
const Drive = action('Drive', {
  ports: { to: input.string() },
  async run({ to }, { sleep }) {
    console.log(`driving to ${to}`);
    await sleep(8000);
  },
});
const Grasp = action('Grasp', {
  ports: { item: input.string() },
  async run({ item }, { sleep }) {
    console.log(`grasping ${item}`);
    await sleep(2000);
  },
});

const planner = planning({
  actions: {
    drive: {
      parameters: '?from ?to - room',
      condition: '(at ?from)',
      effect: '(not (at ?from)) (at ?to)',
      body: Drive,
    },
    grasp: {
      parameters: '?item - item ?room - room',
      condition: '(at ?room) (lies-in ?item ?room)',
      effect: '(holding ?item) (not (lies-in ?item ?room))',
      body: Grasp,
    },
  },
  problem: {
    objects: { office: 'room', kitchen: 'room', cup: 'item' },
    facts: ['(at office)', '(lies-in cup kitchen)'],
  },
});

const executor = await createExecutor({ plugins: [planner], clock: new VirtualClock() });
const { status } = await executor.start(`
  <root BTCPP_format="4">
    <BehaviorTree ID="Fetch"><AchieveGoal goal="(holding cup) (at office)"/></BehaviorTree>
  </root>`).result;
console.log(status, planner.holds('(holding cup)'));
await executor.close();
