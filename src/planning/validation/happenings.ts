import { didYouMean } from '../../text/suggest.js';
import type { ActionSchema, Domain, Plan, PlanStep, Problem, TimedFact } from '../pddl/model.js';
import { DefectFound, type PlanDefect } from './defect.js';
import { atomText } from './fact-index.js';
import { ACCURACY, bind, type Scope, type World } from './world.js';

/** A step of the plan, matched with its action. */
export interface Step {
  /** Counted from 1. */
  readonly number: number;
  /** For messages: `step 2 (pick ball2 rooma left)`. */
  readonly label: string;
  readonly schema: ActionSchema;
  readonly scope: Scope;
}

/** Something that takes no time. An instant action has only a start. */
export type PlanEvent =
  | { readonly kind: 'start' | 'end'; readonly time: number; readonly step: Step }
  | { readonly kind: 'timed-fact'; readonly time: number; readonly fact: TimedFact; readonly step?: undefined };

/** Events that are too close in time to have an order. */
export interface Happening {
  readonly time: number;
  readonly events: PlanEvent[];
}

/** A defect in a step; `text` follows the step's name in the message. */
export function defectIn(
  { number, label }: Pick<Step, 'number' | 'label'>,
  defect: PlanDefect,
  text: string,
  more: { fact?: string; time?: number } = {},
): DefectFound {
  return new DefectFound({ defect, message: `S${label.slice(1)} ${text}`, step: number, ...more });
}

function match(written: PlanStep, number: number, schemas: ReadonlyMap<string, ActionSchema>, world: World): Step {
  const { action, args, time, duration } = written;
  const named = { number, label: `step ${number} ${atomText(action, args)}` };
  const schema = schemas.get(action);
  if (!schema) {
    throw defectIn(named, 'unknown-action', `is no action of the domain.${didYouMean(action, schemas.keys())}`);
  }
  const { parameters } = schema;
  if (args.length !== parameters.length) {
    throw defectIn(named, 'arguments', `has ${args.length} arguments, and "${action}" takes ${parameters.length}.`);
  }
  parameters.forEach(({ name, types }, index) => {
    const object = args[index];
    const fitting = world.objectsOf(types);
    if (fitting.has(object)) return;
    if (world.objectsOf(['object']).has(object)) {
      throw defectIn(named, 'type', `gives "${object}" for ${name}, which takes the type ${types.join(' or ')}.`);
    }
    throw defectIn(named, 'unknown-object', `names "${object}", which is no object.${didYouMean(object, fitting)}`);
  });
  if (schema.kind === 'durative' && (time === undefined || duration === undefined)) {
    throw defectIn(named, 'duration', `needs a start time and a duration, as in "0.000: (${action} ...) [5.000]".`);
  }
  if (!((time ?? 0) >= 0 && (duration ?? 0) >= 0)) {
    throw defectIn(named, 'duration', 'has a start time or a duration below zero.');
  }
  return { ...named, schema, scope: { binding: bind(parameters, args), duration } };
}

/** The events of the plan and of the problem, in the order of time. A step without a time happens at its number. */
export function happeningsOf(domain: Domain, problem: Problem, plan: Plan, world: World): Happening[] {
  const schemas = new Map(domain.actions.map((schema) => [schema.name, schema]));
  const events: PlanEvent[] = problem.timedFacts.map((fact) => ({ kind: 'timed-fact', time: fact.time, fact }));
  plan.forEach((written, index) => {
    const step = match(written, index + 1, schemas, world);
    const { time = index + 1, duration = 0 } = written;
    events.push({ kind: 'start', time, step });
    if (step.schema.kind === 'durative') events.push({ kind: 'end', time: time + duration, step });
  });
  const happenings: Happening[] = [];
  for (const event of events.sort((a, b) => a.time - b.time)) {
    const last = happenings.at(-1);
    if (last && event.time <= last.time + ACCURACY) last.events.push(event);
    else happenings.push({ time: event.time, events: [event] });
  }
  return happenings;
}
