// From the field back to the desk: a store's history as scenario files.
import { stringify } from 'yaml';
import { catalogOf } from '../../mission/catalog.js';
import type { ScenarioData } from '../../rehearsal/scenario/scenario-data.js';
import type { History, RunFilter } from '../../store/history.js';
import type { RunDetail } from '../../store/records.js';
import { InputError } from '../../text/diagnostic.js';
import { toJson } from '../../text/to-json.js';
import { wire } from '../assembly/assemble.js';
import { measuredScenario } from './measured-scenario.js';
import { replayScenario } from './replay-scenario.js';

const PLACE = { file: '--scenario' };

const formatScenario = (scenario: ScenarioData): string => stringify(JSON.parse(toJson(scenario)));
const standardNodes = async () => catalogOf(await wire()).nodes;

/** The YAML that replays one run. Throws an InputError if it never began. */
export async function scenarioOfRun(run: RunDetail): Promise<string> {
  if (run.nodes.length === 0) throw InputError.at(PLACE, 'never-ran', `The run ${run.id} never began. Name another.`);
  return formatScenario(replayScenario(run, await standardNodes()));
}

/** The YAML with what was measured in the chosen runs. Throws an InputError unless they are of one mission. */
export async function scenarioOfRuns(history: History, filter: RunFilter): Promise<string> {
  const statistics = history.statistics(filter);
  const names = [...new Set(statistics.map(({ mission }) => mission))];
  if (names.length === 0) throw InputError.at(PLACE, 'unknown-run', 'There are no such runs. See missiontree history.');
  if (names.length > 1) {
    const message = `The runs are of several missions. Choose one with --name: ${names.slice(0, 20).join(', ')}.`;
    throw InputError.at(PLACE, 'several-missions', message);
  }
  const runs = history.list({ ...filter, name: names[0], limit: filter.limit ?? 1000 });
  const latest = runs.find(({ id }) => history.open(id).nodes.length > 0) ?? runs[0];
  return formatScenario(measuredScenario(history.get(latest.id), statistics, await standardNodes()));
}
