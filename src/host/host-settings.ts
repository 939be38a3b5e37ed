import { isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { notAZone, TimeZone } from '../scheduling/time-zone.js';
import type { Retention } from '../store/retention.js';
import { type ExecutorSettings, executorSchema, type LogSettings, logSchema } from './executor-settings.js';
import { named, optional, type PathSchema, positive, type Shape } from './schema-parts.js';

/** @internal */
export const HOST_FILE_VERSION = 1;

/** What `missiontree.yaml` says. Files and folders are paths; `readHostFile` makes them start where the process does. */
export interface HostSettings {
  /** The format of the file: 1. */
  readonly version?: number;
  /** The SQLite file. Without one, nothing is kept when the host ends. */
  readonly store?: string;
  /** How much history the store keeps. */
  readonly history?: Retention;
  /** Mission files, task files and folders of them, which go into the library. */
  readonly missions?: readonly string[];
  /** Folders of trees that missions may call and include. */
  readonly subtrees?: readonly string[];
  /** A file of schedules. Its entries that are new or have changed go into the store. */
  readonly schedules?: string;
  /** The charger rota. */
  readonly rota?: RotaSettings;
  /** Whether unfinished missions go on by themselves at the start. Default: false. */
  readonly resume?: boolean;
  /** By default the log goes to standard error. */
  readonly log?: LogSettings;
  /** The name and namespace of the ROS node that the host makes. */
  readonly ros?: { readonly name?: string; readonly namespace?: string };
  /** By name. The first is the default one. With none, there is one called `default`. */
  readonly executors?: Readonly<Record<string, ExecutorSettings>>;
}

/** The charger rota that a host follows. */
export interface RotaSettings {
  /** In the YAML of Open-RMF. */
  readonly file: string;
  /** The time zone of its times. By default the local one. */
  readonly zone?: string;
  /** Whether a start begins with yesterday's last assignments. Default: false. */
  readonly carryOver?: boolean;
}

function rotaSchema(path: PathSchema) {
  const zone = z.string().refine((text) => TimeZone.find(text), { error: ({ input }) => notAZone(String(input)) });
  return z.strictObject({
    file: path.describe('In the YAML of Open-RMF.'),
    zone: optional(zone, 'The time zone of its times. By default the local one.'),
    carryOver: optional(z.boolean(), "Whether a start begins with yesterday's last assignments."),
  } satisfies Shape<RotaSettings>);
}

/** @internal The schema for settings whose relative paths start at `folder`. */
export function hostSchema(folder: string): z.ZodType<HostSettings> {
  const path = z
    .string()
    .min(1)
    .transform((written) => (isAbsolute(written) ? written : join(folder, written.replaceAll('\\', '/'))));
  const executors = named(executorSchema(path)).refine(
    (all) => Object.values(all).filter((own) => own?.plansys2).length <= 1,
    'There is one execute_plan, so give "plansys2" to one executor only.',
  );
  return z.strictObject({
    version: optional(z.int().min(1).max(HOST_FILE_VERSION), 'The format of this file. A newer one is refused.'),
    store: optional(path, 'The SQLite file. Without one, nothing is kept when the host ends.'),
    history: optional(
      z.strictObject({
        keepDays: optional(positive, 'Runs that ended longer ago are deleted.'),
        maxMegabytes: optional(positive, 'Past this size, the oldest runs are deleted.'),
      }),
      'How much history is kept.',
    ),
    missions: optional(
      z.array(path),
      'Mission files, task files and folders for the library. A mission has the name of its file, and a task its own.',
    ),
    subtrees: optional(z.array(path), 'Folders of trees that missions may call and include.'),
    schedules: optional(path, 'A file of schedules. Entries that are new or changed go into the store.'),
    rota: optional(rotaSchema(path), 'The charger rota.'),
    resume: optional(
      z.boolean(),
      'Whether unfinished missions go on by themselves at the start. The robot then moves after a reboot.',
    ),
    log: optional(logSchema(path), 'The log. By default it goes to standard error.'),
    ros: optional(
      z.strictObject({ name: optional(z.string(), 'Its name.'), namespace: optional(z.string(), 'Its namespace.') }),
      'The ROS node, for --ros.',
    ),
    executors: optional(executors, 'By name. The first is the default one. With none, there is one called default.'),
  } satisfies Shape<HostSettings>);
}
