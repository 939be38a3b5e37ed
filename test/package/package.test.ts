// The package as users get it: installed in a project of their own, with nothing of the checkout in reach.
import { spawn, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { CPP_PAGE, followPage, isRunnable } from './follow-page.js';
import { commit, install, pack } from './install.js';

const PAGES = ['README.md', 'docs/tutorial.md', ...readdirSync('docs/how-to').map((name) => `docs/how-to/${name}`)];
const RUNNABLE_PAGES = PAGES.filter((page) => page !== CPP_PAGE && isRunnable(readFileSync(page, 'utf8')));

const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
let tarball: string;
beforeAll(() => {
  tarball = pack(folder);
});

/** Runs a program that must succeed, and gives its output. */
function output(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

test('publint and are-the-types-wrong find nothing', () => {
  expect(output('.', 'npx', 'publint', 'run', tarball, '--strict')).toContain('All good!');
  expect(output('.', 'npx', 'attw', tarball)).toContain('node16 (from ESM): 🟢');
});

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', () => commit(folder)],
])('installed from %s', (name, source) => {
  const project = join(folder, name);
  const installed = join(project, 'node_modules/missiontree');
  const bin = join(project, 'node_modules/.bin/missiontree');
  const node = (...args: string[]) => output(project, process.execPath, ...args);
  beforeAll(() => {
    install(project, source());
    for (const part of ['examples', 'trees']) cpSync(join(installed, part), join(project, part), { recursive: true });
  });

  test('import and require give the same exports of every entry', () => {
    const entries = Object.keys(manifest.exports).filter((subpath) => !subpath.endsWith('.json'));
    const program = `(async () => {
      for (const name of ${JSON.stringify(entries.map((subpath) => `missiontree${subpath.slice(1)}`))}) {
        const [required, imported] = [require(name), await import(name)];
        const names = Object.keys(imported);
        console.log(names.length > 0 && names.every((key) => required[key] === imported[key]));
      }
    })()`;
    expect(node('--input-type=commonjs', '-e', program)).toBe('true\n'.repeat(entries.length));
  });

  test('the main entry loads no other package', () => {
    const hook = resolve('test/package/fixtures/list-imports.js');
    const lines = node('--import', hook, '--input-type=module', '-e', "import 'missiontree'");
    const ours = [...lines.matchAll(/^(\S+) from .*node_modules\/missiontree\/dist\//gm)].map(([, name]) => name);
    expect([lines, ours]).toEqual([expect.stringMatching(/^missiontree from /m), []]);
  });

  test('the header for C++ is there', () => {
    expect(output(installed, 'ls', 'leaves/cpp', 'leaves/cpp/include/missiontree')).toMatch(/CMakeLists.*serve\.hpp/s);
  });

  test('npx runs the command from within the package too, where there is nothing to build', () => {
    expect(output(join(installed, 'examples'), 'npx', '--no', '--', 'missiontree', '--version')).toBe(
      `${manifest.version}\n`,
    );
  });

  test('the embedded engine runs in Node, and from a bundle for a browser', async () => {
    const example = { entryPoints: [join(project, 'examples/embed.ts')], format: 'esm' } as const;
    await build({ ...example, outfile: join(project, 'embed.js') });
    await build({ ...example, outfile: join(project, 'page.js'), bundle: true, platform: 'browser' });
    expect(node('embed.js')).toContain('SUCCEEDED with 6 litres');
    expect(node('page.js')).toContain('SUCCEEDED with 6 litres');
  });

  test.each([
    'missiontree/http',
    'missiontree/recovery',
    'missiontree/toolkit',
    'missiontree/toolkit/charts',
    'missiontree/toolkit/geometry',
  ])('%s can be bundled for a browser too', async (entry) => {
    const stdin = { contents: `export * from '${entry}';`, resolveDir: project };
    const { outputFiles } = await build({ stdin, bundle: true, write: false, format: 'esm', platform: 'browser' });
    expect(outputFiles[0].text).toMatch(/^export \{/m);
  });

  test('the warehouse delivers across a SIGKILL', () => {
    const file = 'examples/warehouse/missiontree.yaml';
    cpSync('test/examples/killed-warehouse.js', join(project, 'killed.js'));
    cpSync('test/package/fixtures/resumed-warehouse.js', join(project, 'resumed.js'));
    expect(output(project, bin, 'check', '--host', file)).toContain('no problems');
    expect(spawnSync(process.execPath, ['killed.js', file], { cwd: project }).signal).toBe('SIGKILL');
    expect(node('resumed.js', file)).toContain('SUCCEEDED SUCCEEDED');
  });

  test('`serve` gives the console its page', async () => {
    const serve = spawn(bin, ['serve', '--port', '0'], { cwd: project, stdio: ['ignore', 'ignore', 'pipe'] });
    onTestFinished(() => void serve.kill('SIGKILL'));
    let url: string;
    for await (const line of createInterface(serve.stderr)) {
      url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
      if (url) break;
    }
    expect(await (await fetch(url)).text()).toContain('app.js');
    expect((await fetch(`${url}/app.js`)).status).toBe(200);
  });

  describe('with zeromq, which Groot2 needs', () => {
    beforeAll(() => void output(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', 'zeromq'));

    test.concurrent.for(RUNNABLE_PAGES)('%s does what it says', (page, context) =>
      followPage(readFileSync(page, 'utf8'), join(project, basename(page, '.md')), dirname(bin), context),
    );
  });
});
