import { type Diagnostic, errorAt } from '../../text/diagnostic.js';
import { formatDuration } from '../../text/duration.js';
import { compileProblem } from './compile-problem.js';
import { leastDurations, NONE, TICKS_PER_SECOND } from './problem.js';
import type { Workflow } from './workflow.js';

/** `to` starts at least `gap` after `from` starts. A greatest wait is such a rule that points backwards. */
interface Rule {
  readonly from: number;
  readonly to: number;
  readonly gap: number;
}

/** Greatest waits that cannot be kept even with unlimited resources. */
export function checkWaits(workflow: Workflow): Diagnostic[] {
  const inverted = workflow.tasks.flatMap(({ name, after }) =>
    after
      .filter(({ minWait, maxWait = Infinity }) => minWait > maxWait)
      .map(({ position, minWait, maxWait = 0, name: earlier }) => {
        const waits = `at least ${formatDuration(minWait)} and at most ${formatDuration(maxWait)}`;
        return errorAt(
          position,
          'contradictory-waits',
          `"${name}" is to wait ${waits} after "${earlier}". Change one.`,
        );
      }),
  );
  if (inverted.length > 0) return inverted;

  const problem = compileProblem({ ...workflow, batches: 1 });
  const { steps } = problem;
  const durations = leastDurations(problem);
  const links = steps.flatMap(({ after }, later) => after.map((link) => ({ ...link, later })));
  const least = links.map(({ step, later, min }) => ({ from: step, to: later, gap: durations[step] + min }));
  const greatest = links
    .filter(({ max }) => max < Infinity)
    .map(({ step, later, max }) => ({ from: later, to: step, gap: -durations[step] - max }));
  const loop = greatest.length > 0 && positiveLoop(steps.length, [...least, ...greatest.reverse()]);
  if (!loop) return [];

  const limits = loop.filter(({ from, to }) => from > to);
  const stated = limits.map(({ from, to, gap }) => {
    const most = formatDuration((-gap - durations[to]) / TICKS_PER_SECOND);
    return `"${steps[from].name}" must start within ${most} of the end of "${steps[to].name}"`;
  });
  const involved = loop.map(({ to }) => to).sort((a, b) => a - b);
  const names = involved.map((step) => (steps[step].item === NONE ? `"${steps[step].name}"` : 'a move'));
  const excess = formatDuration(loop.reduce((sum, { gap }) => sum + gap, 0) / TICKS_PER_SECOND);
  const message = `${stated.join(', and ')}, but the durations and least waits along ${names.join(', ')} take ${excess} too long. Raise a max_wait, or shorten them.`;
  const task = workflow.tasks[steps[limits[0].from].task];
  const { position } = task.after.find(({ name }) => name === steps[limits[0].to].name) ?? task;
  return [errorAt(position, 'contradictory-waits', message)];
}

/** Bellman-Ford: a loop of rules that makes a step start after itself, if there is one. */
function positiveLoop(size: number, rules: readonly Rule[]): Rule[] | undefined {
  const starts = new Float64Array(size);
  const causes: (Rule | undefined)[] = new Array(size);
  for (let changed = true; changed; ) {
    changed = false;
    for (const rule of rules) {
      if (starts[rule.from] + rule.gap <= starts[rule.to]) continue;
      starts[rule.to] = starts[rule.from] + rule.gap;
      causes[rule.to] = rule;
      changed = true;
    }
    const walkOf = new Int32Array(size).fill(NONE);
    for (let first = 0; first < size; first++) {
      const walk: Rule[] = [];
      let step = first;
      for (let cause = causes[step]; cause && walkOf[step] === NONE; cause = causes[step]) {
        walkOf[step] = first;
        walk.push(cause);
        step = cause.from;
      }
      if (walkOf[step] === first) return walk.slice(walk.findIndex(({ to }) => to === step));
    }
  }
  return undefined;
}
