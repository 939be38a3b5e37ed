import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readExperiment } from '../../../src/planning/experiments/read-experiment.js';
import { ResultsFolder } from '../../../src/planning/experiments/results-folder.js';
import { runExperiment, storedRuns } from '../../../src/planning/experiments/run-experiment.js';
import { cliPath, folderWith, missiontree } from '../../cli-process.js';

const problem = (goal: string) => `(define (problem p) (:domain d) (:init) (:goal ${goal}))`;
const suite = {
  'lamp/domain.pddl': '(define (domain d) (:predicates (lit) (gold)) (:action light :parameters () :effect (lit)))',
  'lamp/p2.pddl': problem('(lit)'),
  'lamp/p10.pddl': problem('(gold)'),
};

/** A stand-in for an outside planner: a shell script that gets the problem as $0 and the plan's file as $1. */
const standIn = (script: string, plan = true) => ({
  command: ['sh', '-c', script, '{problem}', ...(plan ? ['{plan}'] : [])],
});

function setUp(planners, more = {}) {
  const experiment = { planners, suites: { lamp: { folder: 'lamp', problems: 'p2.pddl' } }, ...more };
  return folderWith({ ...suite, 'e.yaml': JSON.stringify(experiment) });
}

async function run(folder: string) {
  const experiment = await readExperiment(join(folder, 'e.yaml'));
  const results = new ResultsFolder(join(folder, 'out'), experiment);
  const made: string[] = [];
  const { signal } = new AbortController();
  await runExperiment(experiment, results, {
    jobs: 4,
    again: false,
    signal,
    onRun: ({ planner }) => made.push(planner),
  });
  return { made: made.sort(), runs: storedRuns(experiment, results) };
}

test('each way that a planner can end is told apart', async () => {
  const planners = {
    writes: standIn('echo "(light)" > "$1"'),
    prints: standIn('echo searching; echo "(light)"; echo done', false),
    anytime: standIn('echo "(light) (light)" > "$1.1"; echo "(light)" > "$1.2"'),
    wrong: standIn('echo "(fly)" > "$1"'),
    garbled: standIn('echo "(light" > "$1"'),
    denies: standIn('echo "(lit)"; echo "Problem unsolvable!"', false),
    bloats: standIn('echo "std::bad_alloc"; exit 134'),
    crashes: standIn('echo "cannot open /x/unsolvable.pddl"; exit 3'),
    spins: standIn('while :; do :; done'),
  };
  const { runs } = await run(setUp(planners, { limits: { time: 1 } }));
  expect(runs.map(({ planner, status, cost }) => [planner, status, cost].join(' ').trim())).toEqual([
    'writes solved 1',
    'prints solved 1',
    'anytime solved 1',
    'wrong invalid',
    'garbled invalid',
    'denies unsolvable',
    'bloats out-of-memory',
    'crashes error',
    'spins timeout',
  ]);
});

test('only what has changed is run again, and a new pattern reads the old logs', async () => {
  const counts = standIn('echo "nodes 3"; echo "nodes 1.5e3"; echo "(light)" > "$1"');
  const folder = setUp({ same: counts, changed: counts });
  expect((await run(folder)).made).toEqual(['changed', 'same']);
  const experiment = JSON.parse(readFileSync(join(folder, 'e.yaml'), 'utf8'));
  experiment.planners.changed = standIn('true');
  writeFileSync(join(folder, 'e.yaml'), JSON.stringify({ ...experiment, values: { nodes: '^nodes (\\S+)' } }));
  const { made, runs } = await run(folder);
  expect([made, runs[0].values, runs[1].values]).toEqual([['changed'], { nodes: 1500 }, {}]);
  writeFileSync(join(folder, 'lamp/p2.pddl'), problem('(and (lit))'));
  expect((await run(folder)).made).toEqual(['changed', 'same']);
});

