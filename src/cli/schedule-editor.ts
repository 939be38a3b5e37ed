import type { Schedule } from '../scheduling/schedules/schedule.js';
import type { Scheduler } from '../scheduling/schedules/scheduler.js';

/** The schedules of a store or of a running host, as the `schedule` command works on them. */
export interface ScheduleEditor {
  /** As they were when this editor was made. */
  readonly view: Pick<Scheduler, 'list' | 'get' | 'runs' | 'export'>;
  readonly clockIsSet: boolean;
  nextAt(schedule: Schedule): number | undefined;
  /** Makes or changes one schedule, and gives its id. */
  edit(change: (scheduler: Scheduler) => Schedule): string | Promise<string>;
  delete(schedule: string): unknown;
  replaceAll(text: string, file: string): unknown;
  /** An editor that shows the edits made so far. */
  refreshed(): ScheduleEditor | Promise<ScheduleEditor>;
}

export function editorOf(scheduler: Scheduler): ScheduleEditor {
  const editor: ScheduleEditor = {
    view: scheduler,
    clockIsSet: scheduler.clockIsSet,
    nextAt: ({ id }) => scheduler.next(id)?.dueAt,
    edit: (change) => change(scheduler).id,
    delete: (schedule) => scheduler.delete(schedule),
    replaceAll: (text, file) => scheduler.import(text, { file }),
    refreshed: () => editor,
  };
  return editor;
}
