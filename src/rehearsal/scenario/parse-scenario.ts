import { z } from 'zod';
import { parseYaml, type YamlPath } from '../../text/parse-yaml.js';
import { checkData, parseYamlAs } from '../../text/read-yaml.js';
import { Selector } from '../selector.js';
import type { Scenario, Script } from './scenario.js';
import { type ScenarioData, ScenarioFile } from './scenario-data.js';
import { duration, SCENARIO_VERSION, type ScriptEntry, scenarioShape } from './schema.js';
import type { ScenarioSection } from './section.js';

/** A scenario as a caller may give it: YAML text, a file that was read, or data. */
export type ScenarioSource = string | ScenarioFile | ScenarioData;

/** In characters. The longest of written scenarios has a few thousand. */
export const MAX_SCENARIO_SIZE = 1_000_000;

function scriptsOf(leaves: Record<string, ScriptEntry> | undefined, path: YamlPath): Script[] {
  return Object.entries(leaves ?? {}).map(([name, { result, results, ...rest }]) => ({
    ...rest,
    selector: new Selector(name),
    results: results ?? (result && [{ result, outputs: rest.outputs }]),
    path: [...path, name],
  }));
}

function schemaWith(sections: ReadonlyMap<string, ScenarioSection>) {
  const added = [...sections].map(([key, section]) => {
    if (Object.hasOwn(scenarioShape, key))
      throw new TypeError(`A plugin cannot add "${key}": scenarios have that key.`);
    return [key, section.schema({ z, duration }).nullish()] as const;
  });
  const shape = { ...(Object.fromEntries(added) as object), ...scenarioShape };
  return z.preprocess((data) => data ?? {}, z.strictObject(shape));
}

/** Making a schema takes longer than a short rehearsal. */
const PLAIN_SCHEMA = schemaWith(new Map());

function readSource<T>(source: ScenarioSource, schema: z.ZodType<T>): { read: T } & Pick<Scenario, 'data' | 'placeOf'> {
  if (source instanceof Promise) throw new TypeError('scenario is a promise. Write "await readScenario(path)".');
  if (typeof source === 'string' && /^[^\n:#{]+\.(?:ya?ml|json)$/i.test(source)) {
    throw new TypeError(`scenario takes the text of a file, not its path. Write "await readScenario('${source}')".`);
  }
  if (typeof source === 'string') return readSource(new ScenarioFile(source, 'scenario.yaml'), schema);
  if (!(source instanceof ScenarioFile)) {
    const place = { file: 'scenario' };
    return { read: checkData(source, schema, place), data: () => source, placeOf: () => place };
  }
  const { text, file } = source;
  const { data: read, positionOf } = parseYamlAs(text, schema, {
    file,
    version: SCENARIO_VERSION,
    limits: { size: MAX_SCENARIO_SIZE },
  });
  return { read, data: () => (parseYaml(text, file).data ?? {}) as ScenarioData, placeOf: positionOf };
}

/** Reads a scenario with the keys that plugins add. Throws an InputError that places every problem. */
export function parseScenario(source: ScenarioSource, sections: ReadonlyMap<string, ScenarioSection>): Scenario {
  const { read, data, placeOf } = readSource(source, sections.size > 0 ? schemaWith(sections) : PLAIN_SCHEMA);
  const { tree, seed, timeLimit, date, blackboard = {}, leaves, events = [], faults = [], expect = [] } = read;
  const added = Object.entries(read).filter(([key, value]) => sections.has(key) && value != null);
  const {
    inputs = {},
    changes = {},
    outputs = {},
    hangs,
    cancels = true,
    pauses = false,
    powerCuts,
  } = read.verify ?? {};
  const possibilities = {
    ...{ inputs, changes, cancels, pauses, powerCuts: Number(powerCuts ?? 0) },
    outputs: Object.entries(outputs).map(([name, ports]) => ({ selector: new Selector(name), ports })),
    hangs: (hangs === true ? ['*'] : hangs || []).map((name) => new Selector(name)),
  };
  return {
    tree,
    seed,
    timeLimit,
    date,
    blackboard,
    scripts: scriptsOf(leaves, ['leaves']),
    events: events.map((event, index) => ({
      ...event,
      scripts: scriptsOf(event.leaves, ['events', index, 'leaves']),
      ends: scriptsOf(event.end, ['events', index, 'end']),
    })),
    faults: faults.map(({ leaf, ...rest }) => ({ ...rest, selector: new Selector(leaf) })),
    expectations: expect,
    sections: Object.fromEntries(added),
    possibilities,
    mentions: [
      ...added.flatMap(([key, value]) =>
        (sections.get(key)?.nodeNames?.(value) ?? []).map((name) => ({
          selector: new Selector(name),
          path: [key, name],
        })),
      ),
      ...possibilities.outputs.map(({ selector }) => ({ selector, path: ['verify', 'outputs', selector.text] })),
      ...possibilities.hangs.map((selector, index) => ({ selector, path: ['verify', 'hangs', index] })),
    ],
    data,
    placeOf,
  };
}
