import { messageOf } from '../text/diagnostic.js';
import type { HostLog } from './host-log.js';
import type { HostParts } from './host-parts.js';
import type { HostScheduling } from './host-scheduling.js';
import type { HostSettings } from './host-settings.js';
import { importMissions } from './library-import.js';
import { readForReload } from './reload-reading.js';
import { watchForRestart } from './restart-watch.js';

const MOST_NAMED = 20;

function listed(what: string, names: readonly string[]): string[] {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.length > 0 ? [`${what}: ${names.slice(0, MOST_NAMED).join(', ')}${more}.`] : [];
}

/** Brings a running host's files in again, one reload at a time. */
export class Reloader {
  private readonly needingRestart: ReturnType<typeof watchForRestart>;
  private last = Promise.resolve();
  private isStopped = false;

  constructor(
    private readonly host: HostParts,
    private readonly settings: HostSettings,
    private readonly scheduling: HostScheduling,
    private readonly log: HostLog,
  ) {
    this.needingRestart = watchForRestart(settings);
  }

  reload(read?: () => Promise<HostSettings>): Promise<void> {
    this.last = this.last.then(() => this.host.clock.hold(this.bringIn(read)));
    return this.last;
  }

  /** Resolves when no reload is under way. */
  stop(): Promise<void> {
    this.isStopped = true;
    return this.last;
  }

  private async bringIn(read?: () => Promise<HostSettings>): Promise<void> {
    const { host, settings } = this;
    await this.attempt('The log files stay as they were.', () => this.log.reopen());
    const missions = await this.attempt('The missions stay as they were.', async () =>
      importMissions(host, await readForReload(host, settings), { isReload: true }),
    );
    const schedules = await this.attempt('The schedules stay as they were.', () => this.scheduling.declare());
    const changed = await this.attempt('The host would not start again.', async () =>
      this.needingRestart(await read?.()),
    );
    const news = [
      ...listed('Missions taken in', missions ?? []),
      ...listed('Schedules taken in', schedules?.taken ?? []),
      ...listed('Schedules dropped', schedules?.dropped ?? []),
    ];
    host.log('info', `Reloaded. ${news.join(' ') || 'Nothing was taken in.'}`);
    for (const line of listed('Changed, and needs a restart', changed ?? [])) host.log('warning', line);
  }

  private async attempt<T>(consequence: string, step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return this.isStopped ? undefined : await step();
    } catch (error) {
      this.host.log('error', `${consequence} ${messageOf(error)}`);
      return undefined;
    }
  }
}
