import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { readText } from '../platform/read-file.js';
import { InputError } from '../text/diagnostic.js';
import { YAML_LIMITS } from '../text/parse-yaml.js';
import { readData, readYaml } from '../text/read-yaml.js';

const HOST_FORMAT = 1;

const name = z.string().regex(/^[A-Za-z][\w-]*$/, 'Begin it with a letter, and go on with letters, digits, _ or -.');
const positive = z.number().positive();

/** The schemas for settings whose relative paths start at `folder`. */
function schemasFrom(folder: string) {
  const path = z
    .string()
    .min(1)
    .transform((written) => (isAbsolute(written) ? written : join(folder, written)));
  const file = (description: string) => path.describe(description).optional();
  const files = (description: string) => z.array(path).describe(description).optional();

  const robot = z.strictObject({
    start: z
      .union([z.string(), z.array(z.number())])
      .describe('Where the simulated robot starts: a location, or [x, y, yaw].')
      .optional(),
    namespace: z.string().describe("The real robot's ROS namespace. By default its name.").optional(),
  });
  const log = z.strictObject({
    file: file('Where it goes, as JSON lines.'),
    level: z.enum(['debug', 'info', 'warning', 'error']).optional(),
  });
  const size = positive.optional();
  const obstacle = z
    .strictObject({
      ...{ x: z.number(), y: z.number(), radius: size, width: size, height: size },
      fromMs: z.number().min(0).describe("When it appears, counted from the host's start.").optional(),
      untilMs: positive.describe('When it is gone.').optional(),
    })
    .refine(
      ({ radius, width, height }) => (radius ? !width && !height : width && height),
      'Give a radius, or a width and a height.',
    )
    .refine(({ fromMs = 0, untilMs = Infinity }) => fromMs < untilMs, '"untilMs" must be later than "fromMs".');
  const executor = z.strictObject({
    nodes: files('Modules that export nodes and plugins, and YAML files that declare nodes on ROS.'),
    robots: z.record(name, robot.nullable()).describe('The mobile robots. The first is the default one.').optional(),
    map: file('The ROS map of the simulated floor.'),
    keepOut: file('A mask of zones to stay out of.'),
    speedMask: file('A mask of zones to slow down in.'),
    obstacles: z.array(obstacle).describe('What stands on the simulated floor and is not in its map.').optional(),
    locations: file('Named poses.'),
    arms: file('The arms and what is around them.'),
    domain: file('The PDDL domain to plan in.'),
    problem: file('The PDDL problem that gives the first facts.'),
    recovery: file('The rules for failures, and the monitors.'),
    data: file('Named locations, postures and trajectories.'),
    radius: z.number().min(0).describe('Of the simulated robots, in metres.').optional(),
    maxSpeed: positive.describe('Of the simulated robots, in metres a second.').optional(),
    whenBusy: z
      .enum(['queue', 'refuse', 'preempt'])
      .describe('What becomes of a command while the executor is busy.')
      .optional(),
    concurrency: z.int().min(1).describe('How many commands run at once.').optional(),
    beatMs: positive.describe('How often nodes that keep watch are ticked.').optional(),
    graceMs: positive.describe('How long a halted action may take to stop.').optional(),
    log: log.describe("A file or a level of its own, in place of the host's.").optional(),
  });
  const checkedExecutor = executor.refine(
    ({ map, keepOut, obstacles = [] }) => map !== undefined || (keepOut === undefined && obstacles.length === 0),
    'Obstacles and keep-out zones need a "map" to stand on.',
  );
  const host = z.strictObject({
    version: z
      .number()
      .max(HOST_FORMAT, 'This file is for a newer missiontree. Update it.')
      .describe('The format of this file.')
      .optional(),
    store: file('The SQLite file. Without one, nothing is kept when the host ends.'),
    history: z
      .strictObject({ keepDays: positive.optional(), maxMegabytes: positive.optional() })
      .describe('How much history is kept.')
      .optional(),
    missions: files('Mission files and folders. Each file goes into the library under its name at every start.'),
    subtrees: files('Folders of trees that missions may call and include.'),
    schedules: file(
      'A file of schedules. Entries that are new or changed go into the store at the start and at SIGHUP.',
    ),
    rota: z
      .strictObject({
        file: path.describe('In the YAML of Open-RMF.'),
        zone: z.string().describe('The time zone of its times. By default the local one.').optional(),
        carryOver: z.boolean().describe("Whether a start begins with yesterday's last assignments.").optional(),
      })
      .describe('The charger rota.')
      .optional(),
    resume: z.boolean().describe('Whether unfinished missions go on by themselves at the start.').optional(),
    log: log.describe('The log. By default it goes to standard error.').optional(),
    ros: z
      .strictObject({ name: z.string().optional(), namespace: z.string().optional() })
      .describe("The node's name and namespace, for --ros.")
      .optional(),
    executors: z.record(name, checkedExecutor.nullable()).describe('By name. The first is the default one.').optional(),
  });
  return { host, executor };
}

type Schemas = ReturnType<typeof schemasFrom>;

/** What `missiontree.yaml` says. */
export type HostSettings = z.output<Schemas['host']>;

/** What it says of one executor. */
export type ExecutorSettings = z.output<Schemas['executor']>;

/** Reads a host's file. The paths in the result start where the process does. Throws an InputError. */
export function readHostFile(file: string): HostSettings {
  const text = readText(file, { maxBytes: YAML_LIMITS.size });
  const { data } = readYaml(text, schemasFrom(dirname(file)).host.nullable(), { file });
  if (!data) throw InputError.at({ file }, 'empty-file', 'It holds no settings. See missiontree init for a first one.');
  return data;
}

export function checkHostSettings(settings: HostSettings): HostSettings {
  return readData(settings, schemasFrom('.').host, { file: 'host settings' });
}

export function hostJsonSchema(): object {
  return {
    title: 'missiontree.yaml',
    ...z.toJSONSchema(schemasFrom('.').host, { io: 'input', unrepresentable: 'any' }),
  };
}
