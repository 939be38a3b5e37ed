import { serveRota, serveScheduler, serveTopicTriggers } from 'missiontree/ros';
import { parseRota, RotaFollower, Scheduler } from 'missiontree/scheduling';
import { expect, onTestFinished, test } from 'vitest';
import { standInMissions } from '../scheduling/stand-in-missions.js';

const [OWN, SHARED] = ['clearpath_mission_scheduler_msgs', 'clearpath_mission_manager_msgs'];
const TYPES = {
  create_schedule: `${OWN}/srv/CreateSchedule`,
  update_schedule: `${OWN}/srv/UpdateSchedule`,
  clone_schedule: `${OWN}/srv/CloneSchedule`,
  enable_schedule: `${OWN}/srv/EnableSchedule`,
  get_schedule: `${OWN}/srv/GetSchedule`,
  get_all_schedules: `${OWN}/srv/GetAllSchedules`,
  get_next_schedule: `${OWN}/srv/GetNextSchedule`,
  export: `${OWN}/srv/ExportData`,
  import: `${OWN}/srv/ImportData`,
  add_mission: `${SHARED}/srv/AddRemoveById`,
  remove_mission: `${SHARED}/srv/AddRemoveById`,
  delete_schedule: `${SHARED}/srv/DeleteById`,
  delete_all_schedules: `${SHARED}/srv/DeleteEverything`,
};

function utcTime(date) {
  const [hour, minute, second, millisecond] = new Date(date).toISOString().slice(11, 23).split(/[:.]/).map(Number);
  return { hour, minute, second, millisecond };
}

