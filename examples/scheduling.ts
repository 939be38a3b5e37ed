// Runs a library mission on weekday mornings in Berlin, through a virtual week in which the clocks change.
import { createExecutor, parseMission, VirtualClock } from 'missiontree';
import { libraryRunner, Scheduler, scheduling } from 'missiontree/scheduling';

const round = '<root BTCPP_format="4"><BehaviorTree ID="Round"><Sleep msec="600000"/></BehaviorTree></root>';
const library = new Map([['round', parseMission(round)]]);

const clock = new VirtualClock({ startAt: Date.parse('2027-03-25T00:00Z') });
const executor = await createExecutor({ clock, plugins: [scheduling({ library })] });
const scheduler = new Scheduler({ clock, missions: libraryRunner(executor, library) }).start();

scheduler.create({
  name: 'morning round',
  missions: ['round'],
  when: { mode: 'cron', cron: '30 7 * * MON-FRI', zone: 'Europe/Berlin' },
  timeout: '15 min',
});
scheduler.on('run', ({ dueAt, status, endedAt }) => {
  if (endedAt) console.log(new Date(dueAt).toISOString(), status);
});

await clock.sleep(5 * 24 * 3600 * 1000);
await scheduler.stop();
await executor.close();
