// `missiontree plan` against Fast Downward, as whole commands, on the classical problems of the corpus.
// Needs MISSIONTREE_CORPUS, and FAST_DOWNWARD (the path of fast-downward.py) or that name on PATH.
// `--first` or `--optimal` runs one of the two comparisons.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const onRequest = true;

const cli = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const driver = process.env.FAST_DOWNWARD ?? 'fast-downward.py';
const peer = process.env.PYTHON ? [process.env.PYTHON, driver] : [driver];

/** Standard output, and the user and system seconds of all the command's processes. */
function timed(command, cwd) {
  const script = 'TIMEFORMAT="%U %S"; time "$@" 2>/dev/null';
  const { stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], { cwd, encoding: 'utf8' });
  const [user, system] = stderr.trim().split(' ').map(Number);
  return { stdout, seconds: user + system };
}

function compare(problems, corpus, cwd, ourFlags, peerCommand) {
  return problems.map((entry) => {
    const files = [join(corpus, entry.domain), join(corpus, entry.problem)];
    const ours = timed([process.execPath, cli, 'plan', ...files, '--json', ...ourFlags], cwd);
    const theirs = timed([...peer, ...peerCommand(files, entry)], cwd);
    return {
      problem: entry.problem,
      seconds: ours.seconds,
      cost: JSON.parse(ours.stdout).cost,
      peerSeconds: theirs.seconds,
      peerCost: Number(theirs.stdout.match(/Plan cost: (\d+)/)?.[1]),
    };
  });
}

export function measure(args) {
  if (!process.env.MISSIONTREE_CORPUS) return { absent: 'MISSIONTREE_CORPUS is not set.' };
  if (spawnSync(peer[0], [...peer.slice(1), '--version']).status !== 0)
    return { absent: 'Fast Downward is absent: set FAST_DOWNWARD.' };
  const corpus = resolve(process.env.MISSIONTREE_CORPUS, 'corpus', 'pddl');
  const { problems } = JSON.parse(readFileSync(join(corpus, 'baseline.json'), 'utf8'));
  const solvedBy = (key) => problems.filter((entry) => entry.problem.startsWith('classical/') && entry[key].solved);
  const cwd = mkdtempSync(join(tmpdir(), 'missiontree-bench-'));
  try {
    const figures = {};
    if (!args.includes('--optimal')) {
      figures.first = compare(solvedBy('lamaFirst'), corpus, cwd, [], (files) => ['--alias', 'lama-first', ...files]);
    }
    if (!args.includes('--first')) {
      const search = (files, { optimal }) => [...files, '--search', `astar(${optimal.heuristic}())`];
      figures.optimal = compare(solvedBy('optimal'), corpus, cwd, ['--optimal'], search);
    }
    return figures;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export function report({ absent, ...comparisons }) {
  if (absent) console.log(absent);
  for (const [name, rows] of Object.entries(comparisons)) {
    const total = (key) => rows.reduce((sum, row) => sum + row[key], 0);
    const both = (key, peerKey, digits) =>
      `${total(key).toFixed(digits)} against ${total(peerKey).toFixed(digits)} (${(total(key) / total(peerKey)).toFixed(2)})`;
    const slowest = Math.max(...rows.map(({ seconds }) => seconds)).toFixed(2);
    console.log(
      `${name}: ${rows.length} problems; CPU seconds ${both('seconds', 'peerSeconds', 1)}, at most ${slowest}; cost ${both('cost', 'peerCost', 0)}`,
    );
  }
}
