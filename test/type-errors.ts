import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { folderWith } from './cli-process.js';

const packageFolder = (name: string) => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));

/** Compiles modules, by name, as a user's strict project would against the built package. Gives the compiler's output. */
export function typeErrors(modules: Record<string, string>) {
  const typeRoots = [dirname(packageFolder('@types/node'))];
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'NodeNext',
    target: 'ES2022',
    types: ['node'],
    typeRoots,
  };
  const folder = folderWith({
    ...Object.fromEntries(Object.entries(modules).map(([name, code]) => [`${name}.mts`, code])),
    // Its own declarations exist only where ROS does.
    'rclnodejs.d.ts': "declare module 'rclnodejs';",
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/missiontree'), 'dir');
  const tsc = join(packageFolder('typescript'), 'bin/tsc');
  const { stdout, stderr } = spawnSync(process.execPath, [tsc, '--pretty', 'false'], { cwd: folder, encoding: 'utf8' });
  return stdout + stderr;
}