test('a stored run of version 1 is read, a damaged one is made again, and a newer one is left alone', async () => {
  const folder = setUp({ only: { command: ['true', '{problem}'] } });
  const [first] = (await run(folder)).runs;
  expect(first.folder).toBe('runs/only/lamp/p2-a633aaf4544f');
  const file = join(folder, 'out', first.folder, 'run.json');
  writeFileSync(
    file,
    '{"version":1,"status":"solved","seconds":0.25,"cost":7,"makespan":6.5,"steps":2,"maximize":true}',
  );
  expect(await run(folder)).toMatchObject({
    made: [],
    runs: [{ status: 'solved', seconds: 0.25, cost: 7, makespan: 6.5, steps: 2, maximize: true }],
  });
  writeFileSync(file, '{"version":1,"sta');
  expect((await run(folder)).made).toEqual(['only']);
  writeFileSync(file, '{"version":2}');
  await expect(run(folder)).rejects.toThrow(/newer-format/);
});

test('a planner that is not installed, or a bad problem, stops the experiment and stores nothing', async () => {
  const folder = setUp({ absent: { command: ['./no-such-planner', '{problem}'] } });
  await expect(run(folder)).rejects.toThrow(/planner-not-found: The planner "absent" cannot be started/);
  writeFileSync(join(folder, 'lamp/p2.pddl'), problem('(lt)'));
  await expect(run(folder)).rejects.toThrow(/p2\.pddl:1:\d+ error/);
  expect(existsSync(join(folder, 'out/runs'))).toBe(false);
});

test.each([
  ['planners: {a: {serch: x}}\nsuites: {s: lamp}', /e\.yaml:1:16 .*Did you mean "search"/],
  ['planners: {a: {search: "astr(ff())"}}\nsuites: {s: lamp}', /e\.yaml:1:24 .*astar/],
  ['planners: {a: {command: [popf]}}\nsuites: {s: lamp}', /no-problem/],
  ['planners: {a: }\nsuites: {s: lump}', /e\.yaml:2:\d+ .*no domain at "lump\/domain.pddl"/],
  ['planners: {a: }\nsuites: {s: {folder: lamp, problems: [p2.pddl, q*]}}', /e\.yaml:2:48 .*No problem matches/],
  ['planners: {a: }\nsuites: {s: lamp}\nvalues: {n: "nodes"}', /e\.yaml:3:13 .*needs a group/],
  ['planners: {}\nsuites: {s: lamp}', /There are no planners/],
])('a mistake is placed: %j', async (text, message) => {
  await expect(readExperiment(join(folderWith({ ...suite, 'e.yaml': text }), 'e.yaml'))).rejects.toThrow(message);
});

test('the shipped experiment names its problems in order', async () => {
  const { instances } = await readExperiment('trees/temporal/compare.yaml');
  expect(instances.map(({ name }) => name)).toEqual(['one-robot', 'two-robots', 'eight-crates', 'three-crates']);
});

test('Ctrl-C ends the planners, and the same command then makes the rest', async () => {
  const waits = standIn('[ -e "$0.started" ] || { echo $$ > "$0.started"; exec sleep 100; }; echo "(light)" > "$1"');
  const cwd = setUp({ builtIn: {}, waits }, { suites: { lamp: 'lamp' } });
  writeFileSync(join(cwd, 'lamp/p10.pddl.started'), '');
  const child = spawn(process.execPath, [cliPath, 'experiment', 'e.yaml', '--jobs', '1'], { cwd, stdio: 'ignore' });
  const pid = await vi.waitFor(
    () => Number(readFileSync(join(cwd, 'lamp/p2.pddl.started'), 'utf8').match(/\d+\n/)[0]),
    50_000,
  );
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[0]).toBe(130);
  expect(spawnSync('ps', ['-o', 'stat=', '-p', `${pid}`], { encoding: 'utf8' }).stdout ?? '').toMatch(/^\s*(Z.*\s*)?$/);

  const { code, stdout, stderr } = await missiontree(['experiment', 'e.yaml', '--json', '--domain', 'l*'], { cwd });
  expect([code, stderr.trim().split('\n').length]).toEqual([0, 3]);
  expect(JSON.parse(stdout).totals).toMatchObject([
    { planner: 'builtIn', solved: 1, unsolvable: 1, wrong: 0 },
    { planner: 'waits', solved: 1, unsolvable: 0, wrong: 1 },
  ]);
  expect(readFileSync(join(cwd, 'e-results/runs.csv'), 'utf8')).toContain('waits,lamp,p10,invalid');
  expect(readFileSync(join(cwd, 'e-results/report.html'), 'utf8')).toContain('builtIn against waits');
});
