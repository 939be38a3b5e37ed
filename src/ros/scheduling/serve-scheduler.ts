import type { Schedule, ScheduleRun } from '../../scheduling/schedules/schedule.js';
import type { Scheduler } from '../../scheduling/schedules/scheduler.js';
import { messageOf } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import type { Closable } from '../closable.js';
import type { GoalOutcome } from '../driver.js';
import type { GoalContext } from '../link/action-server.js';
import type { RosMessage } from '../messages/layout.js';
import { type RosTime, toMilliseconds, toRosTime } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';
import { hasSameTiming, messageOfSchedule, type ScheduleMessage, settingsOf } from './schedule-message.js';

const SCHEDULER_MESSAGES = 'clearpath_mission_scheduler_msgs';
const MANAGER_MESSAGES = 'clearpath_mission_manager_msgs';
/** One type of each package that must be installed. */
export const SCHEDULER_TYPES = [`${SCHEDULER_MESSAGES}/msg/Schedule`, `${MANAGER_MESSAGES}/srv/DeleteById_Request`];
const PREFIX = 'mission_scheduler';

type ById = { readonly uuid: string };
type ByParent = ById & { readonly parent_uuid: string; readonly position: number };

/**
 * Offers a scheduler under `mission_scheduler/`, with the services, topics and action of Clearpath's. A request that
 * is refused gets `ok: false` or an empty `uuid`, and the reason goes to the node's log. The scheduler must be on
 * the node's clock.
 */
