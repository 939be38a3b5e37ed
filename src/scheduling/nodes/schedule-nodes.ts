import { InputError } from '../../text/diagnostic.js';
import { control } from '../../tree/define/control.js';
import { syncAction } from '../../tree/define/sync-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Schedule, ScheduleSettings } from '../schedules/schedule.js';
import type { Scheduler } from '../schedules/scheduler.js';
import type { Services } from './services.js';
import { timeOfDayType, zonePort } from './time-ports.js';

const NO_LIBRARY = 'There is no library of missions. Run this under "missiontree serve", or give scheduling() one.';
const NO_SCHEDULER = 'There is no scheduler. Run this under "missiontree serve", or give scheduling() one.';

/** A refusal becomes the node's failure, with the refusal's own code. */
function edit<T>(services: Services, change: (scheduler: Scheduler) => T): T {
  const scheduler = services.scheduler?.();
  if (!scheduler) throw new ActionError('no-scheduler', NO_SCHEDULER);
  try {
    // The journal's next entry shares a transaction with the edit, so the node does not count as done without it.
    return scheduler.edit(() => change(scheduler)).value;
  } catch (error) {
    throw error instanceof InputError
      ? new ActionError(error.diagnostics[0].code, error.diagnostics[0].message)
      : error;
  }
}

/** Two robots that run one mission each have their own schedule of a name. */
function ownSchedule({ executor = '' }: Services, scheduler: Scheduler, name: string): Schedule | undefined {
  return scheduler.list().find((schedule) => schedule.name === name.trim() && schedule.executor === executor);
}

export function scheduleMission(services: Services): NodeType {
  return syncAction('ScheduleMission', {
    description: `Schedules library missions: once after \`delay\`, daily \`at\` a time, or by \`cron\`, on this mission's
      executor. A schedule of the same name there is changed and enabled, so doing this twice makes only one.`,
    ports: {
      mission: input.strings({ description: 'One library mission, or several in order.' }),
      delay: input.number({
        optional: true,
        min: 0,
        description: 'Seconds. The run is stored, and waits in the queue.',
      }),
      at: input(timeOfDayType, { optional: true, description: 'Such as `07:30`.' }),
      cron: input.string({ optional: true, description: 'Such as `30 7 * * MON-FRI`.' }),
      zone: zonePort,
      schedule: input.string({ optional: true, description: "The schedule's name. By default that of its missions." }),
      id: output.string({ description: "The schedule's id." }),
    },
    claims: () => [],
    run({ mission: missions, delay, at, cron, zone, schedule: name = missions.join(', ') }) {
      const triggers: ScheduleSettings['when'][] = [];
      if (delay !== undefined) triggers.push({ mode: 'transient', delay });
      if (at !== undefined) triggers.push({ mode: 'daily', at, zone });
      if (cron !== undefined) triggers.push({ mode: 'cron', cron, zone });
      if (triggers.length !== 1) throw new ActionError('bad-value', 'Give exactly one of delay, at and cron.');
      const settings = { name, missions, when: triggers[0], enabled: true, executor: services.executor };
      return edit(services, (scheduler) => {
        const own = ownSchedule(services, scheduler, name);
        return { id: (own ? scheduler.update(own.id, settings) : scheduler.create(settings)).id };
      });
    },
  });
}

export function cancelSchedule(services: Services): NodeType {
  return syncAction('CancelSchedule', {
    description: `Disables a schedule, or deletes it if it is transient, and drops its waiting runs. A run that is under way
      goes on. Fails if there is no such schedule.`,
    ports: {
      schedule: input.string({ description: 'Its name or id.' }),
      delete: input.boolean({ default: false, description: 'Delete it in any case.' }),
    },
    claims: () => [],
    run(inputs) {
      edit(services, (scheduler) => {
        const { id, when } = ownSchedule(services, scheduler, inputs.schedule) ?? scheduler.get(inputs.schedule);
        if (inputs.delete || when.mode === 'transient') scheduler.delete(id);
        else scheduler.enable(id, false);
      });
    },
  });
}

export function runMission(services: Services): NodeType {
  return control('RunMission', {
    description: `Runs a library mission as a part of this one, as it is in the library when the node starts, and returns its
      status. Fails if there is no such mission.`,
    ports: {
      mission: input.string({ description: 'Its name in the library.' }),
      autoremap: input.boolean({ default: false, description: "Whether it shares this tree's keys." }),
    },
    children: 0,
    halt(node) {
      for (const child of node.children) node.detach(child);
    },
    tick(node) {
      if (node.children.length === 0) {
        const { mission, autoremap } = node.inputs;
        const { library } = services;
        const definition = library?.get(mission);
        if (!library) return node.fail('no-library', NO_LIBRARY);
        if (!definition) return node.fail('unknown-mission', `The library has no mission "${mission}".`);
        node.attach({ definition, autoremap });
      }
      const [child] = node.children;
      const status = child.tick();
      if (status !== 'RUNNING') node.detach(child);
      return status;
    },
  });
}
