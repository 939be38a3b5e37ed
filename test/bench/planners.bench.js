// The built-in planner against POPF on the temporal and robot problems of the corpus, as a `missiontree experiment`.
// Needs MISSIONTREE_CORPUS, and POPF (the path of its program) or `popf` on PATH.
// `--out=FOLDER` keeps the runs and the reports, and takes up those that are there.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { internal } from './internal.js';

const { summaryOf, tablesOf, tableText } = await internal('planning/experiments/tables');

export const onRequest = true;

const cli = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const popf = process.env.POPF ? resolve(process.env.POPF) : 'popf';

function suitesOf(corpus) {
  const suites = {};
  for (const { problem, truth, popf } of JSON.parse(readFileSync(join(corpus, 'baseline.json'), 'utf8')).problems) {
    if (!popf || truth === 'syntax-error') continue;
    const name = basename(dirname(problem));
    suites[name] ??= { folder: join(corpus, dirname(problem)), problems: [] };
    suites[name].problems.push(basename(problem));
  }
  return suites;
}

/** The geometric mean of our makespan over POPF's, where both have a valid temporal plan. */
function makespanRatio(runs) {
  const logs = runs.flatMap(({ planner, domain, problem, makespan }) => {
    const peer = runs.find((run) => run.planner === 'popf' && run.domain === domain && run.problem === problem);
    return planner === 'missiontree' && makespan && peer?.makespan ? [Math.log(makespan / peer.makespan)] : [];
  });
  return { problems: logs.length, ratio: Math.exp(logs.reduce((a, b) => a + b, 0) / logs.length) };
}

export function measure(args) {
  if (!process.env.MISSIONTREE_CORPUS) return { absent: 'MISSIONTREE_CORPUS is not set.' };
  if (spawnSync(popf).error) return { absent: 'POPF is absent: set POPF.' };
  const scratch = mkdtempSync(join(tmpdir(), 'missiontree-bench-'));
  try {
    const file = join(scratch, 'planners.yaml');
    const experiment = {
      title: 'missiontree and POPF',
      limits: { time: 20, memory: 4096 },
      planners: { missiontree: {}, popf: { command: [popf, '{domain}', '{problem}'] } },
      suites: suitesOf(resolve(process.env.MISSIONTREE_CORPUS, 'corpus', 'pddl')),
    };
    writeFileSync(file, JSON.stringify(experiment));
    const flags = ['--json', '--jobs=1', ...args.filter((arg) => arg.startsWith('--out='))];
    const { status, stdout } = spawnSync(process.execPath, [cli, 'experiment', file, ...flags], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    if (status !== 0) throw new Error(`The experiment ended with status ${status}.`);
    const figures = JSON.parse(stdout);
    return { ...figures, makespans: makespanRatio(figures.runs) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export function report(figures) {
  if (figures.absent) return console.log(figures.absent);
  const { problems, ratio } = figures.makespans;
  const makespans = `Makespan over POPF's, on ${problems} problems: ${ratio.toFixed(3)}.`;
  console.log([summaryOf(figures), ...tablesOf(figures).map(tableText), makespans].join('\n\n'));
}
