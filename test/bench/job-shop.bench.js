// The ten job shops of the corpus, 10 s each, against their proven optima.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseWorkflow, planWorkflow } from '../../dist/scheduling/index.js';
import { jobShopWorkflow, planFaults } from '../scheduling/plan-faults.js';

export const onRequest = true;

export async function measure() {
  const folder = join(process.env.MISSIONTREE_CORPUS ?? '../shared', 'corpus/jobshop');
  const instances = [];
  for (const [name, optimum] of Object.entries(JSON.parse(readFileSync(join(folder, 'optima.json'), 'utf8')))) {
    const file = jobShopWorkflow(readFileSync(join(folder, `${name}.txt`), 'utf8'));
    const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
    const { plan } = await planWorkflow(parseWorkflow(JSON.stringify(file)), { timeLimitMs: 10_000 });
    const [seconds, cpu] = [(performance.now() - began) / 1000, process.cpuUsage(cpuBefore)];
    const faults = planFaults(file, plan);
    if (faults.length > 0) throw new Error(`The plan for ${name} is wrong: ${faults[0]}.`);
    const gapPercent = 100 * (plan.makespan / optimum - 1);
    instances.push({
      name,
      optimum,
      makespan: plan.makespan,
      gapPercent,
      seconds,
      cpuSeconds: (cpu.user + cpu.system) / 1e6,
    });
  }
  const gaps = instances.map(({ gapPercent }) => gapPercent);
  return { instances, meanGapPercent: gaps.reduce((a, b) => a + b) / gaps.length, worstGapPercent: Math.max(...gaps) };
}

export function report({ instances, meanGapPercent, worstGapPercent }) {
  for (const { name, optimum, makespan, gapPercent, seconds, cpuSeconds } of instances) {
    const time = `${seconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of CPU`;
    console.log(
      `${name}  ${String(makespan).padStart(4)} of ${String(optimum).padStart(4)}  ${gapPercent.toFixed(2)}%  ${time}`,
    );
  }
  console.log(`mean gap ${meanGapPercent.toFixed(2)}%, worst ${worstGapPercent.toFixed(2)}%`);
}
