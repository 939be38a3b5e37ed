import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import type { Locations } from '../../mission/locations.js';
import { readMap } from '../../navigation/read-files.js';
import { simulatedBase } from '../../navigation/simulator/simulated-base.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import type { Robots } from '../assembly/plugin-maker.js';
import type { ExecutorSettings, RobotSettings } from '../executor-settings.js';

/** Reads the floor, and gives a function that puts new robots on it. With none named, there is one called `robot`. */
export async function simulatedRobots(settings: ExecutorSettings, locations: Locations): Promise<() => Robots> {
  const { radius, maxSpeed, battery, obstacles = [], robots = {} } = settings;
  if (!settings.map && (settings.keepOut || obstacles.length > 0)) {
    throw InputError.at({ file: '--map' }, 'no-map', 'Obstacles and keep-out zones need a map to stand on. Give one.');
  }
  const [map, keepOut, speedMask] = await Promise.all(
    [settings.map, settings.keepOut, settings.speedMask].map((file) =>
      file === undefined ? undefined : readMap(file),
    ),
  );
  const usual = poseOf(settings.start, 'start', locations);
  const starts = Object.entries(robots).map(
    ([name, { start }]) => [name, poseOf(start, `robots.${name}.start`, locations) ?? usual] as const,
  );
  if (starts.length === 0) starts.push(['robot', usual]);
  const floor = { map, keepOut, speedMask, radius, maxSpeed, battery, obstacles };
  return () => ({ bases: new Map(starts.map(([name, start]) => [name, simulatedBase({ ...floor, start })])) });
}

function poseOf(start: RobotSettings['start'], setting: string, locations: Locations): Pose | undefined {
  try {
    return start === undefined ? undefined : poseType(locations).parse([start].flat().join(';'));
  } catch (error) {
    throw InputError.at({ file: setting }, 'bad-pose', messageOf(error));
  }
}
