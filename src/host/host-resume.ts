// What a host does at its start about what the last process left.
import { messageOf } from '../text/diagnostic.js';
import type { HostParts } from './host-parts.js';

/** Says what is left, and cancels its goals, since nothing watches them any more. */
export async function secureUnfinished(host: HostParts): Promise<void> {
  if (host.store.hadLostLog) {
    const cause = `${host.store.file} was not closed, and its log ${host.store.file}-wal is gone.`;
    host.log('error', `${cause} The latest entries may be lost, so its unfinished missions cannot be resumed.`);
  }
  for (const { executor } of host.executors) {
    for (const { resource, path } of executor.blocks)
      host.log('warning', `"${resource}" is still blocked, since ${path} may not have stopped.`);
    for (const { id, name } of executor.commands.list()) {
      await executor.commands
        .stopLeftovers(id)
        .catch((error) => host.log('error', `${name} (${id}) stays in the store: ${messageOf(error)}`));
    }
  }
}

/** With `resume` it goes on, but on an executor where something is blocked. Otherwise it waits for a person. */
export function resumeUnfinished(host: HostParts, resume = false): void {
  for (const { name, executor } of resume ? host.executors : []) {
    try {
      executor.commands.resumeAll();
    } catch (error) {
      host.log('error', `The missions of ${name} are not resumed. ${messageOf(error)}`);
    }
  }
  const names = new Set(host.executors.map(({ name }) => name));
  const waiting = host.store.history.unfinished().filter(({ executor }) => !resume || !names.has(executor));
  const advice = resume ? 'Their executors are not here.' : 'Resume or cancel them, or start with --resume.';
  if (waiting.length > 0) host.log('warning', `Unfinished missions in the store: ${waiting.length}. ${advice}`);
}
