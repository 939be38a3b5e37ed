// Microseconds from the tick of a Python or C++ leaf to its status, beside a line that is echoed over blocking pipes by
// a bare program in that language. Each is the median of batches that take turns. C++ needs CMAKE_PREFIX_PATH.
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createExecutor, decorator } from 'missiontree';
import { loadLeaves } from 'missiontree/leaves';
import { cmakeBuild } from '../cmake-build.js';

const BATCHES = 101;
const CALLS = 200;
const LEAVES = { condition: '<Yes/>', polled: '<Busy/>', ports: '<AddOne value="{k0}" result="{k0}"/>' };
const blackboard = Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`k${i}`, 0]));
const here = (name) => fileURLToPath(new URL(`leaves/${name}`, import.meta.url));

function timeOf(call) {
  const start = performance.now();
  for (let i = 0; i < CALLS; i++) call();
  return ((performance.now() - start) * 1000) / CALLS;
}

function startEcho([program, ...args]) {
  const folder = mkdtempSync(join(tmpdir(), 'echo-'));
  const paths = ['in', 'out'].map((name) => join(folder, name));
  execFileSync('mkfifo', paths);
  const [to, from] = paths.map((path) => openSync(path, 'r+'));
  const childEnds = [openSync(paths[0], 'r'), openSync(paths[1], 'w')];
  spawn(program, args, { stdio: [...childEnds, 'inherit'] });
  rmSync(folder, { recursive: true });
  const buffer = Buffer.alloc(100);
  return {
    call: () => writeSync(to, '{"op":"tick","node":12}\n') + readSync(from, buffer),
    close: () => [to, from, ...childEnds].map((descriptor) => closeSync(descriptor)),
  };
}

async function compare(file, echoCommand) {
  const echo = startEcho(echoCommand);
  let figures;
  const Timed = decorator('Timed', {
    tick({ child }) {
      const tick = () => {
        const status = child.tick();
        if (status === 'FAILURE') throw new Error(child.failure.message);
        if (status === 'SUCCESS') child.halt();
      };
      const batches = Array.from({ length: BATCHES }, () => [timeOf(tick), timeOf(echo.call)]);
      const [tickUs, echoUs] = [0, 1].map((i) => batches.map((pair) => pair[i]).sort((a, b) => a - b)[BATCHES >> 1]);
      figures = { tickUs, echoUs };
      return 'SUCCESS';
    },
  });
  const executor = await createExecutor({ nodes: [Timed], plugins: [await loadLeaves(file, { tickWaitMs: 10_000 })] });
  const results = {};
  for (const [name, leaf] of Object.entries(LEAVES)) {
    const xml = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Timed>${leaf}</Timed></BehaviorTree></root>`;
    const { status, reason } = await executor.start(xml, { blackboard }).result;
    if (status !== 'SUCCEEDED') throw new Error(reason);
    results[name] = figures;
  }
  await executor.close();
  echo.close();
  return results;
}

export async function measure() {
  const python = await compare(here('leaves.py'), [process.env.MISSIONTREE_PYTHON || 'python3', here('echo.py')]);
  if (!process.env.CMAKE_PREFIX_PATH) return { python };
  const built = cmakeBuild(new URL('leaves', import.meta.url), '-DCMAKE_BUILD_TYPE=Release');
  return { python, cpp: await compare(join(built, 'leaves'), [join(built, 'echo')]) };
}

export function report(languages) {
  const rows = Object.entries(languages).flatMap(([language, leaves]) =>
    Object.entries(leaves).map(([leaf, { tickUs, echoUs }]) => [
      `${language} ${leaf}`,
      { 'tick µs': +tickUs.toFixed(1), 'echo µs': +echoUs.toFixed(1), ratio: +(tickUs / echoUs).toFixed(2) },
    ]),
  );
  console.table(Object.fromEntries(rows));
  if (!languages.cpp) console.log('C++ was left out: CMAKE_PREFIX_PATH is not set.');
}
