import type { Plan } from './model.js';
import { writeNumber, writeStep } from './write-formula.js';

/** Three decimals, or as many as it takes to lose nothing. */
function writeTime(time: number): string {
  const short = time.toFixed(3);
  return Math.abs(Number(short) - time) < 1e-9 ? short : writeNumber(time);
}

/** A plan in the form of the planning competitions, a step a line. */
export function writePlan(plan: Plan): string {
  return plan
    .map((step) => {
      const start = step.time === undefined ? '' : `${writeTime(step.time)}: `;
      const duration = step.duration === undefined ? '' : ` [${writeTime(step.duration)}]`;
      return `${start}${writeStep(step)}${duration}\n`;
    })
    .join('');
}
