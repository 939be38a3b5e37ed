import type { Run } from '../store/records.js';
import { messageOf } from '../text/diagnostic.js';
import type { HostParts } from './host-parts.js';

/**
 * Deals with what the last process left unfinished. Its goals are always canceled, since nothing watches them any more.
 * With `resume`, the missions then go on, but for those of an executor on which something may still be moving.
 */
export async function takeOverUnfinished(host: HostParts, { resume = false }): Promise<void> {
  const runs = host.store.history.unfinished();
  const begun = runs.filter(({ status }) => status !== 'QUEUED');
  const attempt = async ({ name, id }: Run, trouble: string, step: () => Promise<unknown>): Promise<boolean> => {
    try {
      await step();
      return true;
    } catch (error) {
      host.log('error', `${name} (${id}) ${trouble}, and stays in the store: ${messageOf(error)}`);
      return false;
    }
  };
  const goOn = (run: Run) => attempt(run, 'cannot be resumed', () => host.resume(run.id));

  const unsafe = new Set<string>();
  for (const run of begun) {
    const cancel = () => host.store.cancelLeftovers(run.id, host.executor(run.executor));
    if (!(await attempt(run, 'may have left something running', cancel))) unsafe.add(run.executor);
  }
  if (!resume) {
    if (runs.length > 0)
      host.log('warning', `Unfinished missions in the store: ${runs.length}. Start with --resume to go on.`);
    return;
  }
  // What was queued behind a mission must not overtake it.
  const blocked = new Set(unsafe);
  // The latest goes first, since an earlier one may have made way for it.
  for (const run of begun.toReversed()) if (!unsafe.has(run.executor) && !(await goOn(run))) blocked.add(run.executor);
  for (const run of host.store.queued()) if (!blocked.has(run.executor)) await goOn(run);
}
