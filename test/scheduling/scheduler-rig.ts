import { ActionError } from 'missiontree';
import { Scheduler } from 'missiontree/scheduling';
import { memoryStorage } from '../../src/scheduling/schedules/storage.js';
import { VirtualClock } from '../../src/tree/virtual-clock.js';
import { standInMissions } from './stand-in-missions.js';

export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/** A virtual clock whose date can be set, as a robot's is. */
export class SettableClock extends VirtualClock {
  private error = 0;

  override date() {
    return super.date() + this.error;
  }

  setDate(date) {
    this.error = date - super.date();
  }
}

export const stamp = (date) => new Date(date).toISOString().slice(0, 19).replace('T', ' ');

/** A scheduler with stand-in missions. `slow` takes ten minutes and five seconds to stop; `bad` fails. */
export function rig(date = '2026-06-01T00:00Z', options = {}) {
  const clock = new SettableClock({ startAt: Date.parse(date) });
  const log = [];
  const robot = { battery: undefined, payloads: [] };
  async function run(mission, { signal, payload }) {
    log.push(`${stamp(clock.date())} ${mission}`);
    robot.payloads.push(payload);
    if (mission === 'bad') throw new ActionError('stuck', 'stuck');
    if (mission === 'throws') throw new Error('no such file');
    if (mission === 'slow') await clock.sleep(10 * MINUTE, signal).catch(() => clock.sleep(5000));
  }
  const storage = options.storage ?? memoryStorage();
  const boot = (more = {}) =>
    new Scheduler({
      clock,
      missions: { ...standInMissions(clock, run), battery: () => robot.battery },
      storage,
      earliestAt: Date.UTC(2020, 0),
      dateCheckMs: HOUR,
      ...options,
      ...more,
    }).start();
  const scheduler = boot();
  /** Lets time pass, stops the scheduler, and gives the missions' starts. */
  async function runFor(ms) {
    await clock.sleep(ms);
    await scheduler.stop();
    return log;
  }
  const outcomes = () =>
    scheduler
      .runs()
      .map(({ status, reason }) => (reason ? `${status} ${reason}` : status))
      .reverse();
  return { clock, scheduler, storage, robot, log, boot, runFor, outcomes };
}

export const daily = (at, missions = ['a'], rest = {}) => ({
  name: missions.join('+') || 'empty',
  missions,
  when: { mode: 'daily', at },
  ...rest,
});
