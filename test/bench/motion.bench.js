// Plans in 100 seeded scenes for each arm. The time is the CPU of the whole call: the worker's search, shortcutting,
// checking and timing. The arms of the corpus are measured too if it is there.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as kinematics from '../../dist/kinematics/index.js';
import { drawScene, withLimbs } from './arm/scenes.js';

export const onRequest = true;

const { Chain, readUrdf, MotionError, planMotion } = kinematics;
const SCENES = 100;
const folder = join(process.env.MISSIONTREE_CORPUS ?? '../shared', 'corpus/robots');

async function* arms() {
  yield new Chain(await readUrdf(fileURLToPath(new URL('../../trees/robots/porter.urdf', import.meta.url))), {
    tip: 'tool',
  });
  if (!existsSync(folder)) return;
  for (const [urdf, base, tip] of [
    ['ur5.urdf', 'base_link', 'tool0'],
    ['panda.urdf', 'panda_link0', 'panda_hand_tcp'],
    ['iiwa14.urdf', 'base_link', 'tool0'],
  ]) {
    yield withLimbs(kinematics, new Chain(await readUrdf(join(folder, urdf)), { base, tip }), 0.04);
  }
}

export async function measure() {
  const rows = [];
  for await (const chain of arms()) {
    const times = [];
    for (let seed = 1; seed <= SCENES; seed++) {
      const { start, goal, scene } = drawScene(kinematics, chain, seed);
      const began = process.cpuUsage();
      try {
        await planMotion(chain, start, goal, { scene });
        const { user, system } = process.cpuUsage(began);
        times.push((user + system) / 1000);
      } catch (error) {
        if (!(error instanceof MotionError)) throw error;
        times.push(Infinity);
      }
    }
    times.sort((a, b) => a - b);
    const [medianMs, slowestMs] = [times[SCENES / 2], times.at(-1)].map(Math.round);
    const withinASecond = times.filter((time) => time <= 1000).length;
    rows.push({ robot: chain.robot.name, joints: chain.joints.length, withinASecond, medianMs, slowestMs });
  }
  return rows;
}

export function report(rows) {
  console.table(rows);
}
