import type { ZodType, z } from 'zod';
import type { Mission } from '../mission/mission.js';
import type { Plugin } from '../mission/plugin.js';
import type { Clock } from '../tree/clock.js';
import type { NodeType } from '../tree/node-type.js';

/** One rehearsal, as a section of its scenario sees it. */
export interface Stage {
  readonly mission: Mission;
  readonly clock: Clock;
  /** A number in [0, 1) that depends only on the seed and on the calls before it. */
  random(): number;
  /** Calls back at this time of the mission, unless it has ended. A tick follows. */
  at(timeMs: number, callback: () => void): void;
  /** Writes a line into the timeline. */
  note(text: string): void;
}

/** A top-level key that a plugin adds to scenarios. */
export interface ScenarioSection<Value = unknown> {
  /** What the key holds. `duration` reads `90`, `1.5 min` or `300ms`, and gives milliseconds. */
  schema(vocabulary: { readonly z: typeof z; readonly duration: ZodType<number> }): ZodType<Value>;
  /** Called after the plugin's `setup` and before the first tick, if the scenario has the key. Leave `value` as it is. */
  play(value: Value, stage: Stage): void;
}

/** A plugin with a part of its own in rehearsals. */
export interface RehearsedPlugin extends Plugin {
  /** The keys that it adds to scenarios. */
  readonly scenario?: Readonly<Record<string, ScenarioSection>>;
  /** By type of node, what it writes when a rehearsal makes it fail: the error code that its recoveries look for. */
  readonly outputsOnFailure?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** By type of node, what its stand-in writes when it succeeds, unless the scenario says otherwise. */
  readonly outputsOnSuccess?: RehearsedPlugin['outputsOnFailure'];
  /** The types of its leaves that are logic and no work of the robot. Like built-in nodes, they fit no pattern. */
  readonly logic?: readonly string[];
  /** Nodes whose ports a rehearsal uses and whose code it never runs, because they need a real robot. */
  readonly standIns?: readonly NodeType[];
}
