// The real command, or its child, is killed at seeded moments. KILLS=200 gives the long form, and SEED another one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { isRunning } from './processes.js';
import { missionXml, SOON, scratchFolder } from './rig.js';

const KILLS = Number(process.env.KILLS ?? 6);

const step = (leaf: string, name: string, ports: string) =>
  `<ForceSuccess><${leaf} name="${name}" ${ports} ledger="ledger"/></ForceSuccess>`;
const round = (n: number) => `${step('Dose', `dose${n}`, `block_ms="${n % 2 ? 2 : 25}"`)}
  <Parallel>${step('Drive', `drive${n}`, 'polls="3" stop_ms="20"')}${step('Dose', `stamp${n}`, '')}</Parallel>`;
const MISSION = missionXml(`<Sequence>${[1, 2, 3].map(round).join('')}<Sleep msec="200"/></Sequence>`);

async function killOnce(file: string, victim: 'executor' | 'child', random: () => number) {
  const folder = scratchFolder({ ledger: '', 'm.xml': MISSION });
  const ledger = () => [...readFileSync(join(folder, 'ledger'), 'utf8').matchAll(/^(\d+) (\S+) (\S+)$/gm)];
  const start = (...args: string[]) => {
    const command = [resolve('dist/cli/main.js'), ...args, '--nodes', file, '--store', 'robot.db', '--json'];
    const executor = spawn(process.execPath, command, { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
    return { executor, ended: Promise.all([executor.stdout.toArray(), once(executor, 'exit')]) };
  };

  const first = start('run', 'm.xml');
  const lines = 1 + Math.floor(random() * 16);
  await vi.waitFor(() => expect(ledger().length).toBeGreaterThanOrEqual(lines), { ...SOON, interval: 5 });
  await sleep(random() * 10);
  process.kill(victim === 'child' ? Number(ledger()[0][1]) : first.executor.pid, 'SIGKILL');
  const [output] = await first.ended;

  if (victim === 'executor') {
    // At once, as a service manager would. An action that was cut off may have left its claim blocked.
    await start('resume').ended;
  } else {
    const { status, reason } = JSON.parse(Buffer.concat(output).toString());
    const isCutOff = ledger().filter(([, , , what]) => what === 'start').length * 2 > ledger().length;
    if (isCutOff) expect([status, reason]).toEqual(['FAILED', expect.stringContaining('ended')]);
  }

  const pids = [...new Set(ledger().map(([, pid]) => Number(pid)))];
  await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), SOON);
  const entries = ledger();
  const names = (...whats: string[]) =>
    entries.filter(([, , , what]) => whats.includes(what)).map(([, , name]) => name);
  expect(names('start'), 'no step began twice').toEqual([...new Set(names('start'))]);
  if (victim === 'executor') expect(names('done', 'stopped').sort(), 'all has ended').toEqual(names('start').sort());
  const byProcess = entries.map(([, pid]) => pids.indexOf(Number(pid)));
  expect(byProcess, 'no child worked beside the one before').toEqual(byProcess.toSorted());
  return { halted: names('stopped').length, resumed: pids.length - 1 };
}

export function killTest(file: string) {
  test(`in ${KILLS} kills of either process, no leaf is left running and no step repeats`, {
    timeout: KILLS * 60_000,
  }, async () => {
    const random = seededRandom(Number(process.env.SEED ?? 1));
    const totals = { halted: 0, resumed: 0 };
    for (let kill = 0; kill < KILLS; kill++) {
      const { halted, resumed } = await killOnce(file, kill % 2 ? 'child' : 'executor', random);
      totals.halted += halted;
      totals.resumed += resumed;
    }
    if (process.env.KILLS) console.log(totals);
  });
}
