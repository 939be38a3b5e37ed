import type { ZodType, z } from 'zod';
import type { Mission } from '../../mission/mission.js';
import type { Clock } from '../../tree/clock.js';

/** One rehearsal, as a section of its scenario sees it. */
export interface SectionContext {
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
  /** What the key holds, in the zod that is handed in. `duration` reads `90`, `1.5 min` or `300ms`, and gives milliseconds. */
  schema(vocabulary: { readonly z: typeof z; readonly duration: ZodType<number> }): ZodType<Value>;
  /** Those of its own keys that name nodes. One that the mission lacks is an error. */
  nodeNames?(value: Value): readonly string[];
  /** Called after the plugin's `setup` and before the first tick, if the scenario has the key. Leave `value` as it is. */
  play(value: Value, context: SectionContext): void;
}
