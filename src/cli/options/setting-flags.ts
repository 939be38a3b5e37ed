// Each flag that is another way to write a setting of an executor, and its ROS parameter.
import type { ExecutorSettings } from '../../host/executor-settings.js';
import { durationMs, level, numberFromZero, positiveNumber, repeated, wholeNumber } from './flag-values.js';
import { addObstacle, addRobot, addStart } from './robot-values.js';

/** Which commands have a flag. Each of these has those before it too. `ros-node` has the flags that have a `parameter`. */
export const REACHES = ['nodes', 'check', 'rehearse', 'run'] as const;
export type Reach = (typeof REACHES)[number];

export interface SettingFlag<Value = never> {
  /** As commander takes it. The setting has the same name, in camel case, unless there is `set`. */
  readonly flags: string;
  readonly help: string;
  /** The file that a mission brings if the flag is not given, for the help. */
  readonly beside?: string;
  readonly repeatable?: boolean;
  readonly reach?: Reach;
  /** The ROS parameter of `ros-node`. It is a list if the flag is repeatable, a number if `isNumber`, or else text. */
  readonly parameter?: string;
  readonly isNumber?: boolean;
  /** For a repeatable flag it is also given the value so far. */
  readonly parse?: (text: string, earlier: never) => Value;
  readonly choices?: readonly string[];
  /** It means nothing to a real robot, and is refused with `--ros`. */
  readonly simulated?: boolean;
  /** It is refused without `--ros`. */
  readonly real?: boolean;
  /** What the value changes in the settings so far. */
  set?(value: Value, settings: ExecutorSettings): ExecutorSettings;
}

const flag = <Value>(row: SettingFlag<Value>): SettingFlag<unknown> => row;
const simulated = <Value>(row: SettingFlag<Value>) => flag({ reach: 'rehearse', simulated: true, ...row });

function withRobots(robots: NonNullable<ExecutorSettings['robots']>, settings: ExecutorSettings): ExecutorSettings {
  const merged = Object.entries(robots).map(([name, own]) => [name, { ...settings.robots?.[name], ...own }]);
  return merged.length > 0 ? { robots: { ...settings.robots, ...Object.fromEntries(merged) } } : {};
}

