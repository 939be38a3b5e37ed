import { readText } from '../../platform/read-file.js';
import { MAX_SCENARIO_SIZE } from '../../rehearsal/scenario/parse-scenario.js';
import { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';

/**
 * Reads a scenario file, for the option `scenario`. Its content is checked by the rehearsal, which knows the plugins.
 *
 * @throws InputError if it is missing, too large or not text.
 */
export async function readScenario(path: string): Promise<ScenarioFile> {
  return new ScenarioFile(readText(path, { maxBytes: MAX_SCENARIO_SIZE }), path);
}
