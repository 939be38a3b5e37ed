import { join } from 'node:path';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { served } from '../served.js';

/** A command for a mission that runs for ten minutes. */
export const nap = (name: string) => ({
  id: name,
  name,
  missionPlan: missionOf(`<Sleep name="${name}" msec="600000"/>`),
});

/** A host with a store on disk. `restart` ends it, calls `meanwhile`, and starts another on the same port. */
export async function restartable(options = {}) {
  const settings = { store: join(folderWith(), 'robot.db'), ...options.settings };
  let now = await served({ ...options, settings });
  async function restart(meanwhile = async () => {}, more = {}) {
    await now.host.close();
    await meanwhile();
    now = await served({ ...options, settings: { ...settings, ...more }, port: Number(new URL(now.url).port) });
    return now;
  }
  return { ...now, restart };
}
