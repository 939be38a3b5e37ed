import type { Search } from '../search.js';
import type { Builder } from './features.js';
import { search } from './search-features.js';
import { parseTerm } from './term.js';

const withHeuristics = (costs: string, suffix: string, body: string) =>
  `let(hlm${suffix}, landmark_sum(lm_rhw(), transform=adapt_costs(${costs})),
   let(hff${suffix}, ff(transform=adapt_costs(${costs})), ${body}))`;
const BY_LENGTH = '[hff, hlm], preferred=[hff, hlm], cost_type=one';
const FIRST_PLAN = `lazy_greedy(${BY_LENGTH})`;
const BY_COST = '[hff2, hlm2], preferred=[hff2, hlm2]';
const BETTER_PLANS = [
  `lazy_greedy(${BY_COST})`,
  ...[5, 3, 2, 1].map((weight) => `lazy_wastar(${BY_COST}, w=${weight})`),
];

const ALIASES = new Map([
  ['lama-first', withHeuristics('one', '', FIRST_PLAN)],
  [
    'lama',
    withHeuristics(
      'one',
      '',
      withHeuristics(
        'plusone',
        '2',
        `iterated([${FIRST_PLAN}, ${BETTER_PLANS}], repeat_last=true, continue_on_fail=true)`,
      ),
    ),
  ],
  ['seq-opt-lmcut', 'astar(lmcut())'],
]);

export const DEFAULT_SEARCH = withHeuristics('one', '', `lazy_greedy(${BY_LENGTH}, lookahead=true)`);
const shuffled = (seed: number) => `randomize_successors=true, random_seed=${seed}`;
/** What the default search tries in turn when it is stuck. */
export const PROBES: readonly ((seed: number) => string)[] = [
  (seed) => withHeuristics('one', '', `lazy_greedy(${BY_LENGTH}, ${shuffled(seed)})`),
  (seed) => `let(h, ff(transform=adapt_costs(plusone)), lazy_greedy([h], preferred=[h], ${shuffled(seed)}))`,
  (seed) => `let(h, add(transform=adapt_costs(one)), lazy_greedy([h], preferred=[h], ${shuffled(seed)}))`,
  (seed) => withHeuristics('one', '', `lazy_greedy(${BY_LENGTH}, ${shuffled(seed)}, lookahead=true)`),
];
export const OPTIMAL_SEARCH = 'astar(lmcut(), pruning=limited_pruning(atom_centric_stubborn_sets()))';

/** Checks a search description or alias, and gives the way to build that search. Throws an `InputError`. */
export function parseSearch(description: string): Builder<Search> {
  return search(parseTerm(ALIASES.get(description.trim().toLowerCase()) ?? description), new Map());
}