/** What the scheduler's ROS face must do. `connect` gives two nodes, and `until` waits for a condition. */
export function schedulerContract(connect) {
  async function setUp() {
    const { server, client, until } = await connect();
    const { clock } = server;
    const ran = [];
    const missions = standInMissions(clock, async (mission, { signal, payload }) => {
      ran.push(payload ?? mission);
      await clock.sleep(mission === 'endless' ? 1e7 : 200, signal);
      if (mission === 'bad') throw new Error('stuck');
    });
    const scheduler = new Scheduler({ clock, missions }).start();
    const faces = [serveScheduler(server, scheduler), serveTopicTriggers(server, scheduler)];
    onTestFinished(async () => {
      await scheduler.stop();
      for (const face of faces) await face.close();
    });
    const call = (name, request = {}) => client.service(TYPES[name], `mission_scheduler/${name}`).call(request);
    const later = {
      name: 'round',
      start_time: utcTime(clock.date() + 3_600_000),
      mission_ids: ['a', 'b', 'a'],
      enabled: true,
    };
    return { server, client, until, clock, ran, scheduler, call, later };
  }

  test('every service edits or reads the schedules, and a refusal changes nothing', async () => {
    const { call, later, scheduler } = await setUp();
    const loop = {
      ...later,
      mode: 1,
      loop_repeats: 3,
      loop_interval: { sec: 90, nanosec: 0 },
      timeout: { sec: 60, nanosec: 0 },
    };
    const { result } = await call('create_schedule', { ...loop, min_battery: 0.3 });
    const { uuid } = result;
    expect(result).toMatchObject(loop);
    expect(scheduler.get(uuid)).toMatchObject({
      minBattery: 0.3,
      timeout: 60,
      when: { mode: 'loop', runs: 3, interval: 90 },
    });
    expect((await call('update_schedule', { ...result, mode: 0, name: 'once' })).result).toMatchObject({
      uuid,
      mode: 0,
      name: 'once',
    });
    const next = await call('get_next_schedule');
    expect([next.uuid, Math.round(next.time_to_start.sec / 600)]).toEqual([uuid, 6]);

    expect(await call('add_mission', { parent_uuid: uuid, uuid: 'c', position: 1 })).toEqual({ ok: true });
    await call('remove_mission', { parent_uuid: uuid, uuid: 'a' });
    await call('remove_mission', { parent_uuid: uuid, position: 1 });
    expect((await call('get_schedule', { uuid })).schedule.mission_ids).toEqual(['c']);
    const { schedule: copy } = await call('clone_schedule', { uuid, new_name: 'copy' });
    await call('enable_schedule', { uuid: copy.uuid, enable: false });
    const all = await call('get_all_schedules');
    expect(all.schedules.map(({ name, enabled }) => [name, enabled])).toEqual([
      ['once', true],
      ['copy', false],
    ]);
    const { data } = await call('export');

    for (const bad of [{ mode: 7 }, { start_time: { hour: 24 } }, { mission_ids: ['absent'] }, { min_battery: 30 }]) {
      expect((await call('create_schedule', { ...later, ...bad })).result.uuid).toBe('');
    }
    expect(await call('delete_schedule', { uuid: 'nobody' })).toEqual({ ok: false });
    expect(await call('delete_all_schedules')).toEqual({ ok: false });
    await call('import', { data: data.slice(0, -40) });
    expect(await call('get_all_schedules')).toEqual(all);

    expect(await call('delete_schedule', { uuid })).toEqual({ ok: true });
    expect(await call('delete_all_schedules', { yes_i_am_absolutely_sure_i_want_to_do_this: true })).toEqual({
      ok: true,
    });
    expect((await call('get_next_schedule')).uuid).toBe('');
    expect((await call('import', { data })).state).toEqual(all);
  });

  test('an update keeps a zone or a cron pattern that the message cannot hold', async () => {
    const { call, scheduler } = await setUp();
    for (const when of [
      { mode: 'daily', at: '12:00', zone: '+05:30' },
      { mode: 'cron', cron: '0 0 1 1 *' },
    ]) {
      const made = scheduler.create({ name: 's', missions: ['a'], when, enabled: false });
      const { schedule } = await call('get_schedule', { uuid: made.id });
      expect(schedule.start_time).toMatchObject(when.at ? { hour: 6, minute: 30 } : { hour: 0, minute: 0 });
      await call('update_schedule', { ...schedule, name: 'renamed' });
      expect(scheduler.get(made.id)).toEqual({ ...made, name: 'renamed' });
    }
  });

  test('state is latched, next_schedule counts down, and a transient schedule runs once and goes', async () => {
    const { call, client, clock, later, ran, until } = await setUp();
    const { result } = await call('create_schedule', later);
    const [states, nexts] = [[], []];
    client.subscribe(`${OWN}/msg/StorageState`, 'mission_scheduler/state', (state) => states.push(state), {
      durability: 'transient_local',
    });
    client.subscribe(
      `${OWN}/msg/NextSchedule`,
      'mission_scheduler/next_schedule',
      (next) => next.uuid && nexts.push(next),
    );
    await until(() => states.at(-1)?.schedules.length === 1 && nexts.length >= 3);
    expect([states.at(-1), nexts[0].uuid]).toEqual([{ schedules: [result] }, result.uuid]);
    expect(nexts[2].time_to_start.sec).toBeLessThan(nexts[0].time_to_start.sec);

    await call('create_schedule', {
      ...later,
      mode: 2,
      mission_ids: ['soon'],
      start_time: utcTime(clock.date() + 300),
    });
    await until(() => ran.length > 0 && states.at(-1).schedules.length === 1);
    expect(ran).toEqual(['soon']);
  });

  test('run_now runs a disabled schedule, says how it went, and can be canceled', async () => {
    const { client, scheduler, ran, until } = await setUp();
    const action = client.action(`${OWN}/action/RunScheduleByUuid`, 'mission_scheduler/run_now');
    const add = (...missions) =>
      scheduler.create({ name: 's', missions, enabled: false, when: { mode: 'daily', at: '0:00' } }).id;
    const heard = [];
    const done = await action.send(
      { uuid: add('a', 'b'), delay: 0.2 },
      { onFeedback: (feedback) => heard.push(feedback) },
    );
    expect([done, ran]).toEqual([{ status: 'succeeded', result: { success: true } }, ['a', 'b']]);
    expect(heard).toContainEqual({ current_mission_uuid: 'b', state: 'executing' });
    for (const uuid of [add('bad'), 'nobody'])
      expect(await action.send({ uuid })).toEqual({ status: 'aborted', result: { success: false } });

    const stop = new AbortController();
    const endless = action.run({ uuid: add('endless') }, { signal: stop.signal });
    await until(() => ran.includes('endless'));
    stop.abort(new Error('enough'));
    await expect(endless).rejects.toThrow('enough');
    expect(scheduler.runs()[0].status).toBe('CANCELED');
  });

  test('a message on a topic runs its schedule with the message as the payload', async () => {
    const { client, scheduler, ran, until } = await setUp();
    scheduler.create({ name: 'odd', missions: ['a'], when: { mode: 'topic', topic: 'odd', type: 'no_such/msg/Type' } });
    scheduler.create({
      name: 'spill',
      missions: ['a'],
      when: { mode: 'topic', topic: 'spill', type: 'std_msgs/String' },
    });
    const publisher = client.publisher('std_msgs/String', 'spill');
    await until(() => publisher.subscribers > 0);
    publisher.publish({ data: 'aisle 4' });
    await until(() => ran.length > 0);
    expect(ran).toEqual([{ data: 'aisle 4' }]);
    scheduler.enable('spill', false);
    await until(() => publisher.subscribers === 0);
  });

  test('each message of a reliable and of a best-effort publisher runs it once', async () => {
    const { client, scheduler, ran, until, clock } = await setUp();
    scheduler.create({
      name: 'bell',
      missions: ['a'],
      when: { mode: 'topic', topic: 'bell', type: 'std_msgs/String' },
    });
    const reliable = client.publisher('std_msgs/String', 'bell');
    const lossy = client.publisher('std_msgs/String', 'bell', { reliability: 'best_effort' });
    await until(() => reliable.subscribers === 2 && lossy.subscribers === 1);
    for (const publisher of [reliable, lossy, reliable, lossy]) {
      publisher.publish({ data: 'ring' });
      await clock.sleep(500);
    }
    expect([ran.length, scheduler.runs().length]).toEqual([4, 4]);
  });

  test("a late subscriber gets every fleet's charging assignments", async () => {
    const { server, client, until } = await connect();
    const rota = parseRota('a: { 0:00: { r1: dock, r2: bay } }\nb: { 0:00: { r3: dock2 } }\nparking: [bay]');
    onTestFinished(serveRota(server, new RotaFollower(rota, { clock: server.clock })).close);
    const heard = [];
    const qos = { durability: 'transient_local', depth: 20 };
    client.subscribe(
      'rmf_fleet_msgs/msg/ChargingAssignments',
      'charging_assignments',
      (message) => heard.push(message),
      qos,
    );
    await until(() => heard.length === 2);
    const assigned = (robot_name, waypoint_name, mode) => ({ robot_name, waypoint_name, mode });
    expect(heard).toEqual([
      { fleet_name: 'a', assignments: [assigned('r1', 'dock', 0), assigned('r2', 'bay', 1)] },
      { fleet_name: 'b', assignments: [assigned('r3', 'dock2', 0)] },
    ]);
  });
}
