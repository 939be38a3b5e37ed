import { readFileSync } from 'node:fs';
import * as pddl from '../../src/planning/index.ts';
import { solverFor } from '../../src/planning/solver.ts';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}.pddl`, import.meta.url), 'utf8');
const [lift, tank] = ['lift', 'tank'].map((name) => {
  const texts = { domain: fixture(`${name}.domain`), problem: fixture(`${name}.problem`) };
  const domain = pddl.parseDomain(texts.domain);
  return { texts, domain, problem: pddl.parseProblem(texts.problem, domain) };
});
const taskOf = (text) => (/tank|fill|seal/.test(text) ? tank : lift);

/** The planner throws if the validator refuses its plan, so this also holds the two to one reading. */
async function solve(domain, problem, search) {
  const solver = await solverFor(domain, problem, { search });
  return solver({ maxExpansions: 100, timeLimitMs: 500, maxMegabytes: 200 }).status;
}

function readTask(texts) {
  const domain = pddl.parseDomain(texts.domain);
  const problem = pddl.parseProblem(texts.problem, domain);
  try {
    pddl.parseProblem(pddl.formatProblem(problem), pddl.parseDomain(pddl.formatDomain(domain)));
  } catch (error) {
    throw new Error(`What was formatted cannot be read: ${error.message}`);
  }
  return solve(domain, problem);
}

export const planningTargets = {
  domains: {
    samples: [lift.texts.domain, tank.texts.domain],
    run: (domain) => readTask({ ...taskOf(domain).texts, domain }),
  },
  problems: {
    samples: [lift.texts.problem, tank.texts.problem],
    run: (problem) => readTask({ ...taskOf(problem).texts, problem }),
  },
  plans: {
    samples: [
      '(door)\n(load box ground)\n(door )\n(GO ground roof)\n(door)\n(empty roof)\n; cost = 9 (general cost)\n',
      '[t=0.01s, 9 KB] Actual search time: 0.01s\ndoor  (1)\nload box ground (0)\n[t=0.01s, 9 KB] Plan length: 2 step(s).\n',
      ';;;; Solution Found\n; Time 0.00\n0.000: (seal b)  [1.500]\n2.001: (fill a) [2.5]\n4.502: (seal a) [2]\n7: (drain a)\n',
    ],
    run(text) {
      const [{ domain, problem }, plan] = [taskOf(text), pddl.parsePlan(text)];
      const verdict = pddl.validatePlan(domain, problem, plan);
      if (verdict.valid) pddl.formatPlanTree(domain, problem, plan);
      return verdict.defect;
    },
  },
  searches: {
    hasLines: false,
    samples: [
      'lama',
      'astar(blind(), bound=100, cost_type=plusone, max_time=infinity)',
      'let(h, ff(transform=adapt_costs(one)), lazy_greedy([h, goalcount()], preferred=[h], boost=1k, randomize_successors=true, random_seed=3))',
      'iterated([eager_wastar([add()], w=3), ehc(ff()), astar(hmax(), pruning=limited_pruning(stubborn_sets_ec()))], repeat_last=false)',
      'eager(alt([single(sum([g(), weight(hmax(), 2)])), tiebreaking([max([add(), const(1)]), g()])], boost=10), reopen_closed=true)',
    ],
    run: (search) => solve(lift.domain, lift.problem, search),
  },
};
