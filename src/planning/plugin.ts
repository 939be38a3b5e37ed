import type { Plugin } from '../mission/executor.js';
import { InputError } from '../text/diagnostic.js';
import { checkLimits, checkModel } from './arguments.js';
import { type ActionBinding, type ActionBody, Bodies, isBody, type Performer } from './execution/bodies.js';
import { Keeper, type SavedKnowledge } from './knowledge/keeper.js';
import type { Knowledge, KnowledgeBase } from './knowledge/knowledge-base.js';
import { withLooseTypes } from './knowledge/loose-types.js';
import { asChange, knowledgeOf, MemoryKnowledge } from './knowledge/memory-knowledge.js';
import { Phrases } from './knowledge/phrases.js';
import { isTotalCost, Situation } from './knowledge/situation.js';
import { TimedFacts } from './knowledge/timed-facts.js';
import { achieveGoal } from './nodes/achieve-goal.js';
import { factNodes } from './nodes/fact-nodes.js';
import { planGraph } from './nodes/plan-graph.js';
import { planNodes } from './nodes/plan-nodes.js';
import { PlanStep } from './nodes/plan-step.js';
import { type ActionDeclaration, declareDomain } from './pddl/declare-domain.js';
import type { Domain, Metric, Problem } from './pddl/model.js';
import type { Planner } from './planner.js';
import { NO_SCOPE } from './validation/world.js';
import { NO_DOMAIN, Workspace } from './workspace.js';

/** How an action is carried out and, unless the domain has it, what it means in PDDL. */
export interface PlanningAction extends ActionBinding, ActionDeclaration {}

/** How to set up planning. It needs a `domain`, or `actions` that declare one, or both. */
export interface PlanningOptions {
  readonly domain?: Domain;
  /** By name. One that is left out is carried out by the node or tree of its name. */
  readonly actions?: Readonly<Record<string, ActionBody | PlanningAction>>;
  /** What is known at first. A PDDL problem also gives the metric and the timed facts. */
  readonly problem?: Problem | Partial<Knowledge>;
  /** A knowledge base of your own, which snapshots leave alone. By default one in memory, which they keep. */
  readonly knowledge?: KnowledgeBase;
  /** The built-in one by default. */
  readonly planner?: Planner;
  /** The memory that the planner may use. 2048 by default for the built-in one. */
  readonly maxMegabytes?: number;
  /** Carries out the actions that have no node or tree. */
  readonly performer?: Performer;
}

/** The planning plugin. */
export interface Planning extends Plugin {
  /** With the declared actions. */
  readonly domain: Domain;
  readonly knowledge: KnowledgeBase;
  /** Whether a PDDL condition holds in the knowledge base. Throws an `InputError` if it cannot be read. */
  holds(condition: string): boolean;
  /** The knowledge base as a PDDL problem, with this goal or else its own. */
  problem(goal?: string): Problem;
}

const LEAST_COST: Metric = { direction: 'minimize', expression: { kind: 'fluent', name: 'total-cost', args: [] } };

/** The controls whose doings depend on the knowledge base. */
const USES_KNOWLEDGE = ['ExecutePlan', 'PlanGraph', 'PlanStep'];

function nodesOf(workspace: Workspace) {
  return [achieveGoal(workspace), ...planNodes(workspace), planGraph(workspace), PlanStep, ...factNodes(workspace)];
}

function domainOf({ domain, actions = {} }: PlanningOptions): Domain {
  if (domain !== undefined) checkModel(domain, 'domain');
  const declared = Object.entries(actions).flatMap(([name, action]) =>
    !isBody(action) && (action.effect ?? action.condition ?? action.parameters) !== undefined
      ? [[name, action] as const]
      : [],
  );
  if (declared.length > 0) return declareDomain(Object.fromEntries(declared), domain);
  if (domain) return domain;
  throw new TypeError(
    'Planning needs a "domain", as from await readPddl(...), or "actions" with their parameters, conditions and effects.',
  );
}

