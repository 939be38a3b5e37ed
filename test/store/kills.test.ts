// The real command is killed at seeded moments and resumed. KILLS=200 gives the long form, and SEED another one.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openStore } from 'missiontree/store';
import { expect, test } from 'vitest';
import { journalRows, snapshotOf } from '../../src/store/journal-rows.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { cliPath, folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { copyOf } from './store-rig.js';

const KILLS = Number(process.env.KILLS ?? 5);
const ROUNDS = 3;
const OPTIONS = ['--store', 'robot.db', '--nodes', resolve('test/store/ledger-nodes.js')];

const TYPES = {
  fetch: 'AsyncAgain',
  stamp: 'SyncOnce',
  pour: 'AsyncOnce',
  count: 'SyncAgain',
  stir: 'PolledAgain',
  press: 'PolledOnce',
  wipe: 'AsyncAgain',
  sign: 'AsyncOnce',
};
const isRepeatable = (key: string) => TYPES[key.split('.')[0]].endsWith('Again');
const leaf = (name: string) => `<ForceSuccess><${TYPES[name]} name="${name}" done="{@${name}}"/></ForceSuccess>`;

const MISSION = missionOf(
  `<Repeat num_cycles="${ROUNDS}"><Sequence>
    <Script code="round += 1"/>
    ${leaf('fetch')}${leaf('stamp')}
    <Finally>
      <Parallel>
        <Lock resource="bench"><Sequence>${leaf('pour')}${leaf('count')}</Sequence></Lock>
        <Lock resource="bench">${leaf('stir')}</Lock>
        <SubTree ID="Press" _autoremap="true"/>
      </Parallel>
      <Sequence>${leaf('wipe')}${leaf('sign')}</Sequence>
    </Finally>
  </Sequence></Repeat>`,
  `<BehaviorTree ID="Press">${leaf('press')}</BehaviorTree>`,
);

const runArguments = (ledger: string) => ['run', 'm.xml', ...OPTIONS, '--set', 'round=0', '--set', `ledger=${ledger}`];
const linesOf = (ledger: string) => (existsSync(ledger) ? readFileSync(ledger, 'utf8').trimEnd().split('\n') : []);

/** Looks at a copy, so that the next process meets the files as the last one left them. */
function look(folder: string) {
  const store = openStore(copyOf({ file: join(folder, 'robot.db') }));
  const [row] = journalRows(store.database, 'default');
  const keys = row ? snapshotOf(store.database, row).state.nodes[0].keys : [];
  const ends = keys.filter(([name]) => name in TYPES).map(([name, round]) => `${name}.${round}`);
  const [run] = store.history.list();
  const seen = { run: run && store.history.get(run.id), ends };
  store.close();
  return seen;
}

/** Holds the ledger of a mission that has ended against the rules. Gives how many actions were restarted and reported. */
function audit(lines: string[], { status, executions }) {
  expect(status).toBe('SUCCEEDED');
  const rows = executions.filter(({ type }) => /(Again|Once)$/.test(type));
  const keyOf = ({ path, inputs }) => `${path.split('/').at(-1)}.${inputs.round}`;
  const all = Object.keys(TYPES).flatMap((name) => Array.from({ length: ROUNDS }, (_, i) => `${name}.${i + 1}`));
  expect(rows.map(keyOf).sort()).toEqual(all.sort());

  const journaled = new Set();
  let begunInThisLife = new Set();
  let atBench: string | undefined;
  for (const line of lines) {
    const [what, ...keys] = line.split(' ');
    const [key] = keys;
    if (what === 'cut') {
      for (const ended of keys) journaled.add(ended);
      [begunInThisLife, atBench] = [new Set(), undefined];
      continue;
    }
    const usesBench = /^(pour|count|stir)/.test(key);
    if (what === 'begin') {
      expect([line, journaled.has(key), begunInThisLife.has(key), usesBench && atBench]).toEqual([
        line,
        false,
        false,
        usesBench && undefined,
      ]);
      begunInThisLife.add(key);
    }
    if (usesBench) atBench = what === 'begin' ? key : undefined;
  }

  const tally = { restarted: 0, reported: 0 };
  for (const row of rows) {
    const key = keyOf(row);
    const begins = lines.filter((line) => line === `begin ${key}`).length;
    if (isRepeatable(key)) expect(row).toMatchObject({ status: 'SUCCESS' });
    else expect(begins, key).toBeLessThanOrEqual(1);
    if (row.status === 'SUCCESS') expect(lines).toContain(`end ${key}`);
    else expect(row.reason).toMatch(/^interrupted/);
    if (!/^(wipe|sign)/.test(key)) {
      const cleanupBegan = lines.indexOf(`begin wipe.${row.inputs.round}`);
      expect(lines.findLastIndex((line) => line.endsWith(` ${key}`) && !line.startsWith('cut'))).toBeLessThan(
        cleanupBegan,
      );
    }
    tally.restarted += Math.max(0, begins - 1);
    tally.reported += Number(row.status !== 'SUCCESS');
  }
  return tally;
}