export const SETTING_FLAGS: readonly SettingFlag<unknown>[] = [
  flag({
    flags: '--nodes <file>',
    help: 'nodes: a module, a Python file, a C++ program or plugin, or YAML for ROS',
    repeatable: true,
    reach: 'nodes',
    parameter: 'nodes',
    parse: repeated,
    set: (files, { nodes = [] }) => ({ nodes: [...nodes, ...files] }),
  }),
  flag({
    flags: '--locations <file>',
    help: 'named poses',
    beside: 'locations.yaml beside the mission',
    reach: 'check',
    parameter: 'locations',
  }),
  flag({
    flags: '--arms <file>',
    help: "the robot's arms and what is around them",
    beside: 'MISSION.arms.yaml',
    reach: 'check',
    parameter: 'arms',
  }),
  flag({
    flags: '--domain <file>',
    help: 'the PDDL domain to plan in',
    beside: 'MISSION.domain.pddl',
    reach: 'check',
    parameter: 'domain',
  }),
  flag({
    flags: '--problem <file>',
    help: 'the PDDL problem that gives the first facts',
    beside: 'MISSION.problem.pddl',
    reach: 'check',
    parameter: 'problem',
  }),
  flag({
    flags: '--recovery <file>',
    help: 'the rules for failures, and the monitors',
    beside: 'MISSION.recovery.yaml',
    reach: 'check',
    parameter: 'recovery',
  }),
  flag({
    flags: '--data <file>',
    help: 'named locations, postures and trajectories',
    beside: 'MISSION.data.yaml; for tasks also data.yaml',
    reach: 'check',
    parameter: 'data',
  }),
  flag({
    flags: '--nav2 <release>',
    help: "whose meanings hold where releases differ (default: the sourced one, else the mission's, else jazzy)",
    reach: 'rehearse',
    parameter: 'nav2',
    choices: ['humble', 'jazzy', 'kilted', 'lyrical'],
  }),
  flag({ flags: '--assist', help: 'get help for any failure that would end the mission', reach: 'rehearse' }),
  flag({ flags: '--no-assist', help: 'do not, whatever the rules say', reach: 'rehearse' }),
  flag({
    flags: '--robot <name[=namespace]>',
    help: 'a robot and its namespace, if they differ; the first is the default',
    repeatable: true,
    reach: 'run',
    parameter: 'robots',
    real: true,
    parse: addRobot,
    set: withRobots,
  }),
  flag({
    flags: '--plansys2',
    help: "hand a plan's actions that have no node or tree to PlanSys2's performers",
    reach: 'run',
    parameter: 'plansys2',
    real: true,
  }),
  flag({
    flags: '--navigator <file>',
    help: 'serve navigate_to_pose with this tree, in place of bt_navigator',
    parameter: 'navigator',
  }),
  flag({
    flags: '--when-busy <what>',
    help: 'what becomes of a second goal (default: queue)',
    parameter: 'when_busy',
    choices: ['queue', 'refuse', 'preempt'],
  }),
  flag({
    flags: '--concurrency <count>',
    help: 'how many goals run at once (default: 1)',
    parameter: 'concurrency',
    isNumber: true,
    parse: wholeNumber(1),
  }),
  flag({
    flags: '--groot2 <port>',
    help: 'show the missions to Groot2 on this port, usually 1667; it needs the package zeromq',
    reach: 'run',
    parameter: 'groot2_port',
    isNumber: true,
    parse: wholeNumber(1, 65534),
    set: (port, { groot2 }) => ({ groot2: { ...groot2, port } }),
  }),
  flag({
    flags: '--groot2-listen <address>',
    help: 'where Groot2 connects (default: 127.0.0.1); on any other address it can only watch',
    reach: 'run',
    parameter: 'groot2_listen',
    set: (listen: string, { groot2 }) => ({ groot2: { ...groot2, listen } }),
  }),
  flag({
    flags: '--groot2-control',
    help: 'let anyone who reaches that address set breakpoints and results',
    reach: 'run',
    parameter: 'groot2_control',
    set: (control: boolean, { groot2 }) => ({ groot2: { ...groot2, control } }),
  }),
  simulated({
    flags: '--map <yaml>',
    help: 'the ROS map of the simulated floor (default: an empty floor)',
    parameter: 'map',
  }),
  simulated({ flags: '--keep-out <yaml>', help: 'a mask of zones to stay out of' }),
  simulated({ flags: '--speed-mask <yaml>', help: 'a mask of zones to slow down in' }),
  simulated({
    flags: '--start <x,y,yaw>',
    help: "where the robot starts, or a location; robot=… for one robot's (default: 0,0,0)",
    parse: addStart,
    set({ start, robots = {} }, settings) {
      // The start of all robots also takes the place of those that a host's file gives.
      const others = Object.entries(settings.robots ?? {}).map(([name, own]) => [name, { start: start ?? own.start }]);
      return { start: start ?? settings.start, ...withRobots({ ...Object.fromEntries(others), ...robots }, settings) };
    },
  }),
  simulated({ flags: '--radius <metres>', help: "the robot's radius (default: 0.22)", parse: numberFromZero }),
  simulated({ flags: '--max-speed <m/s>', help: 'its top speed (default: 0.5)', parse: positiveNumber }),
  simulated({
    flags: '--battery <level>',
    help: 'its charge at the start (default: 1)',
    parse: level,
    set: (charge, { battery }) => ({ battery: { ...battery, level: charge } }),
  }),
  simulated({
    flags: '--battery-life <duration>',
    help: 'how long a full battery lasts in motion (default: 4h)',
    parse: durationMs,
    set: (lifeMs, { battery }) => ({ battery: { ...battery, lifeMs } }),
  }),
  simulated({
    flags: '--charge-time <duration>',
    help: 'how long an empty one takes to fill (default: 1h)',
    parse: durationMs,
    set: (chargeMs, { battery }) => ({ battery: { ...battery, chargeMs } }),
  }),
  simulated({
    flags: '--obstacle <shape>',
    help: 'x,y,radius or x,y,width,height; add @5 or @5-2m for when it is there',
    repeatable: true,
    parse: addObstacle,
    set: (more, { obstacles = [] }) => ({ obstacles: [...obstacles, ...more] }),
  }),
];
