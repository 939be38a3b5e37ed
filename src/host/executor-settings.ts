import { z } from 'zod';
import type { Groot2Options } from '../groot2/publisher.js';
import type { WhenBusy } from '../mission/commands/executor-access.js';
import type { Obstacle } from '../navigation/mobile-base.js';
import { NAV2_RELEASES, type Nav2Release } from '../navigation/release.js';
import type { SimulatedBaseOptions } from '../navigation/simulator/options.js';
import type { LogLevel } from '../tree/context.js';
import { named, optional, type PathSchema, positive, type Shape } from './schema-parts.js';

/** One executor, with its robots and nodes. Flags and ROS parameters are other ways to write these. */
export interface ExecutorSettings {
  /** Modules that export nodes and plugins, and YAML files that declare nodes on ROS. */
  readonly nodes?: readonly string[];
  /** Mission files and folders whose trees can be run by ID, and called by every mission. */
  readonly trees?: readonly string[];
  /** The mobile robots, by name. The first is the default one. With none, there is one called `robot`. */
  readonly robots?: Readonly<Record<string, RobotSettings>>;
  /** Where the simulated robots begin that have no `start` of their own. Default: the origin. */
  readonly start?: RobotSettings['start'];
  /** The ROS map of the simulated floor. By default the floor is empty. */
  readonly map?: string;
  /** A mask of zones that simulated robots stay out of. */
  readonly keepOut?: string;
  /** A mask of zones that simulated robots slow down in. */
  readonly speedMask?: string;
  /** What stands on the simulated floor and is not in its map. Their times count from the executor's start. */
  readonly obstacles?: readonly Obstacle[];
  /** Of the simulated robots, in metres. Default: 0.22. */
  readonly radius?: number;
  /** Of the simulated robots, in metres a second. Default: 0.5. */
  readonly maxSpeed?: number;
  /** Of each simulated robot. */
  readonly battery?: SimulatedBaseOptions['battery'];
  /** A file of named poses. */
  readonly locations?: string;
  /** An arms file. */
  readonly arms?: string;
  /** The PDDL domain to plan in. */
  readonly domain?: string;
  /** The PDDL problem that gives the first facts. */
  readonly problem?: string;
  /** On ROS, serves `execute_plan`, and hands actions that have no node or tree to PlanSys2's performers. */
  readonly plansys2?: boolean;
  /** On ROS, a mission file with which to serve the default robot's `navigate_to_pose`, in place of bt_navigator. */
  readonly navigator?: string;
  /** Whose meanings hold where Nav2's releases differ. By default the sourced one, else the mission's, else Jazzy. */
  readonly nav2?: Nav2Release;
  /** A file with the rules for failures, and the monitors. */
  readonly recovery?: string;
  /** Whether every failure that would end a mission gets help, in place of what the rules say. */
  readonly assist?: boolean;
  /** A file of named locations, postures and trajectories. */
  readonly data?: string;
  /** What becomes of a command while the executor is busy. Default: `queue`. */
  readonly whenBusy?: WhenBusy;
  /** How many commands run at once. Default: 1. */
  readonly concurrency?: number;
  /** How often nodes that keep watch are ticked. Default: 10. */
  readonly beatMs?: number;
  /** How long a halted action may take to stop. Default: 5000, or the ROS node's. */
  readonly graceMs?: number;
  /** Shows its missions to Groot2. */
  readonly groot2?: Groot2Options;
  /** A file or a level of its own, in place of the host's. */
  readonly log?: LogSettings;
}

/** One mobile robot of an executor. */
export interface RobotSettings {
  /** Where the simulated robot starts: a location, or `[x, y, yaw]` in metres and radians. Default: the origin. */
  readonly start?: string | readonly number[];
  /** The real robot's ROS namespace. By default its name. */
  readonly namespace?: string;
}

/** Where a host's lines of JSON go. */
export interface LogSettings {
  /** By default standard error. */
  readonly file?: string;
  /** The least that is written. Default: `info`. */
  readonly level?: LogLevel;
}

const start = z.union([z.string(), z.array(z.number())]);

const robot = z.strictObject({
  start: optional(start, 'Where the simulated robot starts: a location, or [x, y, yaw].'),
  namespace: optional(z.string(), "The real robot's ROS namespace. By default its name; '' is the host's own."),
} satisfies Shape<RobotSettings>);

