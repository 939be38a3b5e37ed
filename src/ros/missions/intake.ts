import type { Executor, Plugin } from '../../mission/executor.js';
import type { Task, TaskCommand, TaskFeedback, TaskResult } from '../../mission/task.js';
import type { GoalContext } from '../link/action-server.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';

/** A plugin that takes an executor's missions from ROS 2. A managed node calls its two methods from its transitions. */
export interface MissionServer extends Plugin {
  /** Lets it take goals again. */
  activate(): void;
  /** Refuses further goals and cancels those that it has. Resolves when their missions have stopped. */
  deactivate(): Promise<void>;
}

/** The commands that one action server has given to an executor. */
export class Intake {
  private readonly tasks = new Set<Task>();

  constructor(
    private readonly ros: RosNode,
    public isActive = true,
  ) {}

  readonly accepts = (): boolean => {
    if (!this.isActive) this.ros.log('warning', 'A goal was refused, because the node is not active.');
    return this.isActive;
  };

  readonly activate = (): void => {
    this.isActive = true;
  };

  readonly deactivate = async (): Promise<void> => {
    this.isActive = false;
    // Last first, so that none starts in the place of one that was canceled.
    const ending = [...this.tasks].reverse();
    for (const task of ending) task.cancel();
    await Promise.all(ending.map(({ result }) => result));
  };

  run(
    executor: Executor,
    command: TaskCommand,
    { signal, acknowledgeAfter, feedback }: GoalContext,
    feedbackOf?: (feedback: TaskFeedback) => RosMessage,
  ): Promise<TaskResult> {
    const task = executor.submit(command, feedbackOf && ((now) => feedback(feedbackOf(now))));
    if (task.accepted) acknowledgeAfter(task.accepted);
    signal.addEventListener('abort', () => task.cancel());
    this.tasks.add(task);
    return task.result.finally(() => this.tasks.delete(task));
  }
}
