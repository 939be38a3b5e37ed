import type { Place } from '../../text/diagnostic.js';
import type { YamlPath } from '../../text/parse-yaml.js';
import type { Expectation } from '../expectations/expectation.js';
import type { Selector } from '../selector.js';
import type { LeafResult, ScenarioData } from './scenario-data.js';

type Values = Readonly<Record<string, unknown>>;

/** How a call of a leaf goes, as far as a script says. Times are in milliseconds. */
export interface Call {
  readonly result?: LeafResult;
  readonly takes?: readonly [least: number, greatest: number];
  readonly stopsIn?: number;
  readonly outputs?: Values;
  readonly code?: string;
  readonly message?: string;
}

export interface Script extends Omit<Call, 'result'> {
  readonly selector: Selector;
  readonly results?: readonly (Call & { readonly times?: number })[];
  /** How many of the last results go round. By default the last one stays. */
  readonly again?: number;
  readonly failureRate?: number;
  readonly outputsOnFailure?: Values;
  /** Where it stands in the file. */
  readonly path: YamlPath;
}

export interface TimedEvent {
  readonly at: number;
  readonly afterTicks?: number;
  readonly set?: Values;
  /** The stand-ins that end now, each with its one result. */
  readonly ends?: readonly Script[];
  readonly scripts?: readonly Script[];
  readonly do?: 'cancel' | 'pause' | 'resume' | 'power-cut';
}

export interface Fault {
  readonly selector: Selector;
  readonly result: Exclude<LeafResult, 'real'>;
  readonly at: number;
  readonly call: number;
  readonly lasting: boolean;
}

/** What a search of states may vary. */
export interface Possibilities {
  /** The values that keys of the main tree may have at the start. */
  readonly inputs: Readonly<Record<string, readonly unknown[]>>;
  /** The values that something outside may write to them at any moment. */
  readonly changes: Readonly<Record<string, readonly unknown[]>>;
  /** The values that leaves may write to their ports, the closest selector last. */
  readonly outputs: readonly { readonly selector: Selector; readonly ports: Possibilities['inputs'] }[];
  readonly hangs: readonly Selector[];
  readonly cancels: boolean;
  readonly pauses: boolean;
  readonly powerCuts: number;
}

/** A scenario that has been read and checked. Rehearsals share it, and none changes it. */
export interface Scenario {
  readonly tree?: string;
  readonly seed?: number;
  readonly timeLimit?: number;
  /** Milliseconds since the Unix epoch. */
  readonly date?: number;
  readonly blackboard: Values;
  readonly scripts: readonly Script[];
  readonly events: readonly TimedEvent[];
  readonly faults: readonly Fault[];
  readonly expectations: readonly Expectation[];
  readonly possibilities: Possibilities;
  /** The values of the plugins' keys. */
  readonly sections: Values;
  /** The nodes that those name, and those that the possibilities name. */
  readonly mentions: readonly { readonly selector: Selector; readonly path: YamlPath }[];
  /** What it was read from. */
  data(): ScenarioData;
  placeOf(path: YamlPath, part?: 'key' | 'value'): Place;
}
