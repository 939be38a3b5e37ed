import { existsSync } from 'node:fs';
import type { Pose } from '../geometry/pose.js';
import { poseType } from '../geometry/pose-ports.js';
import { Locations } from '../mission/locations.js';
import type { Plugin } from '../mission/plugin.js';
import { loadLocations, loadMap } from '../navigation/load.js';
import type { Obstacle } from '../navigation/mobile-base.js';
import { type NavigationOptions, navigation } from '../navigation/plugin.js';
import type { SimulatedBaseOptions } from '../navigation/simulator/options.js';
import { simulatedBase } from '../navigation/simulator/simulated-base.js';
import { TripLog } from '../navigation/trip-log.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import { attributeOf, nodesOf, type TreeDefinition } from '../tree/definition.js';
import { referencedKey } from '../tree/ports/reference.js';

/** A simulated floor and its robots, as a user describes them. Maps, masks and locations are paths of files. */
export interface SimulationSettings extends Pick<SimulatedBaseOptions, 'radius' | 'maxSpeed' | 'battery'> {
  readonly map?: string;
  readonly keepOut?: string;
  readonly speedMask?: string;
  /** By default `NAME.locations.yaml` beside the map `NAME.yaml`, if it is there. */
  readonly locations?: string;
  /** A pose's text or a location's name. One without a robot is for all that have none of their own. */
  readonly starts?: readonly { readonly robot?: string; readonly pose: string }[];
  readonly obstacles?: readonly Obstacle[];
  /** Whether runs are recorded for `plot`. */
  readonly records?: boolean;
  readonly confirm?: NavigationOptions['confirm'];
}

/** The files of a simulation, read once. */
export interface Simulation {
  readonly locations: Locations;
  /** Makes new robots at their starts, and the plugin that drives them. Each run takes its own. */
  begin(): Plugin;
  /** An SVG file of the run that began last. */
  plot(title: string): string;
}

const DEFAULT_ROBOT = 'robot';

/** Its robots are those that the mission names and those that have a start, or else one called `robot`. */
export async function loadSimulation(
  settings: SimulationSettings = {},
  definition?: TreeDefinition,
): Promise<Simulation> {
  const { radius, maxSpeed, battery, obstacles = [], starts = [] } = settings;
  if (!settings.map && (settings.keepOut || obstacles.length > 0)) {
    throw InputError.at({ file: '--map' }, 'no-map', 'Obstacles and keep-out zones need a map to stand on. Give one.');
  }
  const [map, keepOut, speedMask] = await Promise.all(
    [settings.map, settings.keepOut, settings.speedMask].map((file) =>
      file === undefined ? undefined : loadMap(file),
    ),
  );
  const locationsFile = settings.locations ?? locationsBeside(settings.map);
  const locations = locationsFile === undefined ? new Locations() : await loadLocations(locationsFile);
  const startOf = new Map(starts.map(({ robot, pose }) => [robot, readStart(pose, locations)]));
  const named = new Set([...robotsNamedIn(definition), ...starts.flatMap(({ robot }) => robot ?? [])]);
  const names = named.size > 0 ? [...named] : [DEFAULT_ROBOT];
  const shared = { map, keepOut, speedMask, radius, maxSpeed, battery, obstacles };
  const baseOf = (name: string) => simulatedBase({ ...shared, start: startOf.get(name) ?? startOf.get(undefined) });
  let trips = new TripLog();
  return {
    locations,
    begin() {
      trips = new TripLog();
      const robots = Object.fromEntries(names.map((name) => [name, baseOf(name)]));
      return navigation({ robots, locations, confirm: settings.confirm, trips: settings.records ? trips : undefined });
    },
    plot: (title) => trips.plot({ title }),
  };
}

function locationsBeside(map: string | undefined): string | undefined {
  const file = map && `${map.replace(/\.ya?ml$/i, '')}.locations.yaml`;
  return file && existsSync(file) ? file : undefined;
}

function readStart(text: string, locations: Locations): Pose {
  try {
    return poseType(locations).parse(text);
  } catch (error) {
    throw InputError.at({ file: '--start' }, 'bad-pose', messageOf(error));
  }
}

/** The literal `robot` ports of navigation nodes and of subtrees, in the file's order. */
export function robotsNamedIn(definition: TreeDefinition | undefined): string[] {
  const named = (definition?.trees ?? [])
    .flatMap(({ root }) => nodesOf(root))
    .map((node) => ({ type: node.type, name: attributeOf(node, 'robot')?.value.trim() ?? '' }))
    .filter(({ name }) => name !== '' && referencedKey(name, 'robot') === undefined);
  if (named.length === 0) return [];
  const { nodes = [] } = navigation({ robots: { [DEFAULT_ROBOT]: simulatedBase() } });
  const types = new Set(['SubTree', ...nodes.map(({ type }) => type)]);
  return [...new Set(named.filter(({ type }) => types.has(type)).map(({ name }) => name))];
}
