import * as behaviortree from 'behaviortree';
import { behaviorTreeAction } from 'missiontree';
import { expect, test } from 'vitest';
import { cancel, runTree } from '../run-tree.js';

const { BehaviorTree, BehaviorTreeImporter, Decorator, Sequence, Task, decorators, SUCCESS, FAILURE, RUNNING } =
  behaviortree;

const leaf = (tree, more = {}) => [behaviorTreeAction('Js', { behaviortree, tree, ...more })];

/** Runs for three steps, and notes its life on the blackboard. */
const walk = (name: string) =>
  new Task({
    name,
    start(board) {
      board.steps = 0;
      board.story = [...(board.story ?? []), `${name} start`];
    },
    run: (board) => (++board.steps < 3 ? RUNNING : SUCCESS),
    end: (board) => board.story.push(`${name} end`),
  });

test('a task reads and writes the blackboard of its tree', async () => {
  const double = new Task({
    run(board) {
      board.result = board.value * 2;
      board.seen = ['value' in board, 'other' in board, Object.keys(board).includes('value')];
      delete board.value;
      return SUCCESS;
    },
  });
  const more = '<BehaviorTree ID="Inner"><Js/></BehaviorTree>';
  const { blackboard } = await runTree('<SubTree ID="Inner" value="{a}" result="{b}" seen="{seen}"/>', {
    nodes: leaf(double),
    blackboard: { a: 21 },
    more,
  });
  expect(blackboard).toEqual({ b: 42, seen: [true, false, true] });
});

test('a branch goes on where it was, one step at each beat', async () => {
  const { status, elapsedMs, blackboard } = await runTree('<Js/>', {
    nodes: leaf(new Sequence({ nodes: [walk('a'), new Sequence({ nodes: [walk('b'), walk('c')] })] })),
  });
  expect([status, elapsedMs]).toEqual(['SUCCEEDED', 60]);
  expect(blackboard.story).toEqual(['a start', 'a end', 'b start', 'b end', 'c start', 'c end']);
});

test('a halt ends the running task, and the next start begins from the top', async () => {
  const nodes = leaf(new Sequence({ nodes: [walk('a'), walk('b')] }));
  const root = '<RetryUntilSuccessful num_attempts="2"><Timeout msec="25"><Js/></Timeout></RetryUntilSuccessful>';
  const { status, blackboard } = await runTree(root, { nodes, at: { 30: cancel } });
  expect(status).toBe('CANCELED');
  expect(blackboard.story).toEqual(['a start', 'a end', 'b start', 'b end', 'a start', 'a end']);
});

test('a JSON tree finds registered tasks and own decorators, and its failure names the task', async () => {
  BehaviorTree.register('bark', () => SUCCESS);
  BehaviorTree.register('fetch', () => FAILURE);
  class IfAwake extends Decorator {
    decorate(run, board) {
      return board.awake ? run() : SUCCESS;
    }
  }
  const importer = new BehaviorTreeImporter();
  importer.defineType('ifAwake', IfAwake);
  const json = {
    type: 'sequence',
    nodes: [{ type: 'bark' }, { type: 'ifAwake', node: { type: 'fetch', name: 'fetch the ball' } }],
  };
  const nodes = leaf(json, { importer });
  expect((await runTree('<Js/>', { nodes })).status).toBe('SUCCEEDED');
  const { failure } = await runTree('<Js/>', { nodes, blackboard: { awake: true } });
  expect(failure.message).toBe('Its task "fetch the ball" returned FAILURE.');
  expect((await runTree('<Js/>', { nodes: leaf('bark', { behaviortree: { default: behaviortree } }) })).status).toBe(
    'SUCCEEDED',
  );
});

test("a function gives each mission a tree of its own, so a decorator's memory starts clean", async () => {
  class Once extends Decorator {
    decorate(run) {
      if (this.used) return FAILURE;
      this.used = true;
      return run();
    }
  }
  const nodes = leaf(() => new Once({ node: new Task({ run: () => SUCCESS }) }));
  expect((await runTree('<Repeat num_cycles="2"><Js/></Repeat>', { nodes })).status).toBe('FAILED');
  expect((await runTree('<Js/>', { nodes })).status).toBe('SUCCEEDED');
});

test.each([
  [new decorators.LoopDecorator({ node: new Task({ run: () => RUNNING }) }), 'nodes in one step'],
  [new Task({ run() {} }), 'It returned undefined'],
  [new Sequence({ nodes: [new Task({ run: async () => SUCCESS })] }), 'returned a promise'],
  ['unregistered', 'unregistered'],
])('what the package would hang on or misread is a failure with a cause (%#)', async (tree, message) => {
  const { failure } = await runTree('<Js/>', { nodes: leaf(tree) });
  expect(failure.message).toContain(message);
});

test('a wrong definition is refused at once', () => {
  expect(() => leaf({ type: 'nonsense' })).toThrow('The JSON tree of Js cannot be read');
  expect(() => leaf({ nodes: [] })).toThrow('JSON with a "type"');
  expect(() => behaviorTreeAction('Js', { tree: 'bark' })).toThrow('needs "behaviortree"');
});
