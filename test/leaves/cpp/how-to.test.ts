// Needs CMake, and BehaviorTree.CPP 4 or 3.8 in CMAKE_PREFIX_PATH.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'vitest';
import { CPP_PAGE, followPage } from '../../package/follow-page.js';
import { commit, install, pack } from '../../package/install.js';

test.for([
  ['the tarball', pack],
  ['a git URL', commit],
])('installed from %s, the how-to does what it says', { timeout: 900_000 }, async ([, source], context) => {
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
  context.onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const project = join(folder, 'project');
  install(project, source(folder));
  await followPage(readFileSync(CPP_PAGE, 'utf8'), join(project, 'robot'), join(project, 'node_modules/.bin'), context);
});