/** Whether it is meant as PDDL, and not as `Knowledge`. */
function isWritten(start: PlanningOptions['problem']): start is Problem {
  return start !== undefined && (typeof start !== 'object' || start instanceof Promise || 'kind' in start);
}

/** The nodes of planning for an executor that has no domain. They can be checked, and a saved plan can run. */
export function planningWithoutDomain(): Plugin {
  const parts = {
    bodies: new Bodies(undefined, {}),
    performer: undefined,
    planner: undefined,
    maxMegabytes: undefined,
  };
  const rehearsed = { usesWorld: USES_KNOWLEDGE };
  return {
    ...rehearsed,
    name: 'planning',
    nodes: nodesOf(new Workspace(parts)),
    restore() {
      throw InputError.at({ file: 'snapshot' }, 'no-domain', `The mission ran with a knowledge base. ${NO_DOMAIN}`);
    },
  };
}

/** Brings a knowledge base, and the nodes that plan from it and carry plans out. Throws an `InputError` for bad PDDL. */
export function planning(options: PlanningOptions): Planning {
  const { performer, planner, maxMegabytes, problem: start } = options;
  checkLimits({ maxMegabytes });
  const written = isWritten(start) ? start : undefined;
  if (written) checkModel(written, 'problem');
  const domain = withLooseTypes(domainOf(options), written);
  const knowledge = options.knowledge ?? new MemoryKnowledge(domain);
  if (start) knowledge.update(asChange(isWritten(start) ? knowledgeOf(start) : start));
  const situation = new Situation(
    domain,
    knowledge,
    written || !domain.functions.some(isTotalCost) ? written?.metric : LEAST_COST,
  );
  const timedFacts = new TimedFacts(written?.timedFacts ?? [], knowledge);
  const bodies = new Bodies(domain, options.actions ?? {});
  const workspace = new Workspace({
    bodies,
    performer,
    planner,
    maxMegabytes,
    situation,
    timedFacts,
    wording: new Phrases(domain),
  });
  const keeper = new Keeper(knowledge, options.knowledge !== undefined);
  const ahead = () => timedFacts.ahead(workspace.executor?.clock.now() ?? 0);
  const unsubscribe = knowledge.subscribe((change) => {
    keeper.noteChange();
    workspace.wakeWatchers();
    situation.follow(change);
  });

  const nodes = nodesOf(workspace);
  const forRehearsal = (): Planning => {
    const copy = new MemoryKnowledge(domain);
    copy.update(asChange(knowledge.read()));
    return planning({ ...options, knowledge: copy, problem: written });
  };
  const rehearsed = {
    forRehearsal,
    usesWorld: USES_KNOWLEDGE,
    simulated: nodes.map(({ type }) => type).filter((type) => type !== 'PerformAction'),
  };

  return {
    ...rehearsed,
    name: 'planning',
    nodes: [...nodes, ...bodies.nodes],
    trees: bodies.trees,
    keysGivenTo: (tree) => bodies.keysGivenTo(tree, domain),
    domain,
    knowledge,
    holds: (condition) => situation.world.holds(situation.phrases.condition(condition), NO_SCOPE),
    problem: (goal = situation.goal) => ({
      ...situation.problem(goal === undefined ? goal : situation.phrases.condition(goal)),
      timedFacts: ahead(),
    }),
    setup(executor) {
      if (workspace.executor) throw new Error('This planning plugin belongs to another executor. Make one for each.');
      workspace.executor = executor;
    },
    adapt(definition) {
      workspace.checkBodies(definition, domain);
      return definition;
    },
    save: () => keeper.save(ahead()),
    restore(saved: SavedKnowledge) {
      if (keeper.restore(saved)) timedFacts.reset(saved.timedFacts);
    },
    teardown() {
      // A knowledge base of the user's outlives the plugin.
      if (options.knowledge) unsubscribe();
    },
  };
}
