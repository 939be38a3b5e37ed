import type { Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import type { Clock } from '../tree/clock.js';
import type { NodeInfo } from '../tree/context.js';
import { nodesOf, type TreeDefinition } from '../tree/definition.js';
import { ActionError } from '../tree/failure.js';
import type { Bodies, Performer, Repertoire } from './execution/bodies.js';
import type { Phrases } from './knowledge/phrases.js';
import type { Situation } from './knowledge/situation.js';
import type { TimedFacts } from './knowledge/timed-facts.js';
import type { Condition, Domain, Problem } from './pddl/model.js';
import type { Planner } from './planner.js';

interface Parts {
  readonly bodies: Bodies;
  readonly performer: Performer | undefined;
  readonly planner: Planner | undefined;
  readonly maxMegabytes: number | undefined;
  /** These three exist if there is a domain. `wording` reads text before its objects are known. */
  readonly situation?: Situation;
  readonly timedFacts?: TimedFacts;
  readonly wording?: Phrases;
}

interface Sleeper {
  wake(): void;
}

export const NO_DOMAIN = 'There is no PDDL domain. Give one with --domain and --problem, or to the planning plugin.';

/** What the nodes of one planning plugin share. */
export class Workspace {
  executor: Executor | undefined;
  private readonly watchers = new Set<Sleeper>();

  constructor(readonly parts: Parts) {}

  /** What is known at this time. */
  situation(clock: Clock): Situation {
    const { situation, timedFacts } = this.parts;
    if (!situation) throw new ActionError('no-domain', NO_DOMAIN);
    timedFacts?.catchUp(clock.now());
    return situation;
  }

  /** The problem of reaching a goal from what is known at this time. */
  problem(clock: Clock, goal?: Condition): Problem {
    return { ...this.situation(clock).problem(goal), timedFacts: this.parts.timedFacts?.ahead(clock.now()) ?? [] };
  }

  /** Wakes a node at every change of knowledge, until `unwatch`. */
  watch(node: Sleeper): void {
    this.watchers.add(node);
  }

  unwatch(node: Sleeper): void {
    this.watchers.delete(node);
  }

  wakeWatchers(): void {
    for (const node of this.watchers) node.wake();
  }

  missionOf(node: NodeInfo): Mission | undefined {
    return node.parent ? this.missionOf(node.parent) : this.executor?.missions.find(({ root }) => root === node);
  }

  /** Throws an InputError if a mission that plans has a mistake in the tree of an action, before a plan needs that. */
  checkBodies(definition: TreeDefinition, { actions }: Domain): void {
    const nodes = definition.trees.flatMap(({ root }) => nodesOf(root));
    if (!nodes.some(({ type }) => type === 'AchieveGoal' || type === 'ExecutePlan')) return;
    const repertoire = this.repertoireOf(definition);
    for (const action of actions) {
      const call = this.parts.bodies.callOf(action, [], undefined, repertoire);
      const isTree = call?.type === 'SubTree' && repertoire.trees.includes(call.attributes.ID);
      if (isTree) this.executor?.prepare(definition, call.attributes.ID);
    }
  }

  repertoireAt(node: NodeInfo): Repertoire {
    return this.repertoireOf(this.missionOf(node)?.definition);
  }

  private repertoireOf(definition: TreeDefinition | undefined): Repertoire {
    const definitions = [definition ?? [], this.executor?.trees ?? []].flat();
    return {
      nodes: this.executor?.nodes ?? [],
      trees: definitions.flatMap(({ trees, mainTree }, i) =>
        trees.map(({ id }) => id).filter((id) => i > 0 || id !== mainTree),
      ),
      hasPerformer: this.parts.performer !== undefined,
    };
  }
}
