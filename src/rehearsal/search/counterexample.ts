import { Document, isSeq, visit } from 'yaml';
import type { TreeDefinition } from '../../tree/definition.js';
import { Production } from '../production.js';
import { freshCopy, isPlain } from '../run/fresh-copy.js';
import { type Outcome, perform } from '../run/performance.js';
import type { Role } from '../run/roles.js';
import type { EventData, FaultData, ScenarioData } from '../scenario/scenario-data.js';
import { SCENARIO_VERSION } from '../scenario/schema.js';
import { Selector } from '../selector.js';
import type { Counterexample } from './exploration.js';
import { cancelOf, describeDeviation, faultsOf, type PlacedFault, type Trial } from './trial.js';

/** Each try at a smaller file costs a rehearsal. */
const MOST_TRIES = 300;

const KEPT = ['version', 'description', 'faults', 'expect'];

const durationOf = (ms: number): string => `${Number((ms / 1000).toFixed(6))}s`;

/** The plainest selector that names this node and no other. */
function plainestName(role: Role, all: readonly Role[]): string | undefined {
  const { name, path, uid } = role.label;
  return [name, path, `${name}::${uid}`].find((text) => {
    const selector = new Selector(text);
    return selector.matches(role) && all.every((other) => other.label.uid === uid || !selector.matches(other));
  });
}

function faultData({ role, selector, result, at, call, lasting }: PlacedFault, all: readonly Role[]): FaultData {
  return {
    leaf: plainestName(role, all) ?? selector.text,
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
function givenKeys({ options }: Production, asData: boolean): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options.blackboard ?? {}).filter(([, value]) => isData(value) === asData));
}

/** The scenario with the trial's deviations, and with what the caller gave beside it. */
function scenarioOf(production: Production, trial: Trial, roles: readonly Role[], about: string): ScenarioData {
  const base = without(freshCopy(production.scenario.data()), 'version', 'description', 'expect') as ScenarioData;
  removeFailureRates(base);
  const cancelAt = cancelOf(trial);
  const cancel: EventData[] = cancelAt === undefined ? [] : [{ at: durationOf(cancelAt), do: 'cancel' }];
  const faults = [...(base.faults ?? []), ...faultsOf(trial).map((fault) => faultData(fault, roles))];
  return {
    version: SCENARIO_VERSION,
    description: about,
    ...base,
    tree: production.tree,
    seed: production.seed,
    ...(production.options.timeLimitMs !== undefined && { timeLimit: durationOf(production.timeLimitMs) }),
    blackboard: { ...base.blackboard, ...givenKeys(production, true) },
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
  production: Production,
  source: string | TreeDefinition,
  { trial, roles }: { trial: Trial; roles: readonly Role[] },
  expectation?: string,
): Promise<Counterexample> {
  const causes = trial.map(describeDeviation);
  const about = causes.join('; ') || 'no fault';
  const whole = { ...scenarioOf(production, trial, roles, about), ...(expectation && { expect: [expectation] }) };
  const { signal } = production.options;
  const options = {
    ...without(production.options, 'tree', 'seed', 'timeLimitMs', 'signal'),
    blackboard: givenKeys(production, false),
  };
  const replay = async (scenario: ScenarioData) => perform(await Production.of(source, { ...options, scenario }));
  const outcome = await replay(whole);
  const gist = gistOf(outcome);
  const isSame = async (data: ScenarioData): Promise<boolean> =>
    !signal?.aborted && (await replay(data).then(gistOf, () => undefined)) === gist;
  return { causes, scenario: toYaml(await shrink(whole, isSame)), timeline: outcome.timeline };
}
