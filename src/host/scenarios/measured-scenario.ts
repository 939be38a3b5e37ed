import type { LeafData, ScenarioData } from '../../rehearsal/scenario/scenario-data.js';
import type { NodeStatistics, RunDetail } from '../../store/records.js';
import type { NodeType } from '../../tree/node-type.js';
import { type RecordedLeaf, recordedLeaves, secondsOf } from './recorded-leaves.js';

function scriptOf({ node, isGuard }: RecordedLeaf, measured: NodeStatistics, latest: RunDetail): LeafData {
  const { executions, halts, failures, falseAnswers, p5Ms, p95Ms } = measured;
  const ended = executions - halts;
  if (ended === 0) return 'hang';
  const rateOf = (count: number) => Number((count / ended).toPrecision(4));
  if (node.kind !== 'condition')
    return { result: 'success', takes: [secondsOf(p5Ms), secondsOf(p95Ms)], failureRate: rateOf(failures) };
  if (!isGuard) return { result: 'success', failureRate: rateOf(falseAnswers) };
  // A rate would be tried at every beat, so a guard keeps the answer with which a run begins.
  const first = latest.executions.find(({ uid }) => uid === node.uid);
  return (first ? first.status === 'SUCCESS' : 2 * falseAnswers <= ended) ? 'success' : 'failure';
}

/** A scenario for many rehearsals, with each leaf's measured durations and rate of failure. The latest run gives the tree. */
export function measuredScenario(
  latest: RunDetail,
  statistics: readonly NodeStatistics[],
  types: ReadonlyMap<string, NodeType>,
): ScenarioData {
  const byPath = new Map(statistics.map((each) => [`${each.type} ${each.path}`, each]));
  const leaves = [...recordedLeaves(latest.nodes, types).values()].flatMap((leaf) => {
    const measured = byPath.get(`${leaf.node.type} ${leaf.node.path}`);
    return measured ? [[leaf.selector, scriptOf(leaf, measured, latest)]] : [];
  });
  return {
    version: 1,
    description: `The leaves of ${latest.name}, as they were measured. Durations span the 5th to the 95th percentile.`,
    blackboard: latest.inputs,
    leaves: Object.fromEntries(leaves),
  };
}
