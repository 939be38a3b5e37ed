import fc from 'fast-check';
import { createExecutor, input, parseMission, syncAction, VirtualClock } from 'missiontree';
import { expect, test } from 'vitest';
import { PARENTS, randomTree } from '../random-tree.js';
import { missionOf } from '../run-tree.js';

/** A restart is one more tick. These ask their children again at each tick, or race them, so it may change their course. */
const TICK_BOUND = /^(Reactive|Pipeline|Nonblocking|WhileDoElse|Switch|Timeout|Parallel( |$)|Lock resource="b")/;

async function run(definition, from?) {
  const trace = [];
  const entries = [];
  const Do = syncAction('Do', {
    ports: { plan: input.string() },
    state: () => ({ calls: 0 }),
    repeatable: true,
    run({ plan }, { node, state }) {
      trace.push(`${node.path}.${state.calls}`);
      return plan[state.calls++ % plan.length] === 'F' ? 'FAILURE' : undefined;
    },
  });
  const record = (mission) => entries.push({ json: JSON.stringify(mission.snapshot()), done: trace.length });
  const executor = await createExecutor({ clock: new VirtualClock(), nodes: [Do], journal: { record } });
  executor.on('log', () => {});
  const mission = from
    ? await executor.restore(definition, JSON.parse(from))
    : executor.start(definition, { blackboard: { mode: 0, count: 0 } });
  const { status, blackboard } = await mission.result;
  return { trace, entries, end: [status, blackboard.count] };
}

test('from each entry that the journal gets within a tick, the actions that were left run once, and no others', async () => {
  const leaves = fc.oneof(
    fc.constantFrom('S', 'S', 'F', 'SF', 'FS', 'FFS').map((plan) => `<Do name="@" plan="${plan}" _post="count += 1"/>`),
    fc.constantFrom('<SubTree ID="Sub"/>', '<Script code="count += 100"/>', '<Do plan="S" _skipIf="true"/>'),
  );
  const more = '<BehaviorTree ID="Sub"><Fallback><Do plan="FS"/><Do plan="S"/></Fallback></BehaviorTree>';
  const parents = PARENTS.filter(([tag]) => !TICK_BOUND.test(tag));
  await fc.assert(
    fc.asyncProperty(randomTree({ leaves, parents, depth: 3 }), async (xml) => {
      const definition = parseMission(missionOf(xml, more));
      const whole = await run(definition);
      for (const { json, done } of whole.entries) {
        const rest = await run(definition, json);
        expect([rest.trace.sort(), rest.end]).toEqual([whole.trace.slice(done).sort(), whole.end]);
      }
    }),
    { seed: Number(process.env.SEED ?? 7), endOnFailure: true, numRuns: Number(process.env.RUNS ?? 60) },
  );
});
