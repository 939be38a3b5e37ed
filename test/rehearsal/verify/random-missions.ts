import { action, decorator, polledAction } from 'missiontree';

const idle = { run: async () => {} };

/** Leaves with the traits that only code can declare, and a decorator with state of its own. */
export const nodes = [
  action('Move', { claims: () => 'robot', repeatable: true, ...idle }),
  polledAction('Poll', { poll: () => 'SUCCESS' }),
  decorator('EveryThird', {
    state: () => ({ calls: [] as number[] }),
    tick({ state, child, previous }) {
      if (previous !== 'RUNNING' && state.calls.push(0) < 3) return 'SUCCESS';
      state.calls.length = 0;
      return child.tick();
    },
  }),
];

const CONTROLS = [
  ...['Sequence', 'Sequence', 'Fallback', 'Fallback', 'ReactiveSequence', 'ReactiveFallback', 'SequenceWithMemory'],
  ...['Parallel', 'Parallel success_count="1"', 'ParallelAll', 'PipelineSequence', 'RoundRobin', 'AsyncSequence'],
  ...[
    'RecoveryNode number_of_retries="2"',
    'Finally',
    'Finally cleanup_msec="0"',
    'TryCatch',
    'IfThenElse',
    'WhileDoElse',
  ],
];
const DECORATORS = [
  ...['Inverter', 'ForceSuccess', 'ForceFailure', 'RunOnce', 'KeepRunningUntilFailure', 'EveryThird'],
  ...['Repeat num_cycles="3"', 'RetryUntilSuccessful num_attempts="3"', 'RetryUntilSuccessful num_attempts="-1"'],
  ...['Timeout msec="50"', 'Timeout msec="120"', 'Delay delay_msec="30"', 'Lock resource="a"', 'Lock resource="robot"'],
  ...[
    'Precondition if="x &lt; 2"',
    'SkipUnlessUpdated entry="x"',
    'ForEach items="1;2" item="{x}"',
    'LoopInt queue="1;2" value="{x}"',
  ],
];
const LEAVES = [
  ...['A', 'B', 'C', 'A', 'B', 'IsP', 'IsQ', 'Move', 'Poll', 'Sleep msec="40"', 'AlwaysFailure'],
  ...['Script code="x := x &lt; 3 ? x + 1 : 0"', 'ScriptCondition code="x == 1"', 'WasEntryUpdated entry="x"'],
];
const SCRIPTS = ['_onHalted="x := 2"', '_onFailure="x := 1"', '_skipIf="x == 1"', '_while="x != 2"'];
const VERBS = ['starts', 'ends', 'succeeds', 'fails', 'is halted'];
const PAIRS = /^(RecoveryNode|Finally|IfThenElse|WhileDoElse)/;

/** A small tree, some expectations about its nodes, and what may happen to it. */
export function randomMission(random: () => number) {
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const names = new Set<string>();
  const leaves = new Set<string>();
  let left = 4 + Math.floor(random() * 6);
  const grow = (depth: number): string => {
    const luck = left-- <= 0 ? 1 : random() * (depth === 0 ? 0.7 : 1);
    const head = pick(luck < 0.4 ? CONTROLS : luck < 0.7 ? DECORATORS : LEAVES);
    const [tag] = head.split(' ');
    const count = luck >= 0.7 ? 0 : luck >= 0.4 ? 1 : PAIRS.test(tag) || random() < 0.7 ? 2 : 3;
    if (count === 0 || random() < 0.2) names.add(tag);
    if (/^([ABC]|Is.|Move|Poll)$/.test(tag)) leaves.add(tag);
    const children = Array.from({ length: count }, () => grow(depth + 1));
    return `<${head} ${random() < 0.1 ? pick(SCRIPTS) : ''}>${children.join('')}</${tag}>`;
  };
  const root = grow(0);
  const name = () => pick([...names]);
  const clause = () => `${name()} ${pick(VERBS)}`;
  const question = () => pick(['x < 2', 'x != 3', 'x == 0', 'x >= 0']);
  const sentences = [
    () => `${clause()} after ${clause()}`,
    () => `whenever ${clause()}, ${clause()}${pick(['', ' within 45 ms'])}`,
    () => `${clause()} at most ${pick([1, 2, 3])} times`,
    () => `${name()} never ${pick(['runs', 'fails', 'is halted'])}`,
    () => `${name()} and ${name()} never run together`,
    () => `${name()} never ${pick(['runs', ...VERBS])} between ${clause()} and ${clause()}`,
    () => `whenever ${clause()}, ${question()}`,
    () => `${pick(['always', 'at the end,'])} ${question()}`,
    () => pick(['the mission always ends', 'the mission can succeed', 'the mission succeeds or is canceled']),
    () => pick([`${name()} runs`, 'the mission ends within 200 ms']),
  ];
  const expect = [...new Set(Array.from({ length: 4 }, () => pick(sentences)()))];
  const verify = { cancels: random() < 0.6, pauses: random() < 0.12, powerCuts: random() < 0.12 };
  return { root, leaves: [...leaves], scenario: { blackboard: { x: 0 }, expect, verify } };
}

/** One of the days that such a mission may have. After a while all its leaves succeed. */
export function randomDay({ leaves, scenario }: ReturnType<typeof randomMission>, random: () => number) {
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const time = () => `${pick([10, 30, 40, 50, 1 + Math.floor(random() * 150), 1 + Math.floor(random() * 150)])}ms`;
  const call = (leaf: string) => ({
    result: pick(['success', 'failure']),
    times: pick([1, 1, 2, 5]),
    ...(!leaf.startsWith('Is') && { takes: time(), stopsIn: pick([0, time()]) }),
  });
  const { cancels, pauses, powerCuts } = scenario.verify;
  const pausedAt = Math.floor(random() * 150);
  const events = [
    ...(cancels && random() < 0.5 ? [{ at: time(), do: 'cancel', afterTicks: pick([0, 0, 1]) }] : []),
    ...(powerCuts ? [{ at: time(), do: 'power-cut' }] : []),
    ...(pauses ? ['pause', 'resume'].map((it, i) => ({ at: `${pausedAt + 70 * i}ms`, do: it })) : []),
  ];
  const scripts = leaves.map((leaf) => [leaf, Array.from({ length: 6 }, () => call(leaf))]);
  return { blackboard: scenario.blackboard, leaves: Object.fromEntries(scripts), events, timeLimit: 8 };
}
