import { Document, isSeq, visit } from 'yaml';
import type { TreeDefinition } from '../../tree/definition.js';
import { freshCopy, isPlain } from '../run/fresh-copy.js';
import type { Profile } from '../run/profiles.js';
import { type Outcome, runOnce } from '../run/rehearsal-run.js';
import type { EventData, FaultData, ScenarioData } from '../scenario/scenario-data.js';
import { SCENARIO_VERSION } from '../scenario/schema.js';
import { Selector } from '../selector.js';
import { RehearsalSetup } from '../setup.js';
import type { Counterexample } from './exploration.js';
import { cancelOf, describeDeviation, faultsOf, type PlacedFault, type Trial } from './trial.js';

/** Each try at a smaller file costs a rehearsal. */
const MOST_TRIES = 300;

const KEPT = ['version', 'description', 'faults', 'expect'];

const durationOf = (ms: number): string => `${Number((ms / 1000).toFixed(6))}s`;

/** The plainest selector that names this node and no other. */
function plainestName(profile: Profile, all: readonly Profile[]): string | undefined {
  const { name, path, uid } = profile.label;
  return [name, path, `${name}::${uid}`].find((text) => {
    const selector = new Selector(text);
    return selector.matches(profile) && all.every((other) => other.label.uid === uid || !selector.matches(other));
  });
}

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

/** Whether a scenario file can hold it, as it cannot a function, a date, an instance of a class or a cycle. */
function isData(value: unknown, around: readonly unknown[] = []): boolean {
  if (!isPlain(value)) return value === null || ['undefined', 'string', 'number', 'boolean'].includes(typeof value);
  return !around.includes(value) && Object.values(value).every((inner) => isData(inner, [...around, value]));
}

/** The caller's keys that go into the file, or those that must be given beside it. */
function givenKeys({ options }: RehearsalSetup, asData: boolean): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options.blackboard ?? {}).filter(([, value]) => isData(value) === asData));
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

function without(whole: object, ...keys: string[]): object {
  const rest = Object.entries(whole).filter(([key]) => !keys.includes(key));
  return Array.isArray(whole) ? rest.map(([, value]) => value) : Object.fromEntries(rest);
}

/** Leaves out each key, and then each entry of what remains, that makes no difference. */
async function shrink(whole: ScenarioData, isSame: (data: ScenarioData) => Promise<boolean>): Promise<ScenarioData> {
  let [data, tries] = [whole, 0];
  const tryOut = async (smaller: object): Promise<void> => {
    if (tries++ < MOST_TRIES && (await isSame(smaller as ScenarioData))) data = smaller as ScenarioData;
  };
  for (const key of Object.keys(whole).filter((name) => !KEPT.includes(name))) {
    await tryOut(without(data, key));
    const entries = data[key] instanceof Object ? Object.keys(data[key]) : [];
    for (const entry of entries.length > 1 ? entries.toReversed() : []) {
      await tryOut({ ...data, [key]: without(data[key] as object, entry) });
    }
  }
  return data;
}

/** An entry of a list, or a script, takes one line. */
function toYaml(data: ScenarioData): string {
  const document = new Document(data, (_, value) => (typeof value === 'function' ? undefined : value), {
    aliasDuplicateObjects: false,
  });
  visit(document, {
    Collection(_, node, ancestors) {
      node.flow = ancestors.length > 4 || isSeq(ancestors.at(-1));
    },
  });
  return document.toString({ lineWidth: 0 });
}

const gistOf = ({ status, verdicts, timeline }: Outcome): string =>
  JSON.stringify([status, verdicts, timeline.map(({ elapsedMs, event, node }) => [elapsedMs, event, node?.uid])]);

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
  const isSame = async (data: ScenarioData): Promise<boolean> =>
    !signal?.aborted && (await replay(data).then(gistOf, () => undefined)) === gist;
  return { causes, scenario: toYaml(await shrink(whole, isSame)), timeline: outcome.timeline };
}
