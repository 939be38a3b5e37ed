import type { WhenBusy } from '../mission/task-server.js';
import type { Obstacle } from '../navigation/mobile-base.js';
import type { SimulatedBaseOptions } from '../navigation/simulator/options.js';
import type { Retention } from '../store/retention.js';
import type { LogLevel } from '../tree/context.js';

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

/** One executor of a host, with its robots and nodes. */
export interface ExecutorSettings {
  /** Modules that export nodes and plugins, and YAML files that declare nodes on ROS. */
  readonly nodes?: readonly string[];
  /** The mobile robots, by name. The first is the default one. With none, there is one called `robot`. */
  readonly robots?: Readonly<Record<string, RobotSettings>>;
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
  /** A file with the rules for failures, and the monitors. */
  readonly recovery?: string;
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

/** The charger rota that a host follows. */
export interface RotaSettings {
  /** In the YAML of Open-RMF. */
  readonly file: string;
  /** The time zone of its times. By default the local one. */
  readonly zone?: string;
  /** Whether a start begins with yesterday's last assignments. Default: false. */
  readonly carryOver?: boolean;
}
