import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };

const src = fileURLToPath(new URL('./src/', import.meta.url));

/** Tests import the package by its public names and get its source. */
const alias = Object.entries(manifest.exports)
  .filter(([, target]) => target.startsWith('./dist/'))
  .map(([subpath, target]) => ({
    find: new RegExp(`^missiontree${subpath.slice(1)}$`),
    replacement: target.replace('./dist/', src).replace(/\.js$/, '.ts'),
  }));

export default defineConfig({
  resolve: { alias },
  test: {
    globalSetup: 'test/build-first.ts',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    isolate: false,
    maxWorkers: 2,
    projects: [
      {
        name: 'unit',
        include: ['test/**/*.test.ts'],
        exclude: [
          'test/corpus/**',
          'test/ros/real/**',
          'test/ros/nav2/**',
          'test/console/browser/**',
          'test/package/**',
          'test/system/**',
          'test/leaves/cpp/**',
        ],
      },
      { name: 'browser', include: ['test/console/browser/**/*.test.ts'], testTimeout: 180_000 },
      { name: 'cpp', include: ['test/leaves/cpp/**/*.test.ts'], fileParallelism: false },
      { name: 'package', include: ['test/package/**/*.test.ts'], testTimeout: 300_000, hookTimeout: 600_000 },
      { name: 'system', include: ['test/system/**/*.test.ts'] },
      { name: 'corpus', include: ['test/corpus/**/*.test.ts'], testTimeout: 300_000 },
      { name: 'nav2', include: ['test/ros/nav2/**/*.test.ts'], testTimeout: 900_000, fileParallelism: false },
      {
        name: 'ros',
        include: ['test/ros/real/**/*.test.ts'],
        globalSetup: 'test/ros/real/set-up.ts',
        testTimeout: 300_000,
        fileParallelism: false,
      },
    ].map((test) => ({ extends: true as const, test })),
  },
});
