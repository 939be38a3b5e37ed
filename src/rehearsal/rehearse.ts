import type { TreeDefinition } from '../tree/definition.js';
import type { RehearseOptions } from './options.js';
import { Production } from './production.js';
import type { Rehearsal } from './rehearsal.js';
import { perform } from './run/performance.js';
import { checkNames } from './scenario/check-names.js';

/**
 * Runs a mission once in virtual time, as its scenario says. Nodes that have no code here are stood in for.
 *
 * @throws InputError for a mistake in the mission or in the scenario. A broken expectation is a verdict, not an error.
 */
export async function rehearse(source: string | TreeDefinition, options: RehearseOptions = {}): Promise<Rehearsal> {
  options.signal?.throwIfAborted();
  const production = await Production.of(source, options);
  const { actors: _, ...outcome } = await perform(production);
  options.signal?.throwIfAborted();
  checkNames(production);
  return { ...outcome, ...production.report };
}
