import { Locations } from '../../mission/locations.js';
import { navigation } from '../../navigation/plugin.js';
import { readLocations } from '../../navigation/read-files.js';
import { NAV2_RELEASES } from '../../navigation/release.js';
import type { PreparePlugin } from '../assembly/plugin-maker.js';
import { simulatedRobots } from './simulated-robots.js';

export const prepare: PreparePlugin = async (settings, context) => {
  const { ros, simulate, confirm, trips, mission, trees } = context;
  const locations =
    settings.locations === undefined ? (context.locations ?? new Locations()) : await readLocations(settings.locations);
  const newRobots =
    ros && !simulate
      ? (await import('./real-robots.js')).realRobots(ros, settings, mission ? [mission, ...trees] : trees)
      : await simulatedRobots(settings, locations);
  // A real robot knows better, from the nav2_msgs that are sourced.
  const sourced = ros && !simulate ? undefined : NAV2_RELEASES.find((name) => name === process.env.ROS_DISTRO);
  const release = settings.nav2 ?? sourced;
  return {
    make() {
      const robots = newRobots();
      return {
        robots,
        plugins: [
          navigation({
            robots: Object.fromEntries(robots.bases),
            locations,
            confirm,
            trips,
            release,
            logLevel: 'info',
          }),
        ],
      };
    },
  };
};
