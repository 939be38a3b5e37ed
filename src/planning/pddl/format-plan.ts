import { formatNumber, formatStep } from './format-formula.js';
import type { Plan } from './model.js';

/** Three decimals, or as many as it takes to lose nothing. */
function formatTime(time: number): string {
  const short = time.toFixed(3);
  return Math.abs(Number(short) - time) < 1e-9 ? short : formatNumber(time);
}

/** A plan in the form of the planning competitions, a step a line. */
export function formatPlan(plan: Plan): string {
  return plan
    .map((step) => {
      const start = step.time === undefined ? '' : `${formatTime(step.time)}: `;
      const duration = step.duration === undefined ? '' : ` [${formatTime(step.duration)}]`;
      return `${start}${formatStep(step)}${duration}\n`;
    })
    .join('');
}
