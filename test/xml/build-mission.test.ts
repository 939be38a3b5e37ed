import { readFileSync } from 'node:fs';
import { buildMission, formatMission, input, key, node, output, parseMission, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { rig } from '../run-tree.js';
import { typeErrors } from '../type-errors.js';

const Echo = syncAction('Echo', {
  ports: { words: input.strings(), extra: input.unknown({ optional: true }), heard: output.strings() },
  run: ({ words }) => ({ heard: words }),
});

test('a tree that is built runs, and is the same as its XML', async () => {
  const job = key('job');
  const words = ['a;b', '<"c">', ''];
  const mission = buildMission({
    Main: node('Sequence', { name: 'all' }, [
      node(Echo, { words, heard: key('heard'), extra: undefined }),
      node('ForEach', { items: [{ 'to whom': ['Ann'] }], item: job }, [
        node('SubTree', { ID: 'Say', text: job.get('to whom').get(0), _skipIf: `!isSet(${job})` }),
      ]),
    ]),
    Say: node('Timeout', { msec: 50 }, [node('Log', { message: '{text}' })]),
  });
  const { executor, log } = await rig({ nodes: [Echo] });
  expect([(await executor.start(mission).result).blackboard.heard, log]).toEqual([words, ['0 Ann']]);
  expect(formatMission(mission)).toContain('    <Timeout msec="50">\n      <Log message="{text}"/>\n');
  expect(parseMission(formatMission(mission))).toEqual(mission);
});

test("a file is written out with its subtrees' defaults", () => {
  const plain = (xml) => JSON.stringify(parseMission(xml), (name, value) => (name === 'position' ? undefined : value));
  const model = '<TreeNodesModel><SubTree ID="Recharge"><input_port name="to" default="1"/></SubTree></TreeNodesModel>';
  const xml = readFileSync('trees/patrol.xml', 'utf8').replace('</root>', `${model}</root>`);
  expect(plain(formatMission(parseMission(xml)))).toBe(plain(xml));
});

test('a wrong name or type does not compile', () => {
  const wrong = [
    'node(Lift, { hieght: 1 })',
    "node(Lift, { height: 'high' })",
    "node(Lift, { height: job.get('place') })",
    'node(Lift, { reached: 1 })',
    "node(Lift, { reached: key<string>('s') })",
    "node(Lift, { _skipif: 'a' })",
    'node(Bare, { height: 1 })',
    "node('Sleap', { msec: 1 })",
    "node('Sleep', { msec: true })",
    "node('NavigateToPose', { gaol: 'dock' })",
    "node('FollowWaypoints', { on_failure: 'ignore' })",
    "node('ForEach', { items: job }, [])",
    "node('SubTree', { place: 'a' })",
    "job.get('plcae')",
  ];
  const errors = typeErrors({
    build: `import { action, condition, input, key, node, output, type NodeType } from 'missiontree';
      const Lift = action('Lift', { ports: { height: input.number(), reached: output.number() }, async run() {} });
      const Bare = condition('Bare', { test: () => true });
      const job = key<{ place: string; heights: number[] }>('job');
      export const all: NodeType[] = [Lift, Bare];
      node('Sequence', [
        node(Lift, { name: 'up', height: job.get('heights').get(0), reached: '{at}', _skipIf: 'a' }),
        node(Bare),
        node('NavigateToPose', { goal: job.get('place') }),
        node('FollowWaypoints', { goals: ['dock', [1, 2, 0], { x: 1, y: 2 }], on_failure: 'skip', laps: 2 }),
        node('SubTree', { ID: 'T', place: job }),
      ]);
      ${wrong.map((code) => `// @ts-expect-error\n${code};`).join('\n')}`,
  });
  expect(errors).toBe('');
});
