import type { RehearseOptions } from '../../rehearsal/options.js';
import { rehearse } from '../../rehearsal/rehearse.js';
import { brief } from '../../rehearsal/report/brief.js';
import { timelineLines } from '../../rehearsal/report/timeline-lines.js';
import { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import type { TimelineEntry } from '../../rehearsal/timeline.js';
import { verify } from '../../rehearsal/verify/verify.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { Refusal } from '../refusal.js';
import type { Proof, Step } from './answers.js';
import type { TrialRequest } from './requests.js';

const MOST_TIMELINE_LINES = 300;
const MOST_STEPS = 2000;
const TRIAL_MS = 30_000;

export function scenarioOf({ scenario }: TrialRequest): ScenarioFile | undefined {
  return scenario?.trim() ? new ScenarioFile(scenario, 'scenario') : undefined;
}

/** Of a long timeline, the end: that is where it went wrong. */
function stepsOf(timeline: readonly TimelineEntry[]): Step[] {
  const steps = timeline.slice(-MOST_STEPS).map(({ elapsedMs, event, node, detail, values = {} }): Step => {
    const ports = Object.entries(values).map(([name, value]) => `${name}=${brief(value)}`);
    return {
      elapsedMs,
      event,
      node: node && { name: node.name, position: node.position },
      detail: detail ?? ports.join(' '),
    };
  });
  const detail = `${timeline.length - MOST_STEPS} earlier steps are left out.`;
  return timeline.length > MOST_STEPS ? [{ elapsedMs: 0, event: 'note', detail }, ...steps] : steps;
}

function optionsOf(request: TrialRequest, wiring: RehearseOptions) {
  const { tree, blackboard } = request;
  return { ...wiring, tree, blackboard, scenario: scenarioOf(request), signal: AbortSignal.timeout(TRIAL_MS) };
}

/** Searches a draft's states. When the time is up, it gives what it has found. */
export async function verifyDraft(
  definition: TreeDefinition,
  request: TrialRequest,
  wiring: RehearseOptions,
): Promise<Proof> {
  const { complete, states, assumptions, gaps, verdicts } = await verify(definition, optionsOf(request, wiring));
  return {
    ...{ complete, states, assumptions: [...assumptions], gaps: [...gaps] },
    verdicts: verdicts.map(({ counterexample, ...verdict }) => ({
      ...verdict,
      steps: counterexample && stepsOf(counterexample.timeline),
    })),
  };
}

/** Rehearses a draft, and gives what the editor shows of that. */
export async function rehearseDraft(definition: TreeDefinition, request: TrialRequest, wiring: RehearseOptions) {
  const options = optionsOf(request, wiring);
  const { signal } = options;
  const rehearsal = await rehearse(definition, options).catch((error) => {
    throw signal.aborted
      ? new Refusal(422, 'too-long', 'The rehearsal took over 30 s. Use missiontree rehearse.')
      : error;
  });
  const { status, reason, failure, elapsedMs, timeline, standIns, verdicts } = rehearsal;
  return {
    ...{ status, reason, elapsedMs, verdicts },
    failure: failure && { ...failure, error: undefined },
    standIns: standIns.map(({ type }) => type),
    timeline: timelineLines(timeline, MOST_TIMELINE_LINES),
    steps: stepsOf(timeline),
  };
}