test(`through ${KILLS} SIGKILLs, nothing journaled runs again and nothing is lost`, {
  timeout: 60_000 + KILLS * 20_000,
}, async () => {
  const random = seededRandom(Number(process.env.SEED ?? 1));
  const folder = folderWith({ 'm.xml': MISSION });
  const total = { kills: 0, missions: 0, restarted: 0, reported: 0 };
  while (total.kills < KILLS) {
    const ledger = join(folder, `ledger${total.missions++}`);
    let { run } = look(folder);
    const earlierId = run?.id;
    const isOurs = (latest) => latest?.id !== earlierId;
    while (!isOurs(run) || run.status === 'INTERRUPTED') {
      const args = isOurs(run) ? ['resume', ...OPTIONS] : runArguments(ledger);
      const child = spawn(process.execPath, [cliPath, ...args], { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
      const closed = once(child, 'close');
      child.stderr.resume();
      if (total.kills < KILLS) {
        // One kill in ten comes while the process starts and takes the store over.
        const [early, share] = [random() < 0.1, random()];
        if (!early) await Promise.race([once(child.stderr, 'data'), closed]);
        await sleep(share * (early ? 600 : 120));
        child.kill('SIGKILL');
      }
      const [code, signal] = await closed;
      expect(signal ?? code).toBeOneOf(['SIGKILL', 0]);
      const seen = look(folder);
      run = seen.run;
      if (signal) total.kills++;
      appendFileSync(ledger, `${['cut', ...seen.ends].join(' ')}\n`);
    }
    const { restarted, reported } = audit(linesOf(ledger), run);
    total.restarted += restarted;
    total.reported += reported;
  }
  if (process.env.KILLS) console.log(total);
});

test('when the files may grow no more, the mission stops and says why, and its cleanup and its end are recorded', async () => {
  const folder = folderWith({ 'm.xml': MISSION });
  const ledger = join(folder, 'ledger');
  // The limit is in blocks of 512 bytes. Writes past it fail, as on a full disk.
  const limited = [
    '-c',
    'ulimit -f 600; exec "$@"',
    'sh',
    process.execPath,
    cliPath,
    ...runArguments(ledger),
    '--json',
  ];
  const stdout = await new Promise((done) => execFile('sh', limited, { cwd: folder }, (_, out) => done(out)));
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'FAILED',
    reason: expect.stringContaining('The journal cannot be written'),
  });
  const { run } = look(folder);
  const count = (step: string) => linesOf(ledger).filter((line) => line.startsWith(step)).length;
  expect([run.status, count('end sign') >= count('begin pour'), count('end sign') < ROUNDS]).toEqual([
    'FAILED',
    true,
    true,
  ]);
  expect(run.executions.filter(({ path }) => path === 'sign')).toHaveLength(count('end sign'));
});
