import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import type { Obstacle } from '../navigation/mobile-base.js';
import { readText } from '../platform/read-file.js';
import { notAZone, TimeZone } from '../scheduling/time-zone.js';
import { InputError } from '../text/diagnostic.js';
import { YAML_LIMITS } from '../text/parse-yaml.js';
import { readData, readYaml } from '../text/read-yaml.js';
import type { ExecutorSettings, HostSettings, LogSettings, RobotSettings, RotaSettings } from './host-settings.js';

const VERSION = 1;

/** A schema for each key of the settings, and for no other. */
type Shape<Settings> = { [Key in keyof Settings]-?: z.ZodType<Settings[Key]> };
type PathSchema = z.ZodType<string, string>;

const name = z.string().regex(/^[A-Za-z][\w-]*$/, 'Begin it with a letter, and go on with letters, digits, _ or -.');
const positive = z.number().positive();
const optional = <T extends z.ZodType>(schema: T, description: string) => schema.describe(description).optional();

/** By name. A name with nothing after it has no settings. */
function named<Settings extends object>(schema: z.ZodType<Settings>) {
  const entry = schema.nullable().transform((own) => own ?? ({} as Settings));
  return z.record(name, entry);
}

const robot = z.strictObject({
  start: optional(
    z.union([z.string(), z.array(z.number())]),
    'Where the simulated robot starts: a location, or [x, y, yaw].',
  ),
  namespace: optional(z.string(), "The real robot's ROS namespace. By default its name."),
} satisfies Shape<RobotSettings>);

const size = positive.optional();
const obstacle = z
  .strictObject({
    ...{ x: z.number(), y: z.number(), radius: size, width: size, height: size },
    fromMs: optional(z.number().min(0), "When it appears, counted from the host's start."),
    untilMs: optional(positive, 'When it is gone.'),
  })
  .refine(
    ({ radius, width, height }) => (radius ? !width && !height : width && height),
    'Give a radius, or a width and a height.',
  )
  .refine(({ fromMs = 0, untilMs = Infinity }) => fromMs < untilMs, '"untilMs" must be later than "fromMs".');

const battery = z.strictObject({
  level: optional(z.number().min(0).max(1), 'Its charge at the start, from 0 to 1.'),
  lifeMs: optional(positive, 'How long a full one lasts in motion.'),
  chargeMs: optional(positive, 'How long an empty one takes to fill.'),
});

function logSchema(path: PathSchema) {
  return z.strictObject({
    file: optional(path, 'Where it goes, as JSON lines.'),
    level: z.enum(['debug', 'info', 'warning', 'error']).optional(),
  } satisfies Shape<LogSettings>);
}

function rotaSchema(path: PathSchema) {
  const zone = z.string().refine((text) => TimeZone.find(text), { error: ({ input }) => notAZone(String(input)) });
  return z.strictObject({
    file: path.describe('In the YAML of Open-RMF.'),
    zone: optional(zone, 'The time zone of its times. By default the local one.'),
    carryOver: optional(z.boolean(), "Whether a start begins with yesterday's last assignments."),
  } satisfies Shape<RotaSettings>);
}

function executorSchema(path: PathSchema): z.ZodType<ExecutorSettings> {
  return z
    .strictObject({
      nodes: optional(
        z.array(path),
        'Modules that export nodes and plugins, and YAML files that declare nodes on ROS.',
      ),
      robots: optional(named(robot), 'The mobile robots. The first is the default one.'),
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
      recovery: optional(path, 'The rules for failures, and the monitors.'),
      data: optional(path, 'Named locations, postures and trajectories.'),
      whenBusy: optional(z.enum(['queue', 'refuse', 'preempt']), 'What becomes of a command while it is busy.'),
      concurrency: optional(z.int().min(1), 'How many commands run at once.'),
      beatMs: optional(positive, 'How often nodes that keep watch are ticked.'),
      graceMs: optional(positive, 'How long a halted action may take to stop.'),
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

/** The schema for settings whose relative paths start at `folder`. */
function hostSchema(folder: string): z.ZodType<HostSettings> {
  const path = z
    .string()
    .min(1)
    .transform((written) => (isAbsolute(written) ? written : join(folder, written.replaceAll('\\', '/'))));
  const executors = named(executorSchema(path)).refine(
    (all) => Object.values(all).filter((own) => own?.plansys2).length <= 1,
    'There is one execute_plan, so give "plansys2" to one executor only.',
  );
  return z.strictObject({
    version: optional(z.int().min(1).max(VERSION), 'The format of this file.'),
    store: optional(path, 'The SQLite file. Without one, nothing is kept when the host ends.'),
    history: optional(z.strictObject({ keepDays: size, maxMegabytes: size }), 'How much history is kept.'),
    missions: optional(z.array(path), 'Mission files, task files and folders, which go into the library.'),
    subtrees: optional(z.array(path), 'Folders of trees that missions may call and include.'),
    schedules: optional(path, 'A file of schedules. Entries that are new or changed go into the store.'),
    rota: optional(rotaSchema(path), 'The charger rota.'),
    resume: optional(z.boolean(), 'Whether unfinished missions go on by themselves at the start.'),
    log: optional(logSchema(path), 'The log. By default it goes to standard error.'),
    ros: optional(
      z.strictObject({ name: z.string().optional(), namespace: z.string().optional() }),
      "The node's name and namespace, for --ros.",
    ),
    executors: optional(executors, 'By name. The first is the default one.'),
  } satisfies Shape<HostSettings>);
}

/**
 * Reads a host's file. The paths in the result start where the process does.
 *
 * @throws InputError with the line of each mistake.
 */
export async function readHostFile(path: string): Promise<HostSettings> {
  const text = readText(path, { maxBytes: YAML_LIMITS.size });
  const { data } = readYaml(text, hostSchema(dirname(path)).nullable(), { file: path, version: VERSION });
  if (data) return data;
  throw InputError.at({ file: path }, 'empty-file', 'It holds no settings. See missiontree init for a first one.');
}

export function checkHostSettings(settings: HostSettings): HostSettings {
  return readData(settings, hostSchema('.'), { file: 'host settings' });
}

export function hostJsonSchema(): object {
  return { title: 'missiontree.yaml', ...z.toJSONSchema(hostSchema('.'), { io: 'input', unrepresentable: 'any' }) };
}
