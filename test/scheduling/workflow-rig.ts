import { action, createExecutor, input, output, VirtualClock } from 'missiontree';
import { scheduling } from 'missiontree/scheduling';
import { InputError } from '../../src/text/diagnostic.js';
import { missionOf } from '../run-tree.js';

/** Files in memory, as a plugin's `files`. */
export function filesOf(texts) {
  return {
    locate: ({ path }) => ({ file: path }),
    identify: (file) => file,
    subtrees: () => [],
    read(file) {
      if (file in texts) return texts[file];
      throw InputError.at({ file }, 'file-not-found', 'There is no such file.');
    },
  };
}

/** An executor whose stand-in `Do` takes `seconds`, fails as often as `failures` says for its name, and logs. */
export async function workflowRig(workflow, { files = {}, nodes = [], failures = {}, ports = '' } = {}) {
  const clock = new VirtualClock();
  const log = [];
  const Do = action('Do', {
    ports: {
      seconds: input.number({ key: 'duration' }),
      value: input.number({ optional: true }),
      result: output.number(),
    },
    repeatable: true,
    async run({ seconds, value }, { node, sleep, outputs }) {
      log.push(`${clock.now() / 1000} ${node.name}`);
      await sleep(seconds * 1000);
      if (failures[node.name]-- > 0) throw new Error('It jammed.');
      if (value !== undefined) outputs.result = value;
    },
  });
  const texts = { 'w.yaml': typeof workflow === 'string' ? workflow : JSON.stringify(workflow), ...files };
  const executor = await createExecutor({
    clock,
    nodes: [Do, ...nodes],
    plugins: [scheduling({ files: filesOf(texts) })],
  });
  executor.on('log', ({ level, message }) => level === 'warning' && log.push(`${clock.now() / 1000} ${message}`));
  const xml = missionOf(`<RunWorkflow file="w.yaml" time_limit="0.002" report="{report}" ${ports}/>`);
  return { clock, log, executor, texts, xml, start: (options = {}) => executor.start(xml, options) };
}

export async function runWorkflow(workflow, options = {}) {
  const { start, log } = await workflowRig(workflow, options);
  const result = await start({ blackboard: options.blackboard }).result;
  return { ...result, log, report: result.blackboard.report };
}
