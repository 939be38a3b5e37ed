// The searches for a first plan. No one of them suits every domain, so they take turns.
import { formatStep } from '../pddl/format-formula.js';
import { LimitReached } from '../search/budget.js';
import { solveClassical } from '../search/solve.js';
import type { Incumbent } from './incumbent.js';
import type { Search, Strategy } from './search.js';
import type { Split, Strategies } from './strategies.js';
import { withoutTime } from './without-time.js';

/** Yields the work of each of its turns. At its end, it tells whether it has proved that there is no plan. */
type Turns = Generator<number, boolean>;

export interface Contender {
  /** Its part of the work. */
  readonly share: number;
  readonly turns: Turns;
}

/** The least work of one turn. */
const TURN = 1e4;
/** The states without a lower estimate after which the shortest of the restarting searches ends. */
const PATIENCE = 100;
/** The classical search cannot pause. It waits for this much work, and begins again with four times the states. */
const CLASSICAL = { wait: 1e6, expansions: 20_000 };

export function contendersFor(incumbent: Incumbent, strategies: Strategies): Contender[] {
  const { temporal, hasDeadlines, dependsOnTime, faithful } = incumbent.task;
  const { splits } = strategies;

  function* run(search: Search, goesOn = () => true): Generator<number> {
    while (!search.exhausted && goesOn()) {
      const before = search.work;
      while (!incumbent.best && !search.exhausted && search.work < before + TURN) search.step();
      yield search.work - before;
    }
  }

  function* once(split: Split, strategy: (split: Split) => Strategy, isComplete = (_: Search) => false): Turns {
    const search = incumbent.search(strategy(split), split);
    yield* run(search);
    return isComplete(search) && faithful && !incumbent.discarded && !search.plan.valuation.guessed;
  }

  /** The way out of a dead end that shows only late. */
  function* restarting(): Turns {
    for (let round = 1; ; round++) {
      const search = incumbent.search(strategies.atRandom('none'), 'none');
      yield* run(search, () => search.sinceProgress < PATIENCE * (round & -round));
      if (search.exhausted) return false;
    }
  }

  const contenders: Contender[] = [
    { share: 1, turns: once('none', (split) => strategies.byFewestSteps(split, true)) },
    {
      share: 0.9,
      turns: once(
        'none',
        (split) => strategies.byNovelty(split),
        () => !temporal,
      ),
    },
    { share: 0.6, turns: restarting() },
    { share: 2, turns: classical(incumbent, strategies) },
  ];
  if (!temporal) return contenders;
  contenders.unshift({ share: 1, turns: once('none', (split) => strategies.bySoonest(split)) });
  if (splits.includes('envelopes')) {
    contenders.push({ share: 0.8, turns: once('envelopes', (split) => strategies.bySoonest(split)) });
    contenders.push({ share: 0.7, turns: once('envelopes', (split) => strategies.byFewestSteps(split, false)) });
  }
  const finest = splits[splits.length - 1];
  // If time never stood in the way, states that differ in their times alone were rightly taken as one.
  const timeless = ({ plan }: Search) => !hasDeadlines && !dependsOnTime && !plan.ranOutOfTime;
  contenders.push({ share: 0.2, turns: once(finest, () => strategies.thorough('never'), timeless) });
  contenders.push({
    share: 0.1,
    turns: once(
      finest,
      () => strategies.thorough('undominated'),
      () => true,
    ),
  });
  return contenders;
}

/** Where time and numbers are not the difficulty, the classical planner is the stronger: it has landmarks. */
function* classical(incumbent: Incumbent, strategies: Strategies): Turns {
  yield CLASSICAL.wait;
  const task = withoutTime(incumbent.domain, incumbent.problem);
  for (let expansions = CLASSICAL.expansions; task; expansions *= 4) {
    const budget = incumbent.budget.share(expansions);
    try {
      const result = solveClassical(task.domain, task.problem, budget);
      if (result.status !== 'solved') break;
      const moves = strategies.movesIn('none').filter((move) => move.kind !== 'timed');
      const byText = new Map(
        moves.map((move) => [formatStep({ action: move.action.name, args: move.action.args }), move]),
      );
      const guess = result.steps.flatMap((step) => byText.get(formatStep(step)) ?? []);
      incumbent.consider(guess, 'none', false);
      break;
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      if (error.limit !== 'expansions') break;
    } finally {
      for (let count = 0; count < budget.expanded && !incumbent.best; count++) incumbent.budget.expand();
    }
    yield expansions * (20 + incumbent.task.actions.length / 4);
  }
  return false;
}
