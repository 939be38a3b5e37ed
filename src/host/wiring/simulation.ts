import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { Locations } from '../../mission/locations.js';
import type { Plugin } from '../../mission/plugin.js';
import type { MobileBase, Obstacle } from '../../navigation/mobile-base.js';
import { type NavigationOptions, navigation } from '../../navigation/plugin.js';
import { readLocations, readMap } from '../../navigation/read-files.js';
import type { SimulatedBaseOptions } from '../../navigation/simulator/options.js';
import { simulatedBase } from '../../navigation/simulator/simulated-base.js';
import { TripLog } from '../../navigation/trip-log.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { attributeOf, type NodeDefinition, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { type ArmsFile, readArms } from './arms.js';

/** Where a robot starts. One without a robot is for all that have none of their own. */
export interface Start {
  readonly robot?: string;
  /** A pose's text or a location's name. */
  readonly pose: string;
  /** The flag or key that gave it, for a message. */
  readonly source?: string;
}

/** A simulated floor and its robots, as a user describes them. Maps, masks and locations are paths of files. */
export interface SimulationSettings extends Pick<SimulatedBaseOptions, 'radius' | 'maxSpeed' | 'battery'> {
  readonly map?: string;
  readonly keepOut?: string;
  readonly speedMask?: string;
  /** By default `locations.yaml` beside the mission file, if it is there. */
  readonly locations?: string | Locations;
  readonly starts?: readonly Start[];
  readonly obstacles?: readonly Obstacle[];
  /** By default `NAME.arms.yaml` beside the mission `NAME.xml`, if it is there. */
  readonly arms?: string;
  /** Whether runs are recorded for `plot`. */
  readonly records?: boolean;
  readonly confirm?: NavigationOptions['confirm'];
}

/** The files of a simulation, read once. */
export interface Simulation {
  readonly locations: Locations;
  readonly arms: ArmsFile | undefined;
  readonly confirm: NavigationOptions['confirm'];
  /** Makes new robots at their starts, and the plugin that drives them. Each run takes its own. */
  begin(): Plugin;
  /** A robot of the run that began last: by default the first. */
  base(name?: string): MobileBase | undefined;
  /** An SVG file of the run that began last. */
  plot(title: string): string;
}

const DEFAULT_ROBOT = 'robot';

/** Its robots are those that the mission names and those that have a start, or else one called `robot`. */
export async function readSimulation(
  settings: SimulationSettings = {},
  definition?: TreeDefinition,
): Promise<Simulation> {
  const { radius, maxSpeed, battery, obstacles = [], starts = [] } = settings;
  if (!settings.map && (settings.keepOut || obstacles.length > 0)) {
    throw InputError.at({ file: '--map' }, 'no-map', 'Obstacles and keep-out zones need a map to stand on. Give one.');
  }
  const [map, keepOut, speedMask] = await Promise.all(
    [settings.map, settings.keepOut, settings.speedMask].map((file) =>
      file === undefined ? undefined : readMap(file),
    ),
  );
  const source = settings.locations ?? locationsBeside(definition) ?? new Locations();
  const locations = typeof source === 'string' ? await readLocations(source) : source;
  const startOf = new Map(starts.map((start) => [start.robot, poseOf(start, locations)]));
  const named = new Set([...robotsNamedIn(definition), ...starts.flatMap(({ robot }) => robot ?? [])]);
  const names = named.size > 0 ? [...named] : [DEFAULT_ROBOT];
  const shared = { map, keepOut, speedMask, radius, maxSpeed, battery, obstacles };
  const baseOf = (name: string) => simulatedBase({ ...shared, start: startOf.get(name) ?? startOf.get(undefined) });
  let trips = new TripLog();
  let bases = new Map<string, MobileBase>();
  return {
    locations,
    confirm: settings.confirm,
    arms: await readArms(settings.arms, definition?.file),
    begin() {
      trips = new TripLog();
      bases = new Map(names.map((name) => [name, baseOf(name)]));
      const robots = Object.fromEntries(bases);
      return navigation({ robots, locations, confirm: settings.confirm, trips: settings.records ? trips : undefined });
    },
    base: (name = names[0]) => bases.get(name),
    plot: (title) => trips.draw({ title }),
  };
}

/** A mission that drives nothing leaves a file of that name alone. */
export function locationsBeside(definition: TreeDefinition | undefined): string | undefined {
  if (!definition || !existsSync(definition.file)) return undefined;
  const file = join(dirname(definition.file), 'locations.yaml');
  return existsSync(file) && navigationNodesIn(definition).some(({ type }) => type !== 'SubTree') ? file : undefined;
}

function poseOf({ pose, source = '--start' }: Start, locations: Locations): Pose {
  try {
    return poseType(locations).parse(pose);
  } catch (error) {
    throw InputError.at({ file: source }, 'bad-pose', messageOf(error));
  }
}

let navigationTypes: Set<string> | undefined;

/** Its navigation nodes and its calls of subtrees, in the file's order. */
function navigationNodesIn({ trees }: TreeDefinition): NodeDefinition[] {
  navigationTypes ??= new Set(navigation({ robots: { any: simulatedBase() } }).nodes?.map(({ type }) => type));
  return trees
    .flatMap(({ root }) => nodesOf(root))
    .filter(({ type }) => type === 'SubTree' || navigationTypes?.has(type));
}

/** The robots that navigation nodes and subtrees are given by name, in the file's order. */
export function robotsNamedIn(definition: TreeDefinition | undefined): string[] {
  const names = (definition ? navigationNodesIn(definition) : []).map(
    (node) => attributeOf(node, 'robot')?.value.trim() ?? '',
  );
  return [...new Set(names.filter((name) => name !== '' && referencedKey(name, 'robot') === undefined))];
}
