import { drawGantt } from '../../charts/gantt.js';
import { formatStep } from '../pddl/format-formula.js';
import type { Plan } from '../pddl/model.js';

/**
 * A plan as a Gantt chart in SVG, with a row for each first argument, which by custom is the agent.
 * In a plan without times, each step takes one unit.
 */
export function drawPlan(plan: Plan, { title = 'Plan' }: { title?: string } = {}): string {
  const timed = plan.every(({ time }) => time !== undefined);
  const bars = plan.map((step, index) => {
    const { action, args, time = index, duration = timed ? 0 : 1 } = step;
    const label = [action, ...args.slice(1)].join(' ');
    return {
      row: args[0] ?? action,
      start: time,
      end: time + duration,
      label,
      group: action,
      detail: formatStep(step),
    };
  });
  return drawGantt(bars, { title, unit: timed ? 's' : 'steps' });
}
