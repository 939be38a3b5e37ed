import { checkMission } from '../../mission/check-mission.js';
import type { Executor } from '../../mission/executor.js';
import { fleetOf } from '../../navigation/plugin.js';
import type { RunNode } from '../../store/records.js';
import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { builtinNodes } from '../../tree/builtins.js';
import { calledTree, type NodeDefinition, type TreeDefinition } from '../../tree/definition.js';
import { parseLeniently } from '../../xml/parse-mission.js';
import { describeMission } from '../drafts/describe.js';
import { checkRequest, trialRequest } from '../drafts/requests.js';
import { rehearseDraft } from '../drafts/trials.js';
import { Refusal } from '../refusal.js';
import type { Site } from '../site.js';
import { checkAnswer, rehearsalAnswer } from './answers.js';
import { route } from './route.js';
import { earlierOf, readSentMission, type SentMission, withEarlierTrees } from './sent-missions.js';

const MOST_DRAWN_NODES = 5000;

/** The tree as a mission would build it, with its subtrees in place. */
function outlineOf(definition: TreeDefinition, executor: Executor, tree = definition.mainTree): RunNode[] {
  const roots = new Map(
    [...executor.trees, definition].flatMap(({ trees }) => trees.map(({ id, root }) => [id, root])),
  );
  const kinds = new Map(executor.nodes.map(({ type, kind }) => [type, kind]));
  const nodes: RunNode[] = [];
  const visit = (node: NodeDefinition, parent: number | undefined, callers: readonly string[]): void => {
    if (nodes.length >= MOST_DRAWN_NODES) return;
    const { type, position } = node;
    const called = calledTree(node);
    const name = node.name || (called ?? type);
    const kind = called ? 'subtree' : (kinds.get(type) ?? (node.children.length > 0 ? 'control' : 'action'));
    const attributes = Object.fromEntries(node.attributes.map((each) => [each.name, each.value]));
    const uid = nodes.length + 1;
    nodes.push({ uid, parent, type, kind, name, path: name, attributes, position });
    const inner = called && !callers.includes(called) && callers.length < 20 ? roots.get(called) : undefined;
    if (called && inner) visit(inner, uid, [...callers, called]);
    for (const child of node.children) visit(child, uid, callers);
  };
  const root = roots.get(tree ?? definition.trees[0]?.id);
  if (root) visit(root, undefined, [tree ?? '']);
  return nodes;
}

function optionsFor(sent: SentMission, { vocabulary }: Executor, site: Site) {
  const earlier = earlierOf(sent, site);
  const others = earlier ? [withEarlierTrees({ ...earlier, trees: [] }, earlier)] : [];
  return { ...vocabulary, trees: [...others, ...(vocabulary.trees ?? [])], tree: sent.tree, file: earlier?.file };
}

/** What a save would refuse, beyond what the checker finds. */
function refusalsOf(sent: SentMission, executor: Executor, site: Site): readonly Diagnostic[] {
  try {
    executor.prepare(readSentMission(sent, executor, site), sent.tree);
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}

function describe(sent: SentMission, executor: Executor, site: Site) {
  const options = optionsFor(sent, executor, site);
  try {
    const reading = parseLeniently(sent.xml, options);
    const { diagnostics, palette, keys } = describeMission(reading, options);
    if (diagnostics.every(({ severity }) => severity !== 'error'))
      diagnostics.push(...refusalsOf(sent, executor, site));
    const fleet = fleetOf(executor);
    const [places, robots] = [[...(fleet?.locations ?? [])].map(([name]) => name), [...(fleet?.robots.keys() ?? [])]];
    return { diagnostics, description: { file: reading.definition.file, palette, keys, places, robots } };
  } catch (error) {
    if (error instanceof InputError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

function check(sent: SentMission, executor: Executor, site: Site): { diagnostics: Diagnostic[]; nodes?: RunNode[] } {
  const { xml, tree } = sent;
  const earlier = earlierOf(sent, site);
  const options = optionsFor(sent, executor, site);
  const diagnostics = checkMission(xml, options);
  let nodes: RunNode[] | undefined;
  try {
    nodes = outlineOf(withEarlierTrees(parseLeniently(xml, options).definition, earlier), executor, tree);
    if (diagnostics.every(({ severity }) => severity !== 'error'))
      executor.prepare(readSentMission(sent, executor, site), tree);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (nodes) diagnostics.push(...error.diagnostics);
  }
  return { diagnostics, nodes };
}

const rehearsing = new WeakSet<Site>();

export const editingRoutes = [
  route('POST /api/check', {
    name: 'checkMission',
    summary: "Every problem of a mission, with an executor's nodes, and its tree for drawing",
    body: checkRequest,
    answer: checkAnswer,
    onlyReads: true,
    handle: ({ site, body }) => (body.describe ? describe : check)(body, site.executor(body.executor).executor, site),
  }),
  route('POST /api/rehearse', {
    name: 'rehearseMission',
    summary: "Try a mission in virtual time, on new simulated robots and with stand-ins for the owner's leaves",
    body: trialRequest,
    answer: rehearsalAnswer,
    async handle({ site, body }) {
      const { executor, simulate } = site.executor(body.executor);
      const definition = readSentMission(body, executor, site);
      executor.prepare(definition, body.tree);
      if (rehearsing.has(site))
        throw new Refusal(409, 'busy', 'Another rehearsal is under way. Try again in a moment.');
      rehearsing.add(site);
      try {
        const plugins = (await simulate?.()) ?? [];
        const simulated = new Set(plugins.flatMap(({ nodes = [] }) => nodes.map(({ type }) => type)));
        const own = executor.nodes.filter((node) => !simulated.has(node.type) && !builtinNodes.includes(node));
        // The owner's leaves may move a real robot, so their code does not run here.
        const standIns = own.filter(({ kind }) => kind === 'action' || kind === 'condition');
        const nodes = own.filter((node) => !standIns.includes(node));
        const { enums } = executor.vocabulary;
        return await rehearseDraft(definition, body, { plugins, nodes, standIns, enums, trees: executor.trees });
      } finally {
        rehearsing.delete(site);
      }
    },
  }),
];
