import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { internal } from '../internal.js';

const { routeBetween } = await internal('kinematics/chain');

/** Builds the timing program against the installed KDL, or names it by KDL_LMA. Undefined if neither can be done. */
export function findKdl() {
  if (process.env.KDL_LMA) return process.env.KDL_LMA;
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-kdl-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const source = fileURLToPath(new URL('kdl-lma.cpp', import.meta.url));
  const program = join(folder, 'kdl-lma');
  try {
    execFileSync('g++', ['-O2', '-I/usr/include/eigen3', source, '-lorocos-kdl', '-o', program], { stdio: 'ignore' });
    return program;
  } catch {
    return undefined;
  }
}

export function timeKdl(program, chain, configurations) {
  const segments = routeBetween(chain.robot, chain.base, chain.tip).map(({ joint }) => {
    const { type, origin, axis, lower, upper } = joint;
    const kind = { fixed: 'f', prismatic: 'p' }[type] ?? 'r';
    const { position: p, orientation: q } = origin;
    const range = type === 'continuous' ? [0, 0] : [lower, upper];
    return [kind, p.x, p.y, p.z, q.x, q.y, q.z, q.w, axis.x, axis.y, axis.z, ...range];
  });
  const input = [segments.length, segments, configurations.length, configurations].flat(2).join(' ');
  const [solved, meanMs] = execFileSync(program, { input, encoding: 'utf8' }).split(' ').map(Number);
  return { solvePercent: (100 * solved) / configurations.length, meanMs };
}
