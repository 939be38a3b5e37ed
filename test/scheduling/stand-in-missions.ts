import { action, parseMission } from 'missiontree';
import { Executor } from '../../src/mission/executor.js';
import { missionOf } from '../run-tree.js';

/** A runner with an executor for each name. Each mission but `absent` is one action, which calls `run`. */
export function standInMissions(clock, run) {
  const Do = action('Do', {
    graceMs: Infinity,
    run: (_, { node, signal, blackboard }) => run(node.name, { signal, payload: blackboard.get('payload') }),
  });
  const definitions = new Map();
  function get(name) {
    if (name !== 'absent' && !definitions.has(name))
      definitions.set(name, parseMission(missionOf(`<Do name="${name}"/>`)));
    return definitions.get(name);
  }
  const executors = new Map();
  function executorOf({ executor: name }) {
    if (!executors.has(name)) executors.set(name, new Executor({ clock, nodes: [Do] }));
    return executors.get(name);
  }
  return { library: { get }, has: (name) => get(name) !== undefined, executorOf };
}
