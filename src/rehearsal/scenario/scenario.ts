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
  readonly failureRate?: number;
  readonly outputsOnFailure?: Values;
  /** Where it stands in the file. */
  readonly path: YamlPath;
}

export interface TimedEvent {
  readonly at: number;
  readonly set?: Values;
  readonly scripts?: readonly Script[];
  readonly do?: 'cancel' | 'pause' | 'resume';
}

export interface Fault {
  readonly selector: Selector;
  readonly result: Exclude<LeafResult, 'real'>;
  readonly at: number;
  readonly call: number;
  readonly lasting: boolean;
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
  /** The values of the plugins' keys. */
  readonly sections: Values;
  /** The nodes that those name. */
  readonly mentions: readonly { readonly selector: Selector; readonly path: YamlPath }[];
  /** What it was read from. */
  data(): ScenarioData;
  placeOf(path: YamlPath, part?: 'key' | 'value'): Place;
}
