// Heuristics, evaluators and open lists, with Fast Downward's names and order of parameters.
import { constant, type Evaluator, maximum, pathCost, sum, weighted } from '../evaluators.js';
import { Blind, GoalCount } from '../heuristics/goal-distance.js';
import { LandmarkCount } from '../heuristics/landmark-count.js';
import { LandmarkCut } from '../heuristics/landmark-cut.js';
import { findLandmarks } from '../heuristics/landmarks.js';
import { RelaxationHeuristic, type RelaxationKind } from '../heuristics/relaxation.js';
import { RelaxedTask } from '../heuristics/relaxed-task.js';
import { Alternation, BestFirst, type OpenList } from '../open-lists.js';
import type { CostType } from '../search.js';
import { anything, category, feature, flag, listOf, number, oncePerContext, oneOf, type Reader } from './features.js';

export const costType = oneOf('normal', 'one', 'plusone');
export const verbosity = { verbosity: [oneOf('silent', 'normal', 'verbose', 'debug'), 'normal'] } as const;
export const labels = { description: [anything, ''], ...verbosity } as const;

const relaxedTask = oncePerContext(({ task }) => new RelaxedTask(task));
const landmarksOf = (disjunctive: boolean) =>
  oncePerContext((context) =>
    findLandmarks(relaxedTask(context), context.transitions.initial, disjunctive, context.budget),
  );
const [factLandmarks, allLandmarks] = [landmarksOf(false), landmarksOf(true)];

const transform = category<CostType>('a transform', () => ({
  no_transform: feature({}, () => 'normal' as const),
  adapt_costs: feature({ cost_type: [costType, 'normal'] }, ({ cost_type }) => cost_type),
}));

const landmarkFactory: Reader<ReturnType<typeof allLandmarks>> = category('a landmark factory', () => ({
  lm_rhw: feature(
    {
      disjunctive_landmarks: [flag, true],
      use_orders: [flag, true],
      only_causal_landmarks: [flag, false],
      ...verbosity,
    },
    (values, context) =>
      ordered((values.disjunctive_landmarks ? allLandmarks : factLandmarks)(context), values.use_orders),
  ),
  lm_zg: feature({ use_orders: [flag, true], ...verbosity }, ({ use_orders }, context) =>
    ordered(factLandmarks(context), use_orders),
  ),
  lm_reasonable_orders_hps: feature({ lm_factory: [landmarkFactory], ...verbosity }, ({ lm_factory }) => lm_factory),
}));

function ordered(landmarks: ReturnType<typeof allLandmarks>, useOrders: boolean): typeof landmarks {
  return useOrders ? landmarks : landmarks.map((landmark) => ({ ...landmark, enables: [] }));
}

const heuristic = { transform: [transform, 'normal'], cache_estimates: [flag, true], ...labels } as const;
const axioms = {
  axioms: [oneOf('approximate_negative_cycles', 'approximate_negative'), 'approximate_negative_cycles'],
} as const;

const relaxation = (kind: RelaxationKind) =>
  feature(
    { ...axioms, ...heuristic },
    ({ transform }, context) => new RelaxationHeuristic(relaxedTask(context), kind, transform),
  );

const landmarkCount = feature(
  { lm_factory: [landmarkFactory, undefined], pref: [flag, false], ...heuristic, ...axioms },
  ({ lm_factory, pref, transform }, context) =>
    new LandmarkCount(relaxedTask(context), lm_factory ?? allLandmarks(context), transform, pref, context.budget),
);

export const evaluator: Reader<Evaluator> = category<Evaluator>('an evaluator', () => ({
  blind: feature(heuristic, ({ transform }, { task }) => new Blind(task, transform)),
  goalcount: feature(heuristic, (_, { task }) => new GoalCount(task)),
  hmax: relaxation('hmax'),
  add: relaxation('add'),
  ff: relaxation('ff'),
  landmark_sum: landmarkCount,
  lmcount: landmarkCount,
  lmcut: feature(heuristic, ({ transform }, context) => new LandmarkCut(relaxedTask(context), transform)),
  g: feature(labels, () => pathCost),
  const: feature({ value: [number(), 1], ...labels }, ({ value }) => constant(value)),
  sum: feature({ evals: [evaluators], ...labels }, ({ evals }) => sum(evals)),
  max: feature({ evals: [evaluators], ...labels }, ({ evals }) => maximum(evals)),
  weight: feature({ eval: [evaluator], weight: [number()], ...labels }, (values) =>
    weighted(values.eval, values.weight),
  ),
}));

export const evaluators = listOf(evaluator, 1);

/** Each run of a search needs an empty list, so this gives the way to make one. */
export const openList: Reader<() => OpenList> = category<() => OpenList>('an open list', () => ({
  single: feature(
    { eval: [evaluator], pref_only: [flag, false] },
    (values, { budget }) =>
      () =>
        new BestFirst([values.eval], values.pref_only, budget),
  ),
  tiebreaking: feature(
    { evals: [evaluators], unsafe_pruning: [flag, true], pref_only: [flag, false] },
    ({ evals, pref_only }, { budget }) =>
      () =>
        new BestFirst(evals, pref_only, budget),
  ),
  alt: feature(
    { sublists: [listOf(openList, 1)], boost: [number(), 0] },
    ({ sublists, boost }) =>
      () =>
        new Alternation(
          sublists.map((make) => make()),
          boost,
        ),
  ),
}));
