import type { NodeContext } from '../../tree/context.js';
import { condition } from '../../tree/define/condition.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { KnowledgeChange } from '../knowledge/knowledge-base.js';
import type { Phrases, VariableLookup } from '../knowledge/phrases.js';
import { formatAtom, formatCondition } from '../pddl/format-formula.js';
import { NO_SCOPE } from '../validation/world.js';
import type { Workspace } from '../workspace.js';
import { keysOf, pddlType, readingPort } from './ports.js';

type Context = Pick<NodeContext, 'clock' | 'blackboard'>;

/** The leaves that read and change the knowledge base. */
export function factNodes(workspace: Workspace): NodeType[] {
  const { wording } = workspace.parts;
  const VARIABLES = '`?door` stands for the object that the key `door` names.';
  const fact = input(pddlType('facts', wording), {
    description: `One or more facts, such as \`(open door1)\`. ${VARIABLES}`,
  });
  const fluent = input(pddlType('fluent', wording), { description: `Such as \`(battery r1)\`. ${VARIABLES}` });
  const formula = input(pddlType('condition', wording), { description: `A fact, or any PDDL condition. ${VARIABLES}` });
  const read = <Result>({ clock, blackboard }: Context, use: (phrases: Phrases, keys: VariableLookup) => Result) =>
    readingPort(() => use(workspace.situation(clock).phrases, keysOf(blackboard)));
  const update = (context: Context, changeFor: (phrases: Phrases, keys: VariableLookup) => KnowledgeChange) =>
    read(context, (phrases, keys) => workspace.situation(context.clock).knowledge.update(changeFor(phrases, keys)));

  return [
    syncAction('SetFact', {
      description: 'Makes facts true in the knowledge base.',
      ports: { fact },
      repeatable: true,
      claims: () => [],
      run: ({ fact }, context) =>
        update(context, (phrases, keys) => ({ add: phrases.facts(fact, keys).map(formatAtom) })),
    }),
    syncAction('ClearFact', {
      description: 'Makes facts false in the knowledge base.',
      ports: { fact },
      repeatable: true,
      claims: () => [],
      run: ({ fact }, context) =>
        update(context, (phrases, keys) => ({ remove: phrases.facts(fact, keys).map(formatAtom) })),
    }),
    condition('TestFact', {
      description: 'Whether a fact, or any PDDL condition, holds in the knowledge base.',
      ports: { fact: formula },
      test: ({ fact }, context) =>
        read(context, (phrases, keys) =>
          workspace.situation(context.clock).world.holds(phrases.condition(fact, keys), NO_SCOPE),
        ),
    }),
    syncAction('SetFluent', {
      description: 'Gives a numeric fluent a value in the knowledge base.',
      ports: { fluent, value: input.number({ description: 'The new value.' }) },
      repeatable: true,
      claims: () => [],
      run: ({ fluent, value }, context) =>
        update(context, (phrases, keys) => ({ fluents: { [formatAtom(phrases.fluent(fluent, keys))]: value } })),
    }),
    syncAction('GetFluent', {
      description: 'Reads a numeric fluent from the knowledge base. Fails if it has no value.',
      ports: { fluent, value: output.number({ description: 'Its value.' }) },
      pure: true,
      run({ fluent }, context) {
        const text = read(context, (phrases, keys) => formatAtom(phrases.fluent(fluent, keys)));
        const value = workspace.situation(context.clock).world.fluents.get(text);
        return value === undefined ? context.fail('undefined-fluent', `${text} has no value.`) : { value };
      },
    }),
    syncAction('AddObject', {
      description: 'Makes an object known to the knowledge base.',
      ports: {
        object: input.string({ description: 'Its name.' }),
        type: input.string({ default: 'object', description: 'One of the types of the domain.' }),
      },
      repeatable: true,
      claims: () => [],
      run: ({ object, type }, context) => update(context, () => ({ objects: { [object.trim()]: type } })),
    }),
    syncAction('SetGoal', {
      description: 'Sets the goal of the knowledge base. An AchieveGoal that pursues that goal stops and plans again.',
      ports: { goal: formula },
      repeatable: true,
      claims: () => [],
      run: ({ goal }, context) =>
        update(context, (phrases, keys) => ({ goal: formatCondition(phrases.condition(goal, keys)) })),
    }),
  ];
}
