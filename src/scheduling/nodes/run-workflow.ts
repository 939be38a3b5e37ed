import { InputError } from '../../text/diagnostic.js';
import type { ControlContext } from '../../tree/context.js';
import { control } from '../../tree/define/control.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { OBJECTIVES } from '../workflows/problem.js';
import type { SavedRun, WorkflowRun } from '../workflows/run/workflow-run.js';
import { Background, type Services } from './services.js';

const ports = {
  file: input.string({ description: 'The workflow, relative to the mission file.' }),
  batches: input.integer({ optional: true, min: 1, description: "In place of the file's own number." }),
  objective: input.choice(OBJECTIVES, { default: 'makespan', description: 'What the plan makes least.' }),
  time_limit: input.number({ default: 1, min: 0, description: 'Seconds to search for the first plan.' }),
  broken_wait: input.choice(['report', 'fail'], { default: 'report', description: 'What a broken max_wait does.' }),
  report: output.unknown({ description: 'What was done when, and what was skipped, failed or waited too long.' }),
};

type Node = ControlContext<typeof ports, { run?: SavedRun }>;

export function runWorkflow(services: Services): NodeType {
  const openings = new WeakMap<Node, Background<() => WorkflowRun>>();
  const runs = new WeakMap<Node, WorkflowRun>();

  /** Plans the workflow, unless the node was restored with a run under way. The result makes the run within a tick. */
  async function open(node: Node, signal: AbortSignal): Promise<() => WorkflowRun> {
    const { file: path, batches, objective, time_limit: timeLimit, broken_wait } = node.inputs;
    const { WorkflowRun } = await import('../workflows/run/workflow-run.js');
    const { run } = node.state;
    if (run) return () => new WorkflowRun(node, run);
    const { prepareRun } = await import('../workflows/run/prepare-run.js');
    const { files } = services;
    const { file } = files.locate({ path }, node.node.position.file);
    const compile = (definition: TreeDefinition) => node.detach(node.attach({ definition }));
    signal.throwIfAborted();
    const prepared = await prepareRun({
      file,
      batches,
      objective,
      timeLimit,
      files,
      clock: node.clock,
      compile,
      signal,
    });
    return () => {
      const times = { began: node.now, dateOffset: node.clock.date() - node.now };
      node.state.run = { ...prepared, ...times, failOnBrokenWait: broken_wait === 'fail', active: [] };
      return new WorkflowRun(node, node.state.run);
    };
  }

  function close(node: Node): void {
    openings.get(node)?.abort();
    const report = runs.get(node)?.close();
    if (report) node.outputs.report = report;
    for (const child of node.children) node.detach(child);
    openings.delete(node);
    runs.delete(node);
    delete node.state.run;
  }

  return control('RunWorkflow', {
    description: `Plans a workflow and runs its tasks, each as a tree or node, in an order that cannot deadlock. It replans
      what has not begun when a task overruns or fails, or a condition is not as expected. Fails if the workflow has
      errors or no plan, or if a task fails. After a halt it starts from the beginning.`,
    ports,
    children: 0,
    state: (): Node['state'] => ({}),
    halt: close,
    tick(node) {
      if (!openings.has(node)) openings.set(node, new Background(node, (signal) => open(node, signal)));
      let run = runs.get(node);
      try {
        run ??= openings.get(node)?.result()?.();
      } catch (error) {
        if (!(error instanceof InputError || error instanceof ActionError)) throw error;
        close(node);
        return node.fail(error instanceof ActionError ? error.code : 'bad-workflow', error.message);
      }
      if (!run) return node.waitForWake();
      runs.set(node, run);
      const status = run.tick();
      if (status !== 'RUNNING') close(node);
      return status;
    },
  });
}
