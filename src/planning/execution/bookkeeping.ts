import { ActionError } from '../../tree/failure.js';
import type { Situation } from '../knowledge/situation.js';
import type { TimedCondition } from '../pddl/model.js';
import { culpritOf } from '../validation/formula-parts.js';
import { NO_SCOPE } from '../validation/world.js';
import { atomOf, type GroundStep, type LiveEffect, type Outcome } from './ground-step.js';

/** What is kept of a step between its start and its end. It goes into snapshots. */
export interface Entry {
  live: LiveEffect[];
  /** How many effects its action had, since `live` names them by their places. A snapshot may lack it. */
  readonly effectCount?: number;
  /** The facts that its start really changed. */
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly shifts: Outcome['shifts'];
  /** For each fluent that its start set: the value before, and the value after. */
  readonly settings: Record<string, readonly [number | null, number]>;
}

const BROKEN: Record<keyof TimedCondition, string> = {
  start: 'cannot start: its condition',
  overAll: 'was halted: its over-all condition',
  end: 'cannot end: its at-end condition',
};

/** Checks the conditions of steps against the knowledge base, and puts their effects into it. */
export class Bookkeeping {
  constructor(private readonly situation: Situation) {}

  start(step: GroundStep): Entry {
    const { world } = this.situation;
    this.check(step, 'start');
    const live = step.liveEffects(world);
    const outcome = step.outcome(world, live, 'start');
    const holds = (text: string) => world.holds({ kind: 'fact', ...atomOf(text) }, NO_SCOPE);
    const set = Object.entries(outcome.fluents).filter(([text]) => !(text in outcome.shifts));
    const entry: Entry = {
      live: live.filter(([effect]) => step.effects[effect].time !== 'start'),
      effectCount: step.effects.length,
      added: outcome.add.filter((text) => !holds(text)),
      removed: outcome.remove.filter((text) => holds(text) && !outcome.add.includes(text)),
      shifts: outcome.shifts,
      settings: Object.fromEntries(set.map(([text, value]) => [text, [world.fluents.get(text) ?? null, value]])),
    };
    this.carryOut(outcome);
    return entry;
  }

  /** Throws if the entry is from a snapshot that was made with another version of the action. */
  recognize({ effects, label }: GroundStep, { live, effectCount = effects.length }: Entry): void {
    if (effects.length === effectCount && live.every(([i, args]) => effects[i]?.variables.length === args.length))
      return;
    const message = `${label} cannot go on: its effects in the domain have changed since it started.`;
    throw new ActionError('domain-changed', message, { action: label });
  }

  watch(step: GroundStep, entry: Entry): void {
    this.check(step, 'overAll');
    entry.live = step.survivors(this.situation.world, entry.live, 'overAll');
  }

  /** Applies the continuous effects of so many seconds. */
  flow(step: GroundStep, { live }: Entry, seconds: number): void {
    this.carryOut(step.outcome(this.situation.world, live, 'continuous', seconds));
  }

  end(step: GroundStep, { live }: Entry): void {
    const { world } = this.situation;
    this.check(step, 'end');
    this.carryOut(step.outcome(world, step.survivors(world, live, 'end'), 'end'));
  }

  /** Takes a step's start effects back. A fluent that someone has set since keeps that value. */
  rollBack({ added, removed, shifts, settings }: Entry): void {
    const now = this.situation.world.fluents;
    const fluents: Record<string, number | null> = {};
    for (const [text, shift] of Object.entries(shifts)) if (now.has(text)) fluents[text] = (now.get(text) ?? 0) - shift;
    for (const [text, [before, after]] of Object.entries(settings)) if (now.get(text) === after) fluents[text] = before;
    const known = this.situation.world.objectsOf(['object']);
    const stillNamed = (text: string) => atomOf(text).args.every((object) => known.has(object));
    this.situation.knowledge.update({ add: removed.filter(stillNamed), remove: added.filter(stillNamed), fluents });
  }

  private check({ condition, scope, label, step }: GroundStep, time: keyof TimedCondition): void {
    const { world } = this.situation;
    const lost = step.args.find((object) => !world.objectsOf(['object']).has(object));
    if (lost !== undefined)
      throw new ActionError('condition-broken', `${label} cannot go on: there is no object "${lost}".`, {
        action: label,
      });
    const culprit = culpritOf(world, condition[time], scope);
    if (!culprit) return;
    const { fact, detail } = culprit;
    throw new ActionError('condition-broken', `${label} ${BROKEN[time]} ${fact} is false${detail}.`, {
      action: label,
      fact,
    });
  }

  private carryOut({ add, remove, fluents }: Outcome): void {
    if (add.length + remove.length + Object.keys(fluents).length > 0)
      this.situation.knowledge.update({ add, remove, fluents });
  }
}
