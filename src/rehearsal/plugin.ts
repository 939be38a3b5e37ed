import type { Plugin } from '../mission/executor.js';
import type { DecoratorContext } from '../tree/context.js';
import type { NodeType } from '../tree/node-type.js';
import type { Ports } from '../tree/ports/port.js';
import type { Status } from '../tree/status.js';
import type { ScenarioSection } from './scenario/section.js';

/** A plugin with a part of its own in rehearsals. */
export interface RehearsedPlugin extends Plugin {
  /** The keys that it adds to scenarios. */
  readonly scenario?: Readonly<Record<string, ScenarioSection>>;
  /** By type of node, what it writes when a rehearsal makes it fail: the error code that its recoveries look for. */
  readonly outputsOnFailure?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** By type of node, what its stand-in writes when it succeeds, unless the scenario says otherwise. */
  readonly outputsOnSuccess?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** The types of its leaves that are logic and no work of the robot. Like built-in nodes, they fit no pattern. */
  readonly logic?: readonly string[];
  /**
   * The types of its nodes whose code looks at something outside the mission. A rehearsal stands in for such leaves
   * unless it is asked for their code, and `verify` proves nothing through such a control.
   */
  readonly usesWorld?: readonly string[];
  /**
   * @internal For decorators that use the world: a tick that does all which theirs can, whatever the world is like.
   * `verify` tries both answers of `either`.
   */
  readonly inAnyWorld?: Readonly<
    Record<string, (node: DecoratorContext<Ports, unknown>, either: () => boolean) => Status>
  >;
  /** @internal The types of its nodes whose `deadlines` count for nothing while they are IDLE. */
  readonly startsAfresh?: readonly string[];
  /** @internal The types of its actions that change nothing but what `forRehearsal` copies. */
  readonly simulated?: readonly string[];
  /** @internal A new plugin like this one, with a copy of its state, for one rehearsal of the command line. */
  forRehearsal?(): RehearsedPlugin;
  /** Nodes whose ports a rehearsal uses and whose code it never runs, because they need a real robot. */
  readonly standIns?: readonly NodeType[];
}
