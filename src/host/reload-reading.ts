import { lend } from '../platform/loan.js';
import { packageFile } from '../platform/package-file.js';
import { runInWorker } from '../platform/worker.js';
import { VirtualClock } from '../tree/virtual-clock.js';
import { copyOf, SHARED_PORT_TYPES } from './executor-copy.js';
import { type NamedMission, readHostMissions } from './host-missions.js';
import type { HostParts } from './host-parts.js';
import type { HostSettings } from './host-settings.js';
import type { ReloadJob } from './reload-job.js';

function* parsed(texts: readonly string[]): Iterable<NamedMission> {
  for (const text of texts) yield JSON.parse(text);
}

/** Reads the missions of a running host's files without delaying its ticks. Throws an InputError. */
export async function readForReload(host: HostParts, settings: HostSettings): Promise<Iterable<NamedMission>> {
  // Virtual time stands still meanwhile, so there is nothing to delay.
  if (host.clock instanceof VirtualClock || !settings.missions?.length) return readHostMissions(settings);
  const copies = Object.fromEntries(host.executors.map(({ name, executor }) => [name, copyOf(executor)]));
  const { loan, end } = lend(copies, SHARED_PORT_TYPES);
  try {
    const job = { settings, executors: loan };
    const module = packageFile('dist/host/reload-job.js');
    return parsed(await runInWorker<ReloadJob, string[]>(module, job, { transfer: [loan.port] }));
  } finally {
    end();
  }
}
