import { catalogOf } from '../../mission/catalog.js';
import { type CheckMissionOptions, checkerOptions } from '../../mission/check-mission.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import { positionOf } from '../../tree/compile/accesses.js';
import type { Catalog } from '../../tree/compile/compiler.js';
import { calledTree, type ModelDefinition, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import { isRequired } from '../../tree/ports/port.js';
import { type CheckDefinitionOptions, checkDefinition } from '../../xml/check/check-definition.js';
import { describeModels, describeNodes } from '../../xml/check/describe-nodes.js';
import { describeModel } from '../../xml/check/node-description.js';
import type { KeyTrace } from '../../xml/check/trace-keys.js';
import { defaultText } from '../../xml/format-models.js';
import type { LenientReading } from '../../xml/parse-mission.js';
import type { Description, KeyEntry, PaletteEntry } from './answers.js';

const MOST_KEYS = 500;
const MOST_USES = 100;
/** What the checker says of a key that is read while nothing has written it. */
const UNSET = ['never-written', 'written-later'];

function entryOf(
  node: Pick<NodeType, 'type' | 'kind' | 'ports' | 'children'> & { description?: string },
): PaletteEntry {
  const { type, kind, description = '', children } = node;
  const ports = Object.entries(node.ports).map(([name, port]) => ({
    ...{ name, direction: port.direction, type: port.type.name, description: port.description },
    required: isRequired(port) && port.key === undefined,
    default: defaultText(port),
    choices: port.type.choices?.slice(),
  }));
  return { type, kind, description, ports, maxChildren: children.max < Infinity ? children.max : undefined };
}

/** The ports of a tree are those of its model, and those that a call of it has. */
function treesOf(definitions: readonly TreeDefinition[], models: readonly ModelDefinition[]): PaletteEntry[] {
  const trees = definitions.flatMap((definition) => definition.trees);
  const passed = new Map<string | undefined, Set<string>>();
  for (const node of trees.flatMap(({ root }) => nodesOf(root))) {
    const id = calledTree(node);
    if (id) passed.set(id, new Set([...(passed.get(id) ?? []), ...node.attributes.map(({ name }) => name)]));
  }
  const entries = trees.map(({ id, position }): PaletteEntry => {
    const { ports: declared = [] } = models.findLast(({ type, kind }) => type === id && kind === 'subtree') ?? {};
    const others = [...(passed.get(id) ?? [])].filter((name) => !declared.some((port) => port.name === name));
    const ports = [...declared, ...others.map((name) => ({ name, direction: 'input' as const }))];
    const entry = entryOf(describeModel({ type: id, kind: 'subtree', ports, position }));
    return { ...entry, file: position.file, description: `Calls the tree of ${position.file.split(/[\\/]/).at(-1)}.` };
  });
  return [...new Map(entries.toReversed().map((entry) => [entry.type, entry])).values()].reverse();
}

function paletteOf(mission: TreeDefinition, catalog: Catalog, options: CheckDefinitionOptions): PaletteEntry[] {
  const definitions = [mission, ...(options.trees ?? [])];
  const models = [...(options.models ?? []), ...mission.models];
  const types = new Map<string, Parameters<typeof entryOf>[0]>([
    ...describeModels(options.likelyModels ?? [], catalog),
    ...catalog.nodes,
    ...describeModels(models, catalog, options.own),
  ]);
  // A plugin's node stays on offer as it is, even if this file uses the name for a node of its own.
  for (const [type, description] of describeNodes(mission, catalog, options).descriptions)
    if (!types.has(type) && description.source !== 'subtree') types.set(type, description);
  const nodes = [...types.values()].filter(({ kind }) => kind !== 'subtree').map(entryOf);
  return [...nodes, ...treesOf(definitions, [...definitions.flatMap((each) => each.models), ...models])];
}

function keysOf({ histories }: KeyTrace, isMain: boolean, unset: ReadonlySet<string>): KeyEntry[] {
  return histories.map(({ key, owner, visits }) => {
    const uses = visits.slice(0, MOST_USES).map((visit) => {
      const { name, type } = visit.node.definition;
      const node = name ?? visit.node.call?.tree ?? type;
      return { writes: visit.mode !== 'read', node, attribute: visit.attribute, position: positionOf(visit) };
    });
    const isUnset = visits[0].mode !== 'write' && uses.some(({ position }) => unset.has(placeOf(position)));
    const distinct = new Map(uses.map((use) => [`${use.writes} ${placeOf(use.position)}`, use]));
    return { key, isInput: isMain && !owner && isUnset, uses: [...distinct.values()] };
  });
}

const placeOf = ({ file, line, column }: Pick<Diagnostic, 'file' | 'line' | 'column'>) => `${file}:${line}:${column}`;

/** Checks a mission, and tells from the same pass what an editor can offer for it. */
export function describeMission(
  reading: Omit<LenientReading, 'files'>,
  vocabulary: CheckMissionOptions,
  knowledge: Pick<CheckDefinitionOptions, 'elsewhere' | 'likelyModels'> = {},
): { diagnostics: Diagnostic[] } & Pick<Description, 'palette' | 'keys'> {
  const { definition } = reading;
  const catalog = catalogOf(vocabulary);
  const traces = new Map<string, KeyTrace>();
  const options = { ...checkerOptions(vocabulary), ...knowledge, traces };
  const diagnostics = checkDefinition(reading, catalog, options);
  const unset = new Set(diagnostics.filter(({ code }) => UNSET.includes(code)).map(placeOf));
  const keys = [...traces].flatMap(([id, trace]) => keysOf(trace, id === definition.mainTree, unset));
  // A tree that is called twice has the same keys twice. The first of them may be an input, so it is the one kept.
  const placesOf = ({ key, uses }: KeyEntry) => `${key} ${uses.map(({ position }) => placeOf(position))}`;
  const firsts = new Map(keys.toReversed().map((entry) => [placesOf(entry), entry]));
  const distinct = keys.filter((entry) => firsts.get(placesOf(entry)) === entry).slice(0, MOST_KEYS);
  return { diagnostics, palette: paletteOf(definition, catalog, options), keys: distinct };
}
