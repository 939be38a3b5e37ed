import { type Command, Option } from 'commander';
import type { ConsoleServer } from '../console/server.js';
import { asksQuestions } from '../host/files/waypoint-file.js';
import { type ChosenExecutor, type OneRun, openOneRun } from '../host/one-run.js';
import type { Mission } from '../mission/mission.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { VirtualClock } from '../tree/virtual-clock.js';
import { askOnTerminal, confirmOnTerminal, mayAskPeople } from './ask-on-terminal.js';
import { followMission, reportResult } from './follow-mission.js';
import {
  type ConsoleFlags,
  consoleOptionsFrom,
  lingerForViewers,
  openConsole,
  withConsoleOptions,
} from './options/console-options.js';
import { type MissionArgumentFlags, withWaypointOptions } from './options/mission-argument.js';
import { type MissionFlags, withMissionOptions } from './options/mission-options.js';
import { type PlotFlags, plotFrom, plotOption } from './options/plot-option.js';
import { withReadingOptions } from './options/reading-options.js';
import { refuseRealFlags, type SettingFlags, settingsFor, withSettingOptions } from './options/setting-options.js';
import { ROS, STORE } from './options/shared-flags.js';
import { printable } from './terminal.js';

/** The values of the flags that `withRunOptions` adds. */
export interface RunFlags extends MissionArgumentFlags, MissionFlags, SettingFlags, PlotFlags, ConsoleFlags {
  readonly ros?: boolean;
  readonly watch?: boolean;
  readonly virtual?: boolean;
  readonly repeat?: boolean;
  readonly json?: boolean;
}

/** Adds the flags of `run`, which `resume` has too. */
export function withRunOptions(command: Command): Command {
  withSettingOptions(withReadingOptions(withMissionOptions(command)), 'run').addOption(plotOption());
  return withConsoleOptions(withWaypointOptions(command), 'the port for --watch (default: 8080, or else a free one)')
    .option(...ROS)
    .option('--watch', 'show the mission in a browser too')
    .option(...STORE)
    .addOption(new Option('--virtual', 'run in virtual time, as fast as the computer can').conflicts('ros'))
    .option('--repeat', 'start the root again each time it ends, until Ctrl-C')
    .option('--json', 'print {status, reason, elapsedMs, blackboard} as JSON');
}

export interface RunSetup {
  readonly chosen: ChosenExecutor;
  readonly definition: TreeDefinition;
  /** What to call it, such as `patrol.xml`. */
  readonly title: string;
  /** Starts or restores the mission, if there is one to follow. By then no goal of an earlier process is left running. */
  begin(run: OneRun): Mission | undefined | Promise<Mission>;
}

function cannotCancel(error: unknown): never {
  const message = `${messageOf(error)} Stop that and try again, or give the run up with resume --discard.`;
  throw InputError.at({ file: '--store' }, 'leftover-running', message);
}

/** Opens the chosen executor, follows one mission on it to its end, and reports that. */
export async function runMission(flags: RunFlags, { chosen, definition, title, begin }: RunSetup): Promise<void> {
  const { virtual } = flags;
  if (!flags.ros) refuseRealFlags(flags);
  const served = await consoleOptionsFrom(flags, flags.watch);
  const plot = await plotFrom(flags);
  const run = await openOneRun(
    { ...chosen, settings: settingsFor(chosen, definition) },
    {
      mission: definition,
      everyPlugin: served !== undefined,
      ros: flags.ros,
      clock: virtual ? new VirtualClock({ startAt: Date.now() }) : undefined,
      reading: { subtrees: chosen.host.subtrees, format: flags.format },
      confirm: confirmOnTerminal,
      trips: plot.trips,
      onLog: (level, message) => level === 'error' && console.error('%s', message),
    },
  );
  const { executor, store, ros } = run;
  let server: ConsoleServer | undefined;
  try {
    await askOnTerminal(executor);
    for (const { id } of executor.commands.list()) await executor.commands.stopLeftovers(id).catch(cannotCancel);
    for (const { resource, path } of executor.blocks) {
      const advice = `When it is at rest: missiontree unblock ${resource} --store ${store?.file}`;
      console.error('%s', printable(`"${resource}" is blocked, since ${path} may not have stopped. ${advice}`));
    }
    if (served) server = await openConsole(executor, { ...served, real: ros !== undefined });
    const mission = await begin(run);
    if (!mission) return;
    // Nothing has begun yet, so no guard waits for this. From here on, a kill leaves a run to resume.
    store?.flush();
    const time = virtual ? 'virtual' : ros?.parameter('use_sim_time', false) ? 'simulated' : 'real';
    const verb = mission.restored ? 'Resuming' : 'Running';
    console.error('%s', `${verb} ${title}: ${ros ? 'real robot on ROS 2' : 'simulated robot'}, ${time} time.`);
    // A tree that is redrawn in place would erase the questions.
    const plain = asksQuestions(definition) || mayAskPeople(mission.definition);
    const result = await followMission(mission, { plain, resumable: store !== undefined });
    reportResult(result, flags.json);
    if (mission.suspended)
      console.error('%s', `To go on, give the same options to: missiontree resume --store ${store?.file}`);
    plot.write(title, result);
    if (server && result.status !== 'CANCELED') await lingerForViewers();
  } finally {
    await server?.close();
    await run.close();
  }
}
