import type { TreeDefinition } from '../../tree/definition.js';
import { freshCopy } from '../run/fresh-copy.js';
import type { Profile } from '../run/profiles.js';
import { runOnce } from '../run/rehearsal-run.js';
import type { EventData, FaultData, ScenarioData } from '../scenario/scenario-data.js';
import { SCENARIO_VERSION } from '../scenario/schema.js';
import { RehearsalSetup } from '../setup.js';
import type { Counterexample } from './exploration.js';
import { durationOf, gistOf, givenKeys, plainestName, shrink, toYaml, without } from './scenario-file.js';
import { cancelOf, describeDeviation, faultsOf, type PlacedFault, type Trial } from './trial.js';

function faultData({ profile, selector, result, at, call, lasting }: PlacedFault, all: readonly Profile[]): FaultData {
  return {
    leaf: plainestName(profile, all) ?? selector.text,
    result,
    ...(at > 0 && { at: durationOf(at) }),
    ...(call > 1 && { call }),
    ...(lasting && { lasting }),
  };
}

/** A search places every failure itself. */
function removeFailureRates({ leaves, events }: ScenarioData): void {
  for (const scripts of [leaves, ...(events ?? []).map((event) => event.leaves)]) {
    for (const script of Object.values(scripts ?? {})) {
      if (script instanceof Object && 'failureRate' in script) Object.assign(script, { failureRate: 0 });
    }
  }
}

/** The scenario with the trial's deviations, and with what the caller gave beside it. */
function scenarioOf(setup: RehearsalSetup, trial: Trial, profiles: readonly Profile[], about: string): ScenarioData {
  const base = without(freshCopy(setup.scenario.data()), 'version', 'description', 'expect') as ScenarioData;
  removeFailureRates(base);
  const cancelAt = cancelOf(trial);
  const cancel: EventData[] = cancelAt === undefined ? [] : [{ at: durationOf(cancelAt), do: 'cancel' }];
  const faults = [...(base.faults ?? []), ...faultsOf(trial).map((fault) => faultData(fault, profiles))];
  return {
    version: SCENARIO_VERSION,
    description: about,
    ...base,
    tree: setup.tree,
    seed: setup.seed,
    ...(setup.options.timeLimitMs !== undefined && { timeLimit: durationOf(setup.timeLimitMs) }),
    blackboard: { ...base.blackboard, ...givenKeys(setup, true) },
    events: [...(base.events ?? []), ...cancel],
    faults: faults.length > 0 ? faults : undefined,
  };
}

/** Writes a trial as a scenario file of its own, with only the expectation that it breaks. */
export async function counterexampleOf(
  setup: RehearsalSetup,
  source: string | TreeDefinition,
  { trial, profiles }: { trial: Trial; profiles: readonly Profile[] },
  expectation?: string,
): Promise<Counterexample> {
  const causes = trial.map(describeDeviation);
  const about = causes.join('; ') || 'no fault';
  const whole = { ...scenarioOf(setup, trial, profiles, about), ...(expectation && { expect: [expectation] }) };
  const { signal } = setup.options;
  const options = {
    ...without(setup.options, 'tree', 'seed', 'timeLimitMs', 'signal'),
    blackboard: givenKeys(setup, false),
  };
  const replay = async (scenario: ScenarioData) => runOnce(await RehearsalSetup.of(source, { ...options, scenario }));
  const outcome = await replay(whole);
  const gist = gistOf(outcome);
  // Without its limit, a loop would go on for an hour.
  const lacksLimit = ({ timeLimit }: ScenarioData) =>
    timeLimit !== whole.timeLimit && outcome.standstill?.kind === 'loop';
  const isSame = async (data: ScenarioData): Promise<boolean> =>
    !signal?.aborted && !lacksLimit(data) && (await replay(data).then(gistOf, () => undefined)) === gist;
  return { causes, scenario: toYaml(await shrink(whole, isSame)), timeline: outcome.timeline };
}
