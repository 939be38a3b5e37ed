// Nanoseconds of CPU for one tick of the root. All trees run in one process, so no call site sees just one of them.
import { fileURLToPath } from 'node:url';
import behaviortree from 'behaviortree';
import { createExecutor, decorator } from 'missiontree';
import mistreevous from 'mistreevous';
import { blackboard, nodes, onReference, tickTrees, timeOf } from './tick-trees.js';

/**
 * Gives what `use` makes of a function that ticks the tree once. That goes through the public API alone: a decorator
 * around the root ticks its child, and halts it when it has ended.
 */
export async function withTicker(definition, use) {
  let figure;
  const Bench = decorator('Bench', {
    tick({ child }) {
      figure = use(() => {
        if (child.tick() !== 'RUNNING') child.halt();
      });
      return 'SUCCESS';
    },
  });
  const [tree] = definition.trees;
  const root = { ...tree.root, type: 'Bench', attributes: [], children: [tree.root] };
  const executor = await createExecutor({ nodes: [...nodes, Bench] });
  const { reason } = await executor.start({ ...definition, trees: [{ ...tree, root }] }, { blackboard }).result;
  if (reason) throw new Error(reason);
  return figure;
}

function warmUp(tick) {
  for (let i = 0; i < 200; i++) tick();
}

const keysOf = ({ attributes }) => attributes.map(({ value }) => value.slice(1, -1));

/** Neither peer has scripts. Both have their ports stood in for by keys of a plain object. */
function onMistreevous(root) {
  const { State, BehaviourTree } = mistreevous;
  const convert = (node) => {
    if (node.type === 'ReactiveSequence') {
      // Its one reactive construct is a guard, and a node has one: so each guard gets a sequence of its own.
      const guarded = (child, { type }) => ({ type: 'sequence', while: { call: type }, children: [child] });
      return node.children.slice(0, -1).reduceRight(guarded, convert(node.children.at(-1)));
    }
    const type = { Sequence: 'sequence', Fallback: 'selector' }[node.type];
    if (type) return { type, children: node.children.map(convert) };
    return {
      type: node.type === 'Yes' || node.type === 'No' ? 'condition' : 'action',
      call: node.type,
      args: keysOf(node),
    };
  };
  const values = { ...blackboard };
  const agent = {
    Yes: () => true,
    No: () => false,
    Busy: () => State.RUNNING,
    AddOne(from, to) {
      values[to] = values[from] + 1;
      return State.SUCCEEDED;
    },
  };
  const tree = new BehaviourTree({ type: 'root', child: convert(root) }, agent);
  return () => tree.step();
}

function onBehaviortree(root) {
  const { BehaviorTree, Selector, Sequence, Task, SUCCESS, FAILURE } = behaviortree;
  const convert = (node) => {
    const Branch = { Sequence, Fallback: Selector }[node.type];
    if (Branch) return new Branch({ nodes: node.children.map(convert) });
    if (node.type !== 'AddOne') return new Task({ run: node.type === 'Yes' ? () => SUCCESS : () => FAILURE });
    const [from, to] = keysOf(node);
    return new Task({
      run(values) {
        values[to] = values[from] + 1;
        return SUCCESS;
      },
    });
  };
  const tree = new BehaviorTree({ tree: convert(root), blackboard: { ...blackboard } });
  return () => tree.step();
}

/** Rehearses the shipped missions, after which V8 has seen many kinds of node at each call site. */
async function useManyKindsOfNode() {
  const { readMission, rehearseMany } = await import('missiontree/testing');
  for (const name of ['fetch-part', 'patrol', 'pick-and-place', 'shared-door']) {
    const definition = await readMission(fileURLToPath(new URL(`../../trees/${name}.xml`, import.meta.url)));
    await rehearseMany(definition, { runs: 50 });
  }
}

export async function measure(args) {
  if (args.includes('--used')) await useManyKindsOfNode();
  const trees = tickTrees();
  for (let i = 0; i < 10; i++) for (const { definition } of trees) await withTicker(definition, warmUp);
  const figures = {};
  for (const { name, file, definition } of trees) {
    const { root } = definition.trees[0];
    // In turns, so that a busy spell of the machine does not fall on one of the two.
    const turns = [];
    while (turns.length < 3) turns.push([await withTicker(definition, timeOf), onReference(file)?.tick]);
    const best = (side) => Math.round(Math.min(...turns.map((times) => times[side]))) || undefined;
    figures[name] = {
      missiontree: best(0),
      'BehaviorTree.CPP': best(1),
      mistreevous: name === 'scripts' ? undefined : timeOf(onMistreevous(root)),
      behaviortree: name === 'sweep' || name === 'ports' ? timeOf(onBehaviortree(root)) : undefined,
    };
  }
  return figures;
}

export function report(figures) {
  const rows = Object.entries(figures).map(([tree, times]) => {
    const cells = Object.entries(times).filter(([, time]) => time !== undefined);
    const cell = (time) => `${(time / 1000).toFixed(2)} µs (${(time / times.missiontree).toFixed(1)}x)`;
    return [tree, Object.fromEntries(cells.map(([engine, time]) => [engine, cell(time)]))];
  });
  console.table(Object.fromEntries(rows));
  if (!process.env.BTCPP_TICK)
    console.log('BehaviorTree.CPP was not timed: BTCPP_TICK is not set (docs/reference/performance.md).');
}
