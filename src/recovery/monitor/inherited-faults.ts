// Faults that stood when the executor's last process ended. What raised one may be gone, so a person can clear it too.
import type { Mission } from '../../mission/mission.js';
import { InputError } from '../../text/diagnostic.js';
import type { Clock } from '../../tree/clock.js';
import type { Inbox } from '../asking/inbox.js';
import { labelOf } from '../services.js';
import type { Fault, Faults } from './faults.js';

const FORMAT = 1;

export interface StoredFaults {
  readonly format: number;
  readonly faults: readonly Fault[];
}

export function toStored(faults: readonly Fault[]): StoredFaults | undefined {
  return faults.length > 0 ? { format: FORMAT, faults } : undefined;
}

export function fromStored({ format, faults }: StoredFaults = { format: FORMAT, faults: [] }): readonly Fault[] {
  if (format === FORMAT) return faults;
  const message = `Its faults have format ${format}, and this version reads ${FORMAT}. Update missiontree.`;
  throw InputError.at({ file: 'recovery' }, 'newer-format', message);
}

/** Offers to clear each one that is in a mission's way, until it clears or is raised again, or the mission ends. */
export function offerToClear(mission: Mission, faults: Faults, inbox: Inbox, clock: Clock): void {
  for (const { fault, settled } of faults.inherited) {
    const { name, message, response } = fault;
    if (response === 'record') continue;
    const offer = new AbortController();
    const withdraw = (): void => offer.abort();
    settled.addEventListener('abort', withdraw, { signal: offer.signal });
    mission.on('end', withdraw);
    const text = `The fault ${name} stands from before the restart: ${message} Clear it if you know that it is gone.`;
    const about = { id: `${mission.id}-${name}`, missionId: mission.id, node: labelOf(mission.root) };
    inbox
      .ask({ ...about, kind: 'choose', choices: ['clear'], text }, { signal: offer.signal, clock, timeoutMs: Infinity })
      .then(() => faults.clear(name), withdraw);
  }
}
