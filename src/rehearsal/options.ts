import type { Vocabulary } from '../mission/plugin.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { NodeType } from '../tree/node-type.js';
import type { RehearsedPlugin } from './plugin.js';
import type { ScenarioSource } from './scenario/parse-scenario.js';

/** How to rehearse a mission. Its `nodes` run their own code. What is given here counts before what the scenario says. */
export interface RehearseOptions extends Vocabulary {
  /** YAML text, the same as data, or what `readScenario` gives. */
  readonly scenario?: ScenarioSource;
  /** Each rehearsal sets them up and tears them down. If they keep state, give a function that makes new ones. */
  readonly plugins?:
    | readonly RehearsedPlugin[]
    | (() => readonly RehearsedPlugin[] | Promise<readonly RehearsedPlugin[]>);
  /** Nodes whose ports are used and whose code is not run. */
  readonly standIns?: readonly NodeType[];
  /** @internal The types of `nodes` and `plugins` whose code runs only where the scenario says `real`. */
  readonly withheld?: readonly string[];
  /** Files, such as a palette, whose `TreeNodesModel` entries stand for nodes: as XML or as definitions. */
  readonly models?: readonly (string | TreeDefinition)[];
  /** The ID of the tree to run. By default the main tree. */
  readonly tree?: string;
  /** The first values of the main tree's keys. */
  readonly blackboard?: Readonly<Record<string, unknown>>;
  /** A whole number that settles failure rates and ranges of durations. 1 by default. */
  readonly seed?: number;
  /** In virtual time. A mission that has not ended by then is UNFINISHED. One hour by default. */
  readonly timeLimitMs?: number;
  /** The same for a loop that takes no time: the most timeline entries and repeated ticks. 200,000 by default. */
  readonly maxSteps?: number;
  /** As for `createExecutor`. */
  readonly graceMs?: number;
  /** Stops the work. One rehearsal then rejects, and a search gives what it has found. */
  readonly signal?: AbortSignal;
}

/** How far a run of many rehearsals has come. */
export interface RehearsalProgress {
  readonly done: number;
  /** How many more are known of. In a search it can grow. */
  readonly waiting: number;
}

/** Refuses a numeric option that is not a whole number of at least `least`. */
export function wholeNumber(name: string, value: number, least = Number.MIN_SAFE_INTEGER): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  const range = least > Number.MIN_SAFE_INTEGER ? ` from ${least} up` : '';
  throw new RangeError(`${name} is ${value}. It must be a whole number${range}.`);
}
