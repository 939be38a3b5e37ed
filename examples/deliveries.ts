// A robot works through a list of jobs under a battery guard, and delivers each parcel once. Kill it at any time and
// start it again: it goes on from its store. Run it with: node --import tsx examples/deliveries.ts [STORE]
import { buildMission, createExecutor, input, key, node, syncAction, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { openStore } from 'missiontree/store';

interface Job {
  readonly parcel: string;
  readonly place: string;
  readonly kg?: number;
}

const todaysJobs: Job[] = [
  { parcel: 'a', place: 'lab' },
  { parcel: 'b', place: 'ward', kg: 12 },
  { parcel: 'c', place: 'kitchen' },
  { parcel: 'd', place: 'lab', kg: 2 },
];

// Not `repeatable`: a second run would hand over a second parcel.
const HandOver = syncAction('HandOver', {
  ports: { parcel: input.string() },
  run: ({ parcel }) => console.log(`delivered ${parcel}`),
});

const jobs = key<Job[]>('jobs');
const job = key<Job>('job');
const isAbove = (level: number) => node('Inverter', [node('IsBatteryLow', { min_battery: level })]);

const deliveries = buildMission({
  Deliveries: node('ReactiveSequence', [
    // The battery is looked at all the time. When it is low, the delivery under way is halted.
    node('Fallback', [isAbove(0.3), node('SubTree', { ID: 'Recharge' })]),
    // Afterwards this goes on with that job, and drives to its place again.
    node('ForEach', { items: jobs, item: job }, [
      node('Sequence', [
        node('NavigateToPose', { goal: job.get('place') }),
        node('Log', { message: 'heavy', _skipIf: '!isSet(job.kg) || job.kg < 10' }),
        node(HandOver, { parcel: job.get('parcel') }),
      ]),
    ]),
  ]),
  Recharge: node('Sequence', [
    node('DockRobot', { dock_id: 'dock' }),
    node('RetryUntilSuccessful', { num_attempts: -1 }, [node('Delay', { delay_msec: 5000 }, [isAbove(0.95)])]),
    node('UndockRobot'),
    node('Log', { message: 'recharged' }),
  ]),
});

const locations = { dock: [0, 0, 0], lab: [4, 0, 0], ward: [4, 4, 0], kitchen: [0, 4, 0] };
const robot = simulatedBase({ battery: { level: 0.42, lifeMs: 120_000, chargeMs: 60_000 } });
const store = openStore(process.argv[2] ?? 'deliveries.db');
const executor = await createExecutor({
  clock: new VirtualClock(),
  nodes: [HandOver],
  plugins: [navigation({ robots: { robot }, locations })],
  journal: store.journal(),
});
executor.on('log', ({ message }) => console.log(message));

const [unfinished] = store.history.unfinished();
const mission = unfinished
  ? await store.resume(unfinished.id, executor)
  : executor.start(deliveries, { blackboard: { jobs: todaysJobs } });
console.log((await mission?.result)?.status);
await executor.close();
store.close();