export function serveScheduler(ros: RosNode, scheduler: Scheduler): Closable {
  const show = (schedule: Schedule) => messageOfSchedule(schedule, scheduler, ros.clock.date());
  const state = () => ({ schedules: scheduler.list().map(show) });
  function next(): RosMessage {
    const found = scheduler.next();
    return found
      ? { uuid: found.schedule.id, time_to_start: toRosTime(Math.round(found.timeToStartMs / 1000) * 1000) }
      : {};
  }

  const stateTopic = ros.publisher(`${SCHEDULER_MESSAGES}/msg/StorageState`, `${PREFIX}/state`, {
    durability: 'transient_local',
    depth: 1,
  });
  const nextTopic = ros.publisher(`${SCHEDULER_MESSAGES}/msg/NextSchedule`, `${PREFIX}/next_schedule`);
  const services: Closable[] = [];
  const serve = <Request>(name: string, type: string, answer: (request: Request) => RosMessage) =>
    services.push(
      ros.serveService<Request>(type, `${PREFIX}/${name}`, async (request) => {
        const { value, stored } = scheduler.edit(() => answer(request));
        await stored;
        return value;
      }),
    );
  const own = (type: string) => `${SCHEDULER_MESSAGES}/srv/${type}`;
  const confirm = <Request>(name: string, type: string, change: (request: Request) => unknown) =>
    serve<Request>(name, type, (request) => {
      change(request);
      return { ok: true };
    });

  serve<ScheduleMessage>('create_schedule', own('CreateSchedule'), (request) => ({
    result: show(scheduler.create(settingsOf(request, ros.clock.date()))),
  }));
  serve<ScheduleMessage>('update_schedule', own('UpdateSchedule'), (request) => {
    const { when, ...settings } = settingsOf(request, ros.clock.date());
    const keepsTiming = hasSameTiming(request, show(scheduler.get(request.uuid)));
    return { result: show(scheduler.update(request.uuid, keepsTiming ? settings : { ...settings, when })) };
  });
  serve<ById & { new_name: string }>('clone_schedule', own('CloneSchedule'), ({ uuid, new_name }) => ({
    schedule: show(scheduler.clone(uuid, new_name)),
  }));
  serve<ById>('get_schedule', own('GetSchedule'), ({ uuid }) => ({ schedule: show(scheduler.get(uuid)) }));
  serve('get_all_schedules', own('GetAllSchedules'), state);
  serve('get_next_schedule', own('GetNextSchedule'), next);
  serve('export', own('ExportData'), () => ({ data: scheduler.export() }));
  serve<{ data: string }>('import', own('ImportData'), ({ data }) => ({
    state: { schedules: scheduler.import(data).map(show) },
  }));
  confirm<ById & { enable: boolean }>('enable_schedule', own('EnableSchedule'), ({ uuid, enable }) =>
    scheduler.enable(uuid, enable),
  );
  confirm<ByParent>('add_mission', `${MANAGER_MESSAGES}/srv/AddRemoveById`, ({ uuid, parent_uuid, position }) =>
    scheduler.addMission(parent_uuid, uuid, position),
  );
  confirm<ByParent>('remove_mission', `${MANAGER_MESSAGES}/srv/AddRemoveById`, ({ uuid, parent_uuid, position }) =>
    scheduler.removeMission(parent_uuid, uuid || position),
  );
  confirm<ById>('delete_schedule', `${MANAGER_MESSAGES}/srv/DeleteById`, ({ uuid }) => scheduler.delete(uuid));
  confirm<RosMessage>('delete_all_schedules', `${MANAGER_MESSAGES}/srv/DeleteEverything`, (request) => {
    if (!request.yes_i_am_absolutely_sure_i_want_to_do_this) throw new Error('The request was not confirmed.');
    scheduler.deleteAll();
  });
  const action = ros.serveAction<ById & { delay: RosTime }>(
    `${SCHEDULER_MESSAGES}/action/RunScheduleByUuid`,
    `${PREFIX}/run_now`,
    {
      execute: ({ uuid, delay }, context) => runNow(ros, scheduler, uuid, toMilliseconds(delay), context),
    },
  );

  // Many edits in one go are published as one state.
  let pending: Timer | undefined;
  const publishState = (): void => {
    pending ??= ros.clock.setTimer(0, () => {
      pending = undefined;
      stateTopic.publish(state());
    });
  };
  let beat: Timer;
  const publishNext = (): void => {
    if (!ros.session.closing) beat = ros.clock.setTimer(1000, publishNext);
    nextTopic.publish(next());
  };
  scheduler.on('change', publishState);
  stateTopic.publish(state());
  publishNext();
  return {
    close() {
      scheduler.off('change', publishState);
      pending?.cancel();
      beat.cancel();
      for (const service of services) service.close();
      return action.close();
    },
  };
}

async function runNow(
  ros: RosNode,
  scheduler: Scheduler,
  id: string,
  delayMs: number,
  { signal, feedback, acknowledgeAfter }: GoalContext,
): Promise<GoalOutcome> {
  const tell = ({ status, mission = '' }: Pick<ScheduleRun, 'status' | 'mission'>) =>
    feedback({ current_mission_uuid: mission, state: status === 'RUNNING' ? 'executing' : 'waiting' });
  let listener: ((run: ScheduleRun) => void) | undefined;
  try {
    const handle = scheduler.runNow(id, { delayMs });
    acknowledgeAfter(handle.accepted);
    listener = (run) => run.id === handle.id && run.status === 'RUNNING' && tell(run);
    scheduler.on('run', listener);
    tell({ status: 'WAITING' });
    if (signal.aborted) handle.cancel();
    signal.addEventListener('abort', handle.cancel);
    const { status, reason } = await handle.result;
    if (status === 'SUCCEEDED') return { status: 'succeeded', result: { success: true } };
    ros.log('warning', `${PREFIX}/run_now: ${status}: ${reason}`);
    return { status: signal.aborted && status === 'CANCELED' ? 'canceled' : 'aborted', result: { success: false } };
  } catch (error) {
    ros.log('error', `${PREFIX}/run_now: ${messageOf(error)}`);
    return { status: 'aborted', result: { success: false } };
  } finally {
    if (listener) scheduler.off('run', listener);
  }
}
