import type { TreeDefinition } from '../tree/definition.js';
import type { RehearseOptions } from './options.js';
import type { Rehearsal } from './rehearsal.js';
import { runOnce } from './run/rehearsal-run.js';
import { checkNames } from './scenario/check-names.js';
import { RehearsalSetup } from './setup.js';

/**
 * Runs a mission once in virtual time, as its scenario says. Nodes that have no code here are stood in for.
 *
 * @throws InputError for a mistake in the mission or in the scenario. A broken expectation is a verdict, not an error.
 */
export async function rehearse(source: string | TreeDefinition, options: RehearseOptions = {}): Promise<Rehearsal> {
  options.signal?.throwIfAborted();
  const setup = await RehearsalSetup.of(source, options);
  const { nodes: _, ...outcome } = await runOnce(setup);
  options.signal?.throwIfAborted();
  checkNames(setup);
  return { ...outcome, ...setup.report };
}
