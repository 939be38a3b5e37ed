// Joins the modules of `missiontree plan` into one file. Loading them one by one takes longer than solving most problems.
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

/** These have state, or classes that are tested with `instanceof` outside the bundle too, so there must be one copy. */
const SHARED = /\/(diagnostic|budget|terminal)\.js$/;

const leaveOut = {
  name: 'leave-out',
  setup({ onResolve }) {
    onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      if (kind !== 'dynamic-import' && !(kind === 'import-statement' && SHARED.test(path))) return undefined;
      return { path: relative('src/cli/commands', join(resolveDir, path)).replaceAll(sep, '/'), external: true };
    });
  },
};

await build({
  entryPoints: ['src/cli/commands/plan.ts'],
  outfile: 'dist/cli/commands/plan.js',
  bundle: true,
  minifyWhitespace: true,
  lineLimit: 120,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  plugins: [leaveOut],
});
