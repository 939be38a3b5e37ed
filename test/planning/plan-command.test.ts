import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { ROOMS } from './rig.js';
import { blocks } from './solve-here.js';

const filesOf = ([domain, problem]) => folderWith({ 'd.pddl': domain, 'p.pddl': problem });
const plan = (cwd, ...flags) => missiontree(['plan', 'd.pddl', 'p.pddl', ...flags], { cwd });

test('it prints a plan, and writes it as a plan file and as a mission that runs', async () => {
  const cwd = filesOf(ROOMS);
  const { code, stdout } = await plan(
    cwd,
    '--evaluator',
    'h=lmcut()',
    '--search',
    'astar(h)',
    '--json',
    '--out',
    'plan',
    '--emit-tree',
    'tree.xml',
  );
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { status: 'solved', cost: 1, steps: [{ action: 'go', args: ['r1', 'a', 'b'] }] },
  ]);
  expect(readFileSync(join(cwd, 'plan'), 'utf8')).toBe('(go r1 a b)\n; cost = 1 (optimal)\n');
  const run = await missiontree(
    ['run', 'tree.xml', '--virtual', '--json', '--domain', 'd.pddl', '--problem', 'p.pddl'],
    { cwd },
  );
  expect(JSON.parse(run.stdout)).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 1000 });
});

test('a timeout is a negative answer, and a mistake in a file is unusable input', async () => {
  const late = await plan(filesOf(blocks(14)), '--time-limit', '0.01', '--json');
  expect([late.code, JSON.parse(late.stdout)]).toMatchObject([
    1,
    { status: 'timeout', limit: 'time', cost: null, steps: [] },
  ]);
  const bad = await plan(filesOf([ROOMS[0], ROOMS[1].replace(':goal', ':gaol')]));
  expect([bad.code, bad.stderr]).toEqual([
    2,
    'p.pddl:2:79 error unknown-section: There is no section ":gaol". Did you mean ":goal"?\n',
  ]);
});

test('a file that cannot be written, or must not be, is refused before the search', async () => {
  const cwd = filesOf(blocks(14));
  const refusals = [
    ['--out', 'missing/plan', 'The folder "missing" does not exist.'],
    ['--gantt', 'plan.png', 'End its name with .svg.'],
    ['--out', './p.pddl', 'is the domain or the problem'],
  ];
  for (const [flag, file, words] of refusals) {
    const refused = await plan(cwd, '--time-limit', '0.01', flag, file);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining(words) });
  }
});
