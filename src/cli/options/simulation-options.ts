import { basename } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { readSimulation, type Simulation, type SimulationSettings } from '../../host/wiring/simulation.js';
import type { Obstacle } from '../../navigation/mobile-base.js';
import { writeOutput } from '../../platform/write-output.js';
import { parseDuration } from '../../text/duration.js';
import { parseNumber } from '../../text/number.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { confirmOnTerminal } from '../ask-on-terminal.js';
import { durationMs, level, numberFromZero, positiveNumber, svgPath } from './flag-values.js';
import { ARMS, LOCATIONS, MAP } from './shared-flags.js';

/** The values of the flags that `withSimulationOptions` adds. */
export interface SimulationFlags {
  readonly map?: string;
  readonly keepOut?: string;
  readonly speedMask?: string;
  readonly locations?: string;
  readonly start?: SimulationSettings['starts'];
  readonly radius?: number;
  readonly maxSpeed?: number;
  readonly battery?: number;
  readonly batteryLife?: number;
  readonly chargeTime?: number;
  readonly obstacle?: readonly Obstacle[];
  readonly arms?: string;
  readonly plot?: string;
}

/** Adds the flags that describe the simulated floor and robots. */
export function withSimulationOptions(command: Command): Command {
  return command
    .optionsGroup('Floor and robots:')
    .option(...MAP)
    .option('--keep-out <yaml>', 'a mask of zones to stay out of')
    .option('--speed-mask <yaml>', 'a mask of zones to slow down in')
    .option(...LOCATIONS)
    .option(
      '--start <x,y,yaw>',
      "where the robot starts, or a location; robot=… for one robot's (default: 0,0,0)",
      addStart,
    )
    .option('--radius <metres>', "the robot's radius (default: 0.22)", numberFromZero)
    .option('--max-speed <m/s>', 'its top speed (default: 0.5)', positiveNumber)
    .option('--battery <level>', 'its charge at the start (default: 1)', level)
    .option('--battery-life <duration>', 'how long a full battery lasts in motion (default: 4h)', durationMs)
    .option('--charge-time <duration>', 'how long an empty one takes to fill (default: 1h)', durationMs)
    .option(
      '--obstacle <shape>',
      'x,y,radius or x,y,width,height; add @5 or @5-2m for when it is there (repeatable)',
      addObstacle,
    )
    .option(...ARMS)
    .option('--plot <file.svg>', 'draw the map, goals, planned and driven paths and recoveries', svgPath)
    .optionsGroup('Options:');
}

/** Reads the files that the flags name. Give the result to `wire`, and after the run to `writePlot`. */
export function simulationFrom(flags: SimulationFlags, definition: TreeDefinition): Promise<Simulation> {
  const { map, keepOut, speedMask, locations, radius, maxSpeed, batteryLife, chargeTime } = flags;
  const battery = { level: flags.battery, lifeMs: batteryLife, chargeMs: chargeTime };
  const world = { map, keepOut, speedMask, locations, obstacles: flags.obstacle, arms: flags.arms };
  const robots = { radius, maxSpeed, battery, starts: flags.start };
  return readSimulation(
    { ...world, ...robots, records: flags.plot !== undefined, confirm: confirmOnTerminal },
    definition,
  );
}

/** Does nothing without `--plot`. */
export function writePlot(
  flags: SimulationFlags,
  simulation: Simulation,
  file: string,
  result: { status: string; elapsedMs: number },
): void {
  if (flags.plot === undefined) return;
  writeOutput(
    flags.plot,
    simulation.plot(`${basename(file)}: ${result.status} after ${Math.round(result.elapsedMs / 1000)} s`),
  );
}

function addStart(text: string, earlier: SimulationFlags['start'] = []): SimulationFlags['start'] {
  const [, robot, pose] = /^(?:\s*([^=;,\s]+)\s*=)?(.*)$/s.exec(text) ?? [];
  return [...earlier, { robot, pose: /[;{[]/.test(pose) ? pose : pose.replaceAll(',', ';') }];
}

function addObstacle(text: string, earlier: readonly Obstacle[] = []): Obstacle[] {
  const [, shape = '', from = '0', until] = /^([^@]*)(?:@([^-]+)(?:-(.+))?)?$/.exec(text.trim()) ?? [];
  const [x, y, ...sizes] = shape.split(/[,;]/).map((part) => parseNumber(part) ?? Number.NaN);
  const msOf = (time: string) => 1000 * (parseDuration(time) ?? Number.NaN);
  const times = { fromMs: msOf(from), untilMs: until === undefined ? Infinity : msOf(until) };
  const isShape = Number.isFinite(x + y) && [1, 2].includes(sizes.length) && sizes.every((size) => size > 0);
  if (!isShape || !(times.fromMs < times.untilMs)) {
    throw new InvalidArgumentError('Write x,y,radius or x,y,width,height, such as 4,2,0.5@10-30 from second 10 to 30.');
  }
  return [
    ...earlier,
    { x, y, ...(sizes.length === 1 ? { radius: sizes[0] } : { width: sizes[0], height: sizes[1] }), ...times },
  ];
}