const obstacle = z
  .strictObject({
    x: z.number().describe('Of its centre, in metres.'),
    y: z.number().describe('Of its centre, in metres.'),
    radius: optional(positive, 'Of a round one.'),
    width: optional(positive, 'Of a box, along x.'),
    height: optional(positive, 'Of a box, along y.'),
    fromMs: optional(z.number().min(0), "When it appears, counted from the host's start."),
    untilMs: optional(positive, 'When it is gone.'),
  })
  .refine(
    ({ radius, width, height }) => (radius ? !width && !height : width && height),
    'Give a radius, or a width and a height.',
  )
  .refine(({ fromMs = 0, untilMs = Infinity }) => fromMs < untilMs, '"untilMs" must be later than "fromMs".');

const groot2 = z.strictObject({
  port: optional(z.int().min(1).max(65534), 'For requests; the next one is taken too. By default 1667.'),
  listen: optional(z.string(), 'The IP address. By default 127.0.0.1.'),
  control: optional(z.boolean(), 'Whether a client may set breakpoints and results. By default only on loopback.'),
});

const battery = z.strictObject({
  level: optional(z.number().min(0).max(1), 'Its charge at the start, from 0 to 1.'),
  lifeMs: optional(positive, 'How long a full one lasts in motion.'),
  chargeMs: optional(positive, 'How long an empty one takes to fill.'),
});

/** @internal */
export function logSchema(path: PathSchema) {
  return z.strictObject({
    file: optional(path, 'Where it goes, as JSON lines.'),
    level: optional(z.enum(['debug', 'info', 'warning', 'error']), 'The least that is written. By default info.'),
  } satisfies Shape<LogSettings>);
}

/** @internal */
export function executorSchema(path: PathSchema): z.ZodType<ExecutorSettings> {
  return z
    .strictObject({
      nodes: optional(
        z.array(path),
        'Modules that export nodes and plugins; Python files, C++ programs and plugin libraries; YAML files that declare nodes on ROS.',
      ),
      trees: optional(
        z.array(path),
        'Mission files and folders whose trees can be run by ID, and called. The robots that they name are added.',
      ),
      robots: optional(named(robot), 'The mobile robots. The first is the default one.'),
      start: optional(start, 'Where the simulated robots begin that have no start of their own.'),
      map: optional(path, 'The ROS map of the simulated floor.'),
      keepOut: optional(path, 'A mask of zones to stay out of.'),
      speedMask: optional(path, 'A mask of zones to slow down in.'),
      obstacles: optional(
        z.array(obstacle as z.ZodType<Obstacle>),
        'What stands on the simulated floor and is not in its map.',
      ),
      radius: optional(z.number().min(0), 'Of the simulated robots, in metres.'),
      maxSpeed: optional(positive, 'Of the simulated robots, in metres a second.'),
      battery: optional(battery, 'Of each simulated robot.'),
      locations: optional(path, 'Named poses.'),
      arms: optional(path, 'The arms and what is around them.'),
      domain: optional(path, 'The PDDL domain to plan in.'),
      problem: optional(path, 'The PDDL problem that gives the first facts.'),
      plansys2: optional(z.boolean(), "On ROS, serve execute_plan, and hand actions to PlanSys2's performers."),
      navigator: optional(path, "On ROS, the tree that serves the default robot's navigate_to_pose."),
      nav2: optional(z.enum(NAV2_RELEASES), "Whose meanings hold where Nav2's releases differ."),
      recovery: optional(path, 'The rules for failures, and the monitors.'),
      assist: optional(z.boolean(), 'Whether every failure that would end a mission gets help.'),
      data: optional(path, 'Named locations, postures and trajectories.'),
      whenBusy: optional(z.enum(['queue', 'refuse', 'preempt']), 'What becomes of a command while it is busy.'),
      concurrency: optional(z.int().min(1), 'How many commands run at once. By default 1.'),
      beatMs: optional(positive, 'How often nodes that keep watch are ticked.'),
      graceMs: optional(positive, 'How long a halted action may take to stop.'),
      groot2: optional(groot2, 'Shows its missions to Groot2.'),
      log: optional(logSchema(path), "A file or a level of its own, in place of the host's."),
    } satisfies Shape<ExecutorSettings>)
    .refine(
      ({ map, keepOut, obstacles = [] }) => map !== undefined || (keepOut === undefined && obstacles.length === 0),
      'Obstacles and keep-out zones need a "map" to stand on.',
    )
    .refine(
      ({ domain, problem, plansys2 }) => domain !== undefined || (problem === undefined && !plansys2),
      '"problem" and "plansys2" need a "domain" to plan in.',
    );
}
