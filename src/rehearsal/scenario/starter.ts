import type { TreeDefinition } from '../../tree/definition.js';
import type { RehearseOptions } from '../options.js';
import { type Outcome, runOnce } from '../run/rehearsal-run.js';
import type { TrackedNode } from '../run/tracked-node.js';
import { plainestName, toYaml } from '../search/scenario-file.js';
import { RehearsalSetup } from '../setup.js';
import { keyUsesOf, samplesFor } from './samples.js';
import type { ScenarioData } from './scenario-data.js';
import { SCENARIO_VERSION } from './schema.js';

/** Each try of another value costs a rehearsal, which is kept short. */
const MOST_TRIES = 200;
const OTHER_KINDS = ['a', 0];
const TRIAL = { timeLimitMs: 120_000, maxSteps: 3000 };

/** A value that the mission needs: at its start, or from the port of a stand-in. */
interface Blank {
  readonly leaf?: string;
  readonly name: string;
  readonly samples: readonly unknown[];
  /** Whether a script or a control looks at it. */
  readonly decides: boolean;
}

const isStandIn = ({ profile }: TrackedNode): boolean =>
  profile.isRobotLeaf && (!profile.hasCode || profile.isWithheld);

function blanksOf({ profiles, options }: RehearsalSetup, nodes: readonly TrackedNode[]): Blank[] {
  const top = nodes[0].node.blackboard;
  return [...keyUsesOf(nodes.map(({ node }) => node))].flatMap(([entry, use]): Blank[] => {
    const readers = use.readers.filter(({ node, port }) => !port || nodes[node.uid - 1].profile.hasCode);
    if (!readers.some(({ node, isRequired }) => isRequired || node.children.length > 0)) return [];
    const decides = readers.some(({ node, port }) => !port || !nodes[node.uid - 1].profile.isRobotLeaf);
    const outputs = use.writers.flatMap(({ node, port }) => {
      const tracked = nodes[node.uid - 1];
      if (!port || !isStandIn(tracked)) return [];
      const leaf = plainestName(tracked.profile, profiles.fixed);
      return [{ leaf, name: port, samples: samplesFor(use, tracked.profile.type.ports[port]), decides }];
    });
    // A guard's script runs before the ports of its own node are written.
    const isWrittenFirst = use.writers.some(({ node }) => readers.every((reader) => node.uid < reader.node.uid));
    const isInput = !isWrittenFirst && entry.scope === top && !Object.hasOwn(options.blackboard ?? {}, entry.key);
    return isInput ? [{ name: entry.key, samples: samplesFor(use), decides }, ...outputs] : outputs;
  });
}

function grouped<Value>(blanks: readonly Blank[], fill: (blank: Blank) => Value) {
  const entriesOf = (leaf: string | undefined) =>
    Object.fromEntries(blanks.filter((it) => it.leaf === leaf).map((it) => [it.name, fill(it)]));
  const leaves = [...new Set(blanks.flatMap(({ leaf }) => leaf ?? []))];
  return { inputs: entriesOf(undefined), outputs: leaves.map((leaf) => [leaf, entriesOf(leaf)] as const) };
}

const unlessEmpty = <T extends object>(record: T): T | undefined =>
  Object.keys(record).length > 0 ? record : undefined;

/** Success counts most, and then how many nodes were reached. */
const reachOf = ({ status, nodes }: Outcome): number =>
  (status === 'SUCCEEDED' ? nodes.length : 0) + nodes.filter(({ wasTicked }) => wasTicked).length;

/** The text of a scenario to begin with: the inputs, and the outputs of stand-ins, that get a mission furthest. */
export async function starterScenario(source: string | TreeDefinition, options: RehearseOptions): Promise<string> {
  const setupFor = (scenario: ScenarioData) => RehearsalSetup.of(source, { ...options, ...TRIAL, scenario });
  const setup = await setupFor({});
  const blanks = blanksOf(setup, (await runOnce(setup)).nodes);
  const chosen = new Map(blanks.map((blank) => [blank, blank.samples[0]]));
  const current = (): ScenarioData => {
    const { inputs, outputs } = grouped(blanks, (blank) => chosen.get(blank));
    const leaves = Object.fromEntries(outputs.map(([leaf, ports]) => [leaf, { outputs: ports }]));
    return {
      tree: options.tree,
      blackboard: unlessEmpty({ ...inputs, ...options.blackboard }),
      leaves: unlessEmpty(leaves),
    };
  };
  const reach = async (): Promise<number> => reachOf(await runOnce(await setupFor(current())));
  let best = await reach();
  const others = blanks.flatMap((blank) =>
    [...blank.samples.slice(1), ...(blank.decides ? OTHER_KINDS : [])].map((sample) => ({ blank, sample })),
  );
  for (const { blank, sample } of others.slice(0, MOST_TRIES)) {
    const before = chosen.get(blank);
    chosen.set(blank, sample);
    const now = await reach();
    if (now > best) best = now;
    else chosen.set(blank, before);
  }

  const head = '# The values here are made up, to fit the ports and scripts that read them. Put in your own.\n';
  const text = toYaml({ version: SCENARIO_VERSION, ...current(), expect: ['the mission can succeed'] });
  const { inputs, outputs } = grouped(
    blanks.filter(({ decides }) => decides),
    ({ samples }) => samples,
  );
  if (outputs.length === 0 && !unlessEmpty(inputs)) return (blanks.length > 0 ? head : '') + text;
  const verify = { inputs: unlessEmpty(inputs), outputs: unlessEmpty(Object.fromEntries(outputs)) };
  return `${head}${text}\n# For a proof, list every value that makes a difference:\n${toYaml({ verify }).replace(/^(?=.)/gm, '# ')}`;
}
