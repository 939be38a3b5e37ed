// The built-in planner as a program, so that an experiment limits and times it exactly as it does any other.
// Arguments: the domain, the problem, the file for the plan, the memory limit in megabytes, and the search as JSON.
import { writeOutput } from '../../platform/write-output.js';
import { InputError } from '../../text/diagnostic.js';
import { formatPlan } from '../pddl/format-plan.js';
import { readPddl } from '../pddl/read-files.js';
import type { PlanFound, PlanStatistics } from '../planner.js';
import { solverFor } from '../solver.js';

const [domainFile, problemFile, planFile, memory, choice] = process.argv.slice(2);

function log(statistics: PlanStatistics): void {
  for (const [name, count] of Object.entries(statistics)) console.log(`${name}: ${count}`);
}

/** The limit of time kills the process, so each better plan is saved at once. */
function save({ steps, cost, statistics }: PlanFound): void {
  writeOutput(planFile, formatPlan(steps));
  console.log(`A plan of cost ${cost}.`);
  log(statistics);
}

try {
  const { domain, problem } = await readPddl(domainFile, problemFile);
  const solve = await solverFor(domain, problem, JSON.parse(choice));
  const result = solve({ timeLimitMs: Number.MAX_SAFE_INTEGER, maxMegabytes: Number(memory), onPlan: save });
  if (result.status === 'solved') save(result);
  else {
    log(result.statistics);
    if (result.status === 'unsolvable') console.log('The problem is unsolvable.');
    else if (result.limit === 'memory') console.log('Out of memory.');
    console.log(result.message);
  }
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.log(error.message);
  process.exitCode = 2;
}
