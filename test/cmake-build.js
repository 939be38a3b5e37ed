import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../node_modules/.cache/cmake', import.meta.url));

/** Builds a CMake project against the BehaviorTree.CPP in CMAKE_PREFIX_PATH, and gives the folder of its programs. */
export function cmakeBuild(url, ...options) {
  const source = fileURLToPath(url);
  const key = JSON.stringify([source, options, process.env.CMAKE_PREFIX_PATH]);
  const folder = join(CACHE, createHash('sha256').update(key).digest('hex').slice(0, 12));
  const configure = ['-S', source, '-B', folder, ...options];
  for (const args of [configure, ['--build', folder]]) {
    const { status, stdout, stderr, error } = spawnSync('cmake', args, { encoding: 'utf8' });
    if (status !== 0) throw new Error(`cmake failed on ${source}:\n${error?.message ?? (stderr || stdout)}`);
  }
  return folder;
}
