import type { Command } from 'commander';
import { readMission } from '../../platform/read-mission.js';
import { findMissionFiles } from '../../platform/read-mission-folder.js';
import { type ConsoleFlags, consoleOptionsFrom, onUsualPort, withConsoleOptions } from '../options/console-options.js';
import { type ReadingFlags, withReadingOptions } from '../options/reading-options.js';
import { executorFrom, type SettingFlags, withSettingOptions } from '../options/setting-options.js';
import { MODELS } from '../options/shared-flags.js';
import { onStopSignal, stayFor } from '../signals.js';
import { exitWhenFlushed } from '../terminal.js';

interface Flags extends ConsoleFlags, ReadingFlags, SettingFlags {
  readonly models?: string[];
}

export function define(command: Command): void {
  withConsoleOptions(
    withSettingOptions(withReadingOptions(command), 'rehearse'),
    'serve the editor on this port (default: 8080, or a free one)',
  )
    .description("edit a folder's missions in a browser, as trees and as XML; no robot moves")
    .argument('[folder]', 'the project; nothing outside it is written', '.')
    .option(...MODELS)
    .action((folder: string, flags: Flags) => edit(folder, flags).finally(exitWhenFlushed));
}

async function edit(folder: string, flags: Flags): Promise<void> {
  const served = (await consoleOptionsFrom(flags, true)) ?? {};
  const models = await Promise.all((flags.models ?? []).flatMap(findMissionFiles).map((path) => readMission(path)));
  const project = { ...(await executorFrom(flags)), format: flags.format, models };
  const { serveFolder } = await import('../../console/folder/serve-folder.js');
  const stopped = new Promise((resolve) => onStopSignal(resolve, console.error, ['SIGINT', 'SIGTERM']));
  const server = await onUsualPort((options) => serveFolder(folder, project, options), served);
  console.error(
    '%s',
    `The editor for ${folder} is at ${server.url}${served.token ? ', and asks for the token' : ''}. Its robots are simulated.`,
  );
  await stayFor(stopped);
  await server.close();
}
