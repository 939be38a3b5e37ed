import { drawGantt, type GanttBar } from '../../charts/gantt.js';
import { formatDuration } from '../../text/duration.js';
import type { PlannedTask, WorkflowPlan } from './plan.js';

/** How `drawWorkflowPlan` draws. */
export interface DrawWorkflowPlanOptions {
  /** What a row stands for. The default is `resource`. */
  readonly by?: 'resource' | 'item';
  readonly title?: string;
  /** By default the chart follows the viewer's setting. */
  readonly theme?: 'light' | 'dark' | 'auto';
}

const NO_RESOURCE = '(no resource)';

function batchOf({ name }: PlannedTask): string | undefined {
  const batch = /#(\d+)$/.exec(name)?.[1];
  return batch && `batch ${batch}`;
}

/** A plan as a Gantt chart in SVG. By item, a task that has none is in the row of its batch, or in its own. */
export function drawWorkflowPlan(plan: WorkflowPlan, options: DrawWorkflowPlanOptions = {}): string {
  const { by = 'resource', title = 'Workflow', theme } = options;
  const tasks = plan.tasks.flatMap((task): GanttBar[] => {
    const { name: label, start, end, items } = task;
    const resource = task.resource ?? NO_RESOURCE;
    const bar = { label, start, end, detail: [resource, ...(items ?? [])].join(', ') };
    if (by === 'resource') return [{ ...bar, row: resource, group: batchOf(task) ?? items?.[0] ?? label }];
    return (items ?? [batchOf(task) ?? label]).map((row) => ({ ...bar, row, group: resource }));
  });
  const moves = plan.moves
    .filter(({ start, end }) => end > start)
    .map(({ item, from, to, resource, start, end }): GanttBar => {
      const row = by === 'item' ? item : (resource ?? '(transport)');
      return {
        row,
        start,
        end,
        label: by === 'item' ? `to ${to}` : item,
        colour: 'muted',
        detail: `from ${from} to ${to}`,
      };
    });
  const bars = [...tasks, ...moves];
  const rows = [...new Set(bars.map(({ row }) => row))].sort(new Intl.Collator('en', { numeric: true }).compare);
  return drawGantt(bars, { title: `${title}: ${formatDuration(plan.makespan)}`, rows, theme });
}
