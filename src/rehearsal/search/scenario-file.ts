import { Document, isSeq, visit } from 'yaml';
import { isPlain } from '../run/fresh-copy.js';
import type { Profile } from '../run/profiles.js';
import type { Outcome } from '../run/rehearsal-run.js';
import type { ScenarioData } from '../scenario/scenario-data.js';
import { Selector } from '../selector.js';
import type { RehearsalSetup } from '../setup.js';

/** Each try at a smaller file costs a rehearsal. */
const MOST_TRIES = 300;

const KEPT = ['version', 'description', 'faults', 'expect'];

export const durationOf = (ms: number): string => `${Number((ms / 1000).toFixed(6))}s`;

/** The plainest selector that names this node and no other. */
export function plainestName(profile: Profile, all: readonly Profile[]): string | undefined {
  const { name, path, uid } = profile.label;
  return [name, path, `${name}::${uid}`].find((text) => {
    const selector = new Selector(text);
    return selector.matches(profile) && all.every((other) => other.label.uid === uid || !selector.matches(other));
  });
}

/** Whether a scenario file can hold it, as it cannot a function, a date, an instance of a class or a cycle. */
function isData(value: unknown, around: readonly unknown[] = []): boolean {
  if (!isPlain(value)) return value === null || ['undefined', 'string', 'number', 'boolean'].includes(typeof value);
  return !around.includes(value) && Object.values(value).every((inner) => isData(inner, [...around, value]));
}

/** The caller's keys that go into the file, or those that must be given beside it. */
export function givenKeys({ options }: RehearsalSetup, asData: boolean): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options.blackboard ?? {}).filter(([, value]) => isData(value) === asData));
}

export function without(whole: object, ...keys: string[]): object {
  const rest = Object.entries(whole).filter(([key]) => !keys.includes(key));
  return Array.isArray(whole) ? rest.map(([, value]) => value) : Object.fromEntries(rest);
}

/** Leaves out each key, and then each entry of what remains, that makes no difference. */
export async function shrink(
  whole: ScenarioData,
  isSame: (data: ScenarioData) => Promise<boolean>,
): Promise<ScenarioData> {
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
export function toYaml(data: ScenarioData): string {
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

/** The same for two rehearsals that go the same way. */
export const gistOf = ({ status, verdicts, timeline }: Outcome): string =>
  JSON.stringify([status, verdicts, timeline.map(({ elapsedMs, event, node }) => [elapsedMs, event, node?.uid])]);
