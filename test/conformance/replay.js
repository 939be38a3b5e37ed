// Replays one recorded run of BehaviorTree.CPP on the built engine, a tick at a time.
import { condition, createExecutor, input, output, polledAction, syncAction, VirtualClock } from '../../dist/index.js';

const STATUSES = { S: 'SUCCESS', F: 'FAILURE', R: 'RUNNING' };

function leavesThatWriteTo(trace) {
  const planned = { ports: { plan: input.string() }, state: () => ({ calls: 0 }) };
  const next = (mark) => (inputs, context) => {
    const letter = inputs.plan[context.state.calls++ % inputs.plan.length];
    trace.push(context.node.name + mark + letter);
    return STATUSES[letter];
  };
  const ask = next('?');
  return [
    polledAction('Act', {
      ...planned,
      start: next('+'),
      poll: next('.'),
      halt: ({ node }) => trace.push(`${node.name}!`),
    }),
    condition('Cond', { ...planned, test: (inputs, context) => ask(inputs, context) === 'SUCCESS' }),
    syncAction('Get', {
      ports: { value: input.number({ optional: true }) },
      run({ value }, { node }) {
        trace.push(`${node.name}=${value === undefined ? 'unset' : sixDigits(value)}`);
      },
    }),
    syncAction('Put', { ports: { value: input.number(), out: output.number() }, run: ({ value }) => ({ out: value }) }),
  ];
}

/** As C's %g writes it. */
function sixDigits(value) {
  const rounded = Number(value.toPrecision(6));
  if (rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6)) return String(rounded);
  return rounded.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
}

const nodesOf = (node) => [node, ...node.children.flatMap(nodesOf)];

/** The reference halts a tree by halting every node, the idle ones too, which rewinds a RoundRobin that has ended. */
function haltEveryNode(root) {
  root.halt();
  for (const node of nodesOf(root)) {
    if (['RoundRobin', 'RecoveryNode', 'SequenceStar'].includes(node.type)) node.behavior.halt(node);
    node.halt();
  }
}

/** Gives what the engine did, in the form of the case's `expect`. The leaves of a plugin log what they do. */
export async function replay({ xml, blackboard, steps, expect }, plugin) {
  const trace = [];
  const leaves = plugin ? { plugins: [plugin] } : { nodes: leavesThatWriteTo(trace) };
  const executor = await createExecutor({ ...leaves, clock: new VirtualClock() });
  const mission = executor.on('log', () => {}).start(xml, { blackboard });
  if (plugin) mission.on('log', ({ node, message }) => node?.children.length === 0 && trace.push(message));
  const { runtime } = mission;
  runtime.pacer.stop();
  const lines = [...steps].map((step) => {
    const status = step === 't' ? runtime.tickRoot() : (haltEveryNode(runtime.root) ?? 'HALT');
    return [status, ...trace.splice(0)].join(' ');
  });
  const values = Object.keys(expect.blackboard).map((key) => {
    const value = mission.blackboard.get(key) ?? null;
    return [key, value === null || typeof value === 'string' ? value : Number(value) + 0];
  });
  // A leaf that is still running would be halted, and traced, when the process ends.
  runtime.root.halt();
  return { steps: lines, blackboard: Object.fromEntries(values) };
}
