import type { Plugin } from '../../mission/executor.js';
import { readText } from '../../platform/read-file.js';
import { type SchedulingOptions, scheduling } from '../../scheduling/plugin.js';
import type { RotaFollower } from '../../scheduling/rotas/rota-follower.js';
import type { Scheduler } from '../../scheduling/schedules/scheduler.js';
import type { PluginMaker, PreparePlugin } from '../assembly/plugin-maker.js';
import type { RotaSettings } from '../host-settings.js';

export const prepare: PreparePlugin = (_, { scheduling: options = {}, rehearsedHost }) =>
  rehearsedHost ? rehearsed(options, rehearsedHost.rota) : { make: () => ({ plugins: [scheduling(options)] }) };

/** Each rehearsal follows the host's rota on its own clock, and has a scheduler that keeps nothing and starts nothing. */
async function rehearsed(options: SchedulingOptions, settings: RotaSettings | undefined): Promise<PluginMaker> {
  const { Scheduler } = await import('../../scheduling/schedules/scheduler.js');
  const { withoutRunning } = await import('../../scheduling/schedules/mission-runner.js');
  const { RotaFollower } = await import('../../scheduling/rotas/rota-follower.js');
  const { MAX_ROTA_BYTES, parseRota } = await import('../../scheduling/rotas/read-rota.js');
  const rota = settings && parseRota(readText(settings.file, { maxBytes: MAX_ROTA_BYTES }), settings);
  const missions = withoutRunning((mission) => options.library?.get(mission) !== undefined);
  return {
    make() {
      let scheduler: Scheduler | undefined;
      let follower: RotaFollower | undefined;
      const assignments = () => follower?.assignments() ?? [];
      const plugin: Plugin = {
        ...scheduling({ ...options, scheduler: () => scheduler, rota: rota && { rota, assignments } }),
        setup({ clock }) {
          scheduler = new Scheduler({ clock, missions });
          follower = rota && new RotaFollower(rota, { ...settings, clock });
        },
      };
      return { plugins: [plugin] };
    },
  };
}
