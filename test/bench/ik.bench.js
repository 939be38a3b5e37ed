// IK on the chains of ik-baseline.json, by its method. TRAC-IK's time there is carried to this machine by timing
// Orocos KDL in this run: it needs g++ and liborocos-kdl-dev. `--seed=N` draws other targets.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Chain, parseUrdf, solveIk } from '../../dist/kinematics/index.js';
import { findKdl, timeKdl } from './arm/kdl.js';
import { drawConfigurations, reaches } from './arm/targets.js';

export const onRequest = true;

/** The fastest round counts, on both sides. The first also pays for compiling our code, and is shown apart. */
const ROUNDS = 5;
const folder = join(process.env.MISSIONTREE_CORPUS ?? '../shared', 'corpus/robots');

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** No attempt is cut short, so a busy machine changes no result. An answer that took over the budget is a miss. */
function timeOurs(chain, goals, { budgetMs, tolerance }) {
  const began = cpuMs();
  const results = goals.map((goal) => solveIk(chain, goal));
  const meanMs = (cpuMs() - began) / goals.length;
  const iterations = results.reduce((sum, result) => sum + result.iterations, 0) / goals.length;
  const affordable = (budgetMs / meanMs) * iterations;
  const solved = results.filter(
    (result, i) =>
      result.converged && result.iterations <= affordable && reaches(chain, result.joints, goals[i], tolerance),
  );
  return { solvePercent: (100 * solved.length) / goals.length, meanMs, iterations };
}

const fastest = (runs) => runs.reduce((best, run) => (run.meanMs < best.meanMs ? run : best));

export function measure(args) {
  if (!existsSync(folder)) return { absent: `There are no robots in ${folder}. Set MISSIONTREE_CORPUS.` };
  const seed = Number(args.find((arg) => arg.startsWith('--seed='))?.slice('--seed='.length) ?? 1);
  const { method, chains } = JSON.parse(readFileSync(join(folder, 'ik-baseline.json'), 'utf8'));
  const program = findKdl();
  const rows = chains.map(({ urdf, base, tip, kdlLmaRestarts, tracIkTwoCoreEstimate }) => {
    const chain = new Chain(parseUrdf(readFileSync(join(folder, urdf), 'utf8')), { base, tip });
    const configurations = drawConfigurations(chain, method.samples, seed);
    const goals = configurations.map((joints) => chain.forward(joints));
    const rounds = Array.from({ length: ROUNDS }, () => ({
      ours: timeOurs(chain, goals, method),
      kdl: program && timeKdl(program, chain, configurations),
    }));
    const ours = fastest(rounds.map((round) => round.ours));
    const kdl = program && fastest(rounds.map((round) => round.kdl));
    const tracIkMs = kdl && (tracIkTwoCoreEstimate.meanCpuMs * kdl.meanMs) / kdlLmaRestarts.meanCpuMs;
    const firstRoundMs = rounds[0].ours.meanMs;
    return { urdf, base, tip, ...ours, firstRoundMs, kdl, tracIkMs, ratio: kdl && ours.meanMs / tracIkMs };
  });
  return { chains: rows, absent: program ? undefined : 'KDL is absent: install g++ and liborocos-kdl-dev.' };
}

export function report({ chains = [], absent }) {
  const micros = (ms) => ms && Number((ms * 1000).toFixed(1));
  console.table(
    chains.map((row) => ({
      chain: `${row.urdf} ${row.tip}`,
      'solved %': row.solvePercent,
      'mean µs': micros(row.meanMs),
      'first round': micros(row.firstRoundMs),
      iterations: Math.round(row.iterations),
      'KDL %': row.kdl?.solvePercent,
      'KDL µs': micros(row.kdl?.meanMs),
      'TRAC-IK µs': micros(row.tracIkMs),
      'ours / TRAC-IK': row.ratio && Number(row.ratio.toFixed(2)),
    })),
  );
  if (absent) console.log(absent);
}
