// How long `check` and `run` of a one-node mission take, beside a Node that does nothing.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROUNDS = 21;
const cli = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

function wallMs(args) {
  const began = performance.now();
  execFileSync(process.execPath, args, { stdio: 'pipe' });
  return performance.now() - began;
}

export function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
  const file = join(folder, 'one.xml');
  writeFileSync(file, '<root BTCPP_format="4"><BehaviorTree ID="One"><AlwaysSuccess/></BehaviorTree></root>');
  const commands = { 'node -e 0': ['-e', '0'], check: [cli, 'check', file], run: [cli, 'run', file] };
  const rounds = Array.from({ length: ROUNDS }, () => Object.values(commands).map(wallMs));
  rmSync(folder, { recursive: true });
  return Object.fromEntries(
    Object.keys(commands).map((name, index) => [name, Math.min(...rounds.map((round) => round[index]))]),
  );
}

export function report(figures) {
  for (const [name, ms] of Object.entries(figures))
    console.log(`${name.padEnd(12)}${ms.toFixed(0).padStart(5)} ms  ${(ms / figures['node -e 0']).toFixed(2)} times`);
}
