// The whole host under seeded random commands and faults. SEEDS=20000 gives the long form, and SEED is the first.
import fc from 'fast-check';
import { test } from 'vitest';
import { Simulation } from './simulation/simulation.js';
import { scenario } from './simulation/steps.js';

const FIRST = Number(process.env.SEED ?? 1);
const SEEDS = Number(process.env.SEEDS ?? 60);

const keepsItsPromises = fc.asyncProperty(scenario, async (drawn) => {
  const simulation = new Simulation(drawn);
  const breaches = await simulation.run();
  if (breaches.length > 0) throw new Error([...breaches, '', ...simulation.world.trace].join('\n'));
});

test(`a host keeps its promises under ${SEEDS} seeds`, { timeout: 60_000 + SEEDS * 2000 }, async () => {
  for (let seed = FIRST; seed < FIRST + SEEDS; seed++) {
    await fc.assert(keepsItsPromises, { seed, numRuns: 1, unbiased: true, includeErrorInReport: true });
  }
});
