import type { Command } from 'commander';
import type { ConsoleServer } from '../console/server.js';
import { asksQuestions } from '../host/files/waypoint-file.js';
import { type RecoveryPaths, readRecovery } from '../host/wiring/recovery.js';
import { wire } from '../host/wiring/wiring.js';
import { createExecutor, type Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import type { Store } from '../store/store.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { VirtualClock } from '../tree/virtual-clock.js';
import { askOnTerminal, mayAskPeople } from './ask-on-terminal.js';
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
import { withReadingOptions } from './options/reading-options.js';
import { withRecoveryOptions } from './options/recovery-options.js';
import { type RosFlags, rosFrom, withRosOptions } from './options/ros-options.js';
import { DOMAIN, PROBLEM, STORE } from './options/shared-flags.js';
import {
  type SimulationFlags,
  simulationFrom,
  withSimulationOptions,
  writePlot,
} from './options/simulation-options.js';

/** The values of the flags that `withRunOptions` adds. */
export interface RunFlags
  extends MissionArgumentFlags,
    MissionFlags,
    SimulationFlags,
    RosFlags,
    RecoveryPaths,
    ConsoleFlags {
  readonly watch?: boolean;
  readonly domain?: string;
  readonly problem?: string;
  readonly store?: string;
  readonly virtual?: boolean;
  readonly repeat?: boolean;
  readonly json?: boolean;
}

/** Adds the flags of `run`, which `resume` has too. */
export function withRunOptions(command: Command): Command {
  withRosOptions(withReadingOptions(withRecoveryOptions(withMissionOptions(command))));
  withWaypointOptions(withSimulationOptions(command));
  return withConsoleOptions(command, 'the port for --watch (default: 8080, or else a free one)')
    .option('--watch', 'show the mission in a browser too')
    .option(...DOMAIN)
    .option(...PROBLEM)
    .option(...STORE)
    .option('--virtual', 'run in virtual time, as fast as the computer can')
    .option('--repeat', 'start the root again each time it ends, until Ctrl-C')
    .option('--json', 'print {status, reason, elapsedMs, blackboard} as JSON');
}

export interface RunSetup {
  readonly definition: TreeDefinition;
  /** What to call it, such as `patrol.xml`. */
  readonly title: string;
  readonly store?: Store;
  /** Starts or restores the mission, if there is one to follow. By then no goal of an earlier process is left running. */
  begin(executor: Executor): Mission | undefined | Promise<Mission>;
}

function cannotCancel(error: unknown): never {
  const message = `An earlier run may have left something running: ${messageOf(error)} Stop that and try again, or give the run up with resume --discard.`;
  throw InputError.at({ file: '--store' }, 'leftover-running', message);
}

/** Wires an executor as the flags say, follows one mission on it to its end, and reports that. */
export async function runMission(flags: RunFlags, { definition, title, store, begin }: RunSetup): Promise<void> {
  const { virtual } = flags;
  const served = await consoleOptionsFrom(flags, flags.watch);
  const simulation = await simulationFrom(flags, definition);
  const recovery = await readRecovery(flags, definition);
  const { ros, hardware, performer } = await rosFrom(flags, simulation, definition);
  let executor: Executor | undefined;
  let server: ConsoleServer | undefined;
  try {
    const wiring = await wire({
      definition,
      simulation,
      ros,
      hardware,
      performer,
      recovery,
      pddl: flags,
      nodeModules: flags.nodes,
    });
    const clock = virtual ? new VirtualClock({ startAt: Date.now() }) : ros?.clock;
    const journal = store?.journal({ real: ros !== undefined });
    executor = await createExecutor({ ...wiring, clock, journal, graceMs: ros?.session.graceMs });
    askOnTerminal(executor);
    await store?.cancelAllLeftovers(executor).catch(cannotCancel);
    if (served) server = await openConsole(executor, { ...served, real: ros !== undefined });
    const mission = await begin(executor);
    if (!mission) return;
    const time = virtual ? 'virtual' : ros?.parameter('use_sim_time', false) ? 'simulated' : 'real';
    const verb = mission.restored ? 'Resuming' : 'Running';
    console.error('%s', `${verb} ${title}: ${ros ? 'real robot on ROS 2' : 'simulated robot'}, ${time} time.`);
    // A tree that is redrawn in place would erase the questions.
    const plain = asksQuestions(definition) || mayAskPeople(mission.definition);
    const result = await followMission(mission, { plain, resumable: store !== undefined });
    reportResult(result, flags.json);
    if (mission.suspended)
      console.error('%s', `To go on, give the same options to: missiontree resume --store ${flags.store}`);
    writePlot(flags, simulation, title, result);
    if (server && result.status !== 'CANCELED') await lingerForViewers();
  } finally {
    await server?.close();
    await Promise.resolve(executor?.close()).finally(() => ros?.close());
  }
}
