import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createExecutor, type ExecutorOptions, type Plugin } from 'missiontree';
import { afterAll, onTestFinished } from 'vitest';

export const missionXml = (body: string, subtrees = '') =>
  `<root BTCPP_format="4" main_tree_to_execute="Main"><BehaviorTree ID="Main">${body}</BehaviorTree>${subtrees}</root>`;

/** Runs missions with a plugin whose process lasts for all tests of a file. The child lives in real time, so they do. */
export async function rigFor(plugin: Plugin) {
  const keeper = await createExecutor({ plugins: [plugin] });
  let log: string[] = [];
  keeper.on('log', ({ message }) => log.push(message));
  afterAll(() => keeper.close());

  return async (options: ExecutorOptions = {}) => {
    const executor = await createExecutor({ beatMs: 2, ...options, plugins: [plugin] });
    onTestFinished(() => executor.close());
    const lines: string[] = [];
    log = lines;
    executor.on('log', ({ message, level }) => level !== 'warning' && lines.push(message));
    const start = (body: string, blackboard = {}, subtrees = '') =>
      executor.start(missionXml(body, subtrees), { blackboard });
    const run = (...args: Parameters<typeof start>) => start(...args).result;
    return { executor, start, run, log: lines };
  };
}

export type Rig = Awaited<ReturnType<typeof rigFor>>;

export const SOON = { interval: 2, timeout: 20_000 };

/** A folder with these files, for the length of the test. */
export function scratchFolder(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'leaves-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { mode: 0o755 });
  return folder;
}
