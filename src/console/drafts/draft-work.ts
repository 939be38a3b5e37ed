// What a host answers about a text that is not saved. It needs only a copy of the executor, and so runs in a worker.
import { type ExecutorCopy, rehearsalOfCopy, wiringOfCopy } from '../../host/executor-copy.js';
import { checkMission } from '../../mission/check-mission.js';
import { type Reach, readSentMission, type SentMission, withEarlierTrees } from '../../mission/commands/confinement.js';
import { createExecutor, type Executor } from '../../mission/executor.js';
import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { toJson } from '../../text/to-json.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import { parseLeniently } from '../../xml/parse-mission.js';
import { describeMission } from './describe.js';
import { outlineOf } from './outline.js';
import type { CheckRequest, TrialRequest } from './requests.js';
import { rehearseDraft, verifyDraft } from './trials.js';

/** What the work may use of the host. It is lent to the worker. */
export interface DraftSite {
  readonly copy: ExecutorCopy;
  readonly reach: Reach;
  /** The names of the executor's locations and mobile robots. */
  readonly places: readonly string[];
  readonly robots: readonly string[];
}

export type DraftRequest =
  ({ readonly job: 'check' } & CheckRequest) | ({ readonly job: 'rehearse' | 'verify' } & TrialRequest);

/** A request, with the library mission that it is a new text of. */
interface Draft extends SentMission {
  readonly earlier?: TreeDefinition;
}

function optionsFor({ earlier, tree }: Draft, { vocabulary }: Executor, { files }: Reach) {
  const others = earlier ? [withEarlierTrees({ ...earlier, trees: [] }, earlier)] : [];
  return { ...vocabulary, trees: [...others, ...(vocabulary.trees ?? [])], tree, file: earlier?.file, files };
}

/** Throws what a save would refuse. */
function read(draft: Draft, executor: Executor, reach: Reach): TreeDefinition {
  return executor.prepare(readSentMission(draft, reach), draft.tree);
}

/** What the work gives, or else its mistakes. */
function attempt<T>(work: () => T): { value?: T; diagnostics: readonly Diagnostic[] } {
  try {
    return { value: work(), diagnostics: [] };
  } catch (error) {
    if (error instanceof InputError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

/** The checker's findings, and if none is an error, what a save would refuse beyond them. */
function withRefusals(found: readonly Diagnostic[], draft: Draft, executor: Executor, reach: Reach): Diagnostic[] {
  const passes = found.every(({ severity }) => severity !== 'error');
  return [...found, ...(passes ? attempt(() => read(draft, executor, reach)).diagnostics : [])];
}

function describe(draft: Draft, executor: Executor, { reach, places, robots }: DraftSite) {
  const options = optionsFor(draft, executor, reach);
  const { value, diagnostics } = attempt(() => {
    const reading = parseLeniently(draft.xml, options);
    const { diagnostics: found, palette, keys } = describeMission(reading, options);
    const description = { file: reading.definition.file, palette, keys, places, robots };
    return { diagnostics: withRefusals(found, draft, executor, reach), description };
  });
  return value ?? { diagnostics };
}

function check(draft: Draft, executor: Executor, { reach }: DraftSite) {
  const { xml, tree, earlier } = draft;
  const options = optionsFor(draft, executor, reach);
  const outline = () => outlineOf(withEarlierTrees(parseLeniently(xml, options).definition, earlier), executor, tree);
  return {
    diagnostics: withRefusals(checkMission(xml, options), draft, executor, reach),
    nodes: attempt(outline).value,
  };
}

/** Gives the answer as JSON. `code` is the executor's own nodes, if this is its thread. */
export async function answerDraft(request: DraftRequest, site: DraftSite, code?: readonly NodeType[]): Promise<string> {
  const { xml, tree, name } = request;
  const draft = { xml, tree, name, earlier: name === undefined ? undefined : site.reach.library(name) };
  const executor = await createExecutor(wiringOfCopy(site.copy));
  if (request.job === 'check') return toJson((request.describe ? describe : check)(draft, executor, site));
  const definition = read(draft, executor, site.reach);
  const trial = request.job === 'verify' ? verifyDraft : rehearseDraft;
  return toJson(await trial(definition, request, await rehearsalOfCopy(site.copy, definition, code)));
}
