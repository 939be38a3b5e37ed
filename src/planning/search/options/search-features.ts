// Searches and pruning methods, with Fast Downward's names and order of parameters.
import { seededRandom } from '../../../tree/seeded-random.js';
import { isStrips } from '../../grounding/task.js';
import { aStar } from '../astar.js';
import { eagerSearch } from '../eager.js';
import { type Evaluator, pathCost, sum, weighted } from '../evaluators.js';
import { hillClimbing } from '../hill-climbing.js';
import { iterated } from '../iterated.js';
import { lazySearch } from '../lazy.js';
import { alternate, type OpenList } from '../open-lists.js';
import type { CostType, Search, SearchContext, SearchOutcome } from '../search.js';
import { LimitedPruning, type Pruning, StubbornSets } from '../stubborn-sets.js';
import { costType, evaluator, evaluators, labels, openList, verbosity } from './evaluator-features.js';
import { anything, category, feature, flag, listOf, number, oneOf, type Reader } from './features.js';

const stubbornSets = (_: unknown, { task, transitions }: SearchContext) =>
  isStrips(task) ? new StubbornSets(transitions) : undefined;

const pruningMethod: Reader<Pruning | undefined> = category<Pruning | undefined>('a pruning method', () => ({
  null: feature(verbosity, () => undefined),
  atom_centric_stubborn_sets: feature(
    { use_sibling_shortcut: [flag, true], atom_selection_strategy: [anything, ''], ...verbosity },
    stubbornSets,
  ),
  stubborn_sets_simple: feature(verbosity, stubbornSets),
  stubborn_sets_ec: feature(verbosity, stubbornSets),
  limited_pruning: feature(
    {
      pruning: [pruningMethod],
      min_required_pruning_ratio: [number(), 0.2],
      expansions_before_checking_pruning_ratio: [number(), 1000],
      ...verbosity,
    },
    (values) =>
      values.pruning &&
      new LimitedPruning(
        values.pruning,
        values.min_required_pruning_ratio,
        values.expansions_before_checking_pruning_ratio,
      ),
  ),
}));

const preferred = [listOf(evaluator), []] as const;
const common = {
  cost_type: [costType, 'normal'],
  bound: [number(), Infinity],
  max_time: [number(), Infinity],
  ...labels,
} as const;
const eagerOnes = { pruning: [pruningMethod, undefined], ...common } as const;
const lazyOnes = {
  randomize_successors: [flag, false],
  preferred_successors_first: [flag, false],
  random_seed: [number(-1), -1],
  ...common,
  lookahead: [flag, false],
} as const;

interface Common {
  readonly cost_type: CostType;
  readonly bound: number;
  readonly max_time: number;
}

interface BestFirstValues extends Common {
  readonly preferred: readonly Evaluator[];
  readonly reopen_closed?: boolean;
}

/** Holds a search to its own bound and time as well as to those that it is given. */
function limited(
  values: Common,
  { budget }: SearchContext,
  run: (limits: { costType: CostType; bound: number }) => SearchOutcome,
): Search {
  return (given) => {
    const bound = Math.min(given, values.bound);
    return (
      budget.within(1000 * values.max_time, () => run({ costType: values.cost_type, bound })) ?? {
        proved: false,
        bound,
      }
    );
  };
}

function eager(
  open: () => OpenList,
  values: BestFirstValues & { pruning: Pruning | undefined },
  context: SearchContext,
): Search {
  const { preferred, pruning, reopen_closed: reopen = false } = values;
  return limited(values, context, (limits) =>
    eagerSearch(context, { open: open(), preferred, reopen, pruning, ...limits }),
  );
}

function lazy(
  open: () => OpenList,
  values: BestFirstValues & {
    randomize_successors: boolean;
    preferred_successors_first: boolean;
    random_seed: number;
    lookahead: boolean;
  },
  context: SearchContext,
): Search {
  const { preferred, lookahead, reopen_closed: reopen = false, preferred_successors_first: preferredFirst } = values;
  const random = values.randomize_successors ? seededRandom(values.random_seed) : undefined;
  return limited(values, context, (limits) =>
    lazySearch(context, { open: open(), preferred, reopen, preferredFirst, random, lookahead, ...limits }),
  );
}

/** Alternating queues by each evaluator or, with a weight `w`, by the path's cost plus that multiple of it. */
function queues(
  {
    evals,
    preferred,
    boost,
    w,
  }: { evals: readonly Evaluator[]; preferred: readonly Evaluator[]; boost: number; w?: number },
  { budget }: SearchContext,
): () => OpenList {
  const keys = w === undefined ? evals : evals.map((each) => sum([pathCost, weighted(each, w)]));
  return () => alternate(keys, preferred.length > 0, boost, budget);
}

export const search: Reader<Search> = category<Search>('a search', () => ({
  astar: feature({ eval: [evaluator], lazy_evaluator: [evaluator, undefined], ...eagerOnes }, (values, context) =>
    limited(values, context, (limits) => aStar(context, values.eval, { pruning: values.pruning, ...limits })),
  ),
  eager: feature(
    { open: [openList], reopen_closed: [flag, false], f_eval: [evaluator, undefined], preferred, ...eagerOnes },
    (values, context) => eager(values.open, values, context),
  ),
  eager_greedy: feature({ evals: [evaluators], preferred, boost: [number(), 0], ...eagerOnes }, (values, context) =>
    eager(queues(values, context), values, context),
  ),
  eager_wastar: feature(
    {
      evals: [evaluators],
      preferred,
      reopen_closed: [flag, true],
      boost: [number(), 0],
      w: [number(), 1],
      ...eagerOnes,
    },
    (values, context) => eager(queues(values, context), values, context),
  ),
  lazy: feature({ open: [openList], reopen_closed: [flag, false], preferred, ...lazyOnes }, (values, context) =>
    lazy(values.open, values, context),
  ),
  lazy_greedy: feature(
    { evals: [evaluators], boost: [number(), 1000], reopen_closed: [flag, false], preferred, ...lazyOnes },
    (values, context) => lazy(queues(values, context), values, context),
  ),
  lazy_wastar: feature(
    {
      evals: [evaluators],
      preferred,
      reopen_closed: [flag, true],
      boost: [number(), 1000],
      w: [number(), 1],
      ...lazyOnes,
    },
    (values, context) => lazy(queues(values, context), values, context),
  ),
  ehc: feature(
    {
      h: [evaluator],
      preferred_usage: [oneOf('prune_by_preferred', 'rank_preferred_first'), 'prune_by_preferred'],
      preferred,
      ...common,
    },
    (values, context) => {
      const options = { preferred: values.preferred, preferredOnly: values.preferred_usage === 'prune_by_preferred' };
      return limited(values, context, (limits) => hillClimbing(context, values.h, { ...options, ...limits }));
    },
  ),
  iterated: feature(
    {
      algorithm_configs: [listOf(search, 1)],
      pass_bound: [flag, true],
      repeat_last: [flag, false],
      continue_on_fail: [flag, false],
      continue_on_solve: [flag, true],
      ...common,
    },
    (values, context) =>
      limited(values, context, ({ bound }) =>
        iterated(context, values.algorithm_configs, {
          passBound: values.pass_bound,
          repeatLast: values.repeat_last,
          continueOnFail: values.continue_on_fail,
          continueOnSolve: values.continue_on_solve,
          bound,
        }),
      ),
  ),
}));
