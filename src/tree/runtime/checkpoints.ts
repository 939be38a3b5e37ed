import { messageOf } from '../../text/diagnostic.js';
import { failureAt } from '../failure.js';
import type { TreeNode } from '../node.js';
import type { Runtime } from './runtime.js';

/** A journal as the runtime of one mission sees it. */
export interface Recorder {
  /** Stores the mission as it stands. With a promise, the entry is on disk when that resolves. */
  record(): void | Promise<void>;
  /** Blocks until all entries are on disk. */
  flush(): void;
}

/** Has a mission journaled. A failure of the journal ends the mission, so that only its cleanups still begin. */
export class Checkpoints {
  constructor(
    private readonly runtime: Runtime,
    private readonly recorder: Recorder,
  ) {}

  /** Gives a promise if the entry is still being written. That resolves after a failure too. */
  enter(node: TreeNode): Promise<void> | undefined {
    this.runtime.changes?.touch(node);
    try {
      const writing = this.recorder.record();
      return writing instanceof Promise ? writing.catch((error) => this.fail(node, error)) : undefined;
    } catch (error) {
      this.fail(node, error);
      return undefined;
    }
  }

  flush(node: TreeNode): void {
    try {
      this.recorder.flush();
    } catch (error) {
      this.fail(node, error);
    }
  }

  private fail(node: TreeNode, error: unknown): void {
    const message = `The journal cannot be written: ${messageOf(error)}`;
    this.runtime.fail({ ...failureAt(node, 'journal-error', message), error });
  }
}
