import type { Command } from 'commander';
import { asksQuestions } from '../../host/simulation-waypoints.js';
import { wire } from '../../host/wiring.js';
import { createExecutor, type Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { VirtualClock } from '../../tree/virtual-clock.js';
import { followMission, reportResult } from '../follow-mission.js';
import { type MissionFlags, withMissionOptions } from '../mission-options.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../reading-options.js';
import { type RosFlags, rosFrom, withRosOptions } from '../ros-options.js';
import {
  readMissionOrWaypoints,
  type SimulationFlags,
  simulationFrom,
  withSimulationOptions,
  writePlot,
} from '../simulation-options.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';

interface Flags extends ReadingFlags, MissionFlags, SimulationFlags, RosFlags {
  readonly domain?: string;
  readonly problem?: string;
  readonly virtual?: boolean;
  readonly repeat?: boolean;
  readonly json?: boolean;
}

/** Where the mission comes from. Commands that make one from another kind of file share all of `run` through this. */
export interface MissionSource<Own = unknown> {
  /** What the command's argument is. */
  readonly file: string;
  read(file: string, flags: Flags & Own): Promise<TreeDefinition>;
  /** Called before the first tick. */
  watch?(mission: Mission, flags: Flags & Own): void;
}

const missionFile: MissionSource = {
  file: 'a mission file, a Groot project or a waypoint file',
  read: (file, flags) => readMissionOrWaypoints(file, { ...readingOptions(flags), tree: flags.tree }, flags),
};

export function define(command: Command, source: MissionSource = missionFile): void {
  withSimulationOptions(withRosOptions(withReadingOptions(withMissionOptions(command))))
    .description('run a mission')
    .argument('<file>', source.file)
    .option('--domain <file>', 'the PDDL domain to plan in (default: NAME.domain.pddl beside NAME.xml)')
    .option('--problem <file>', 'the PDDL problem that gives the first facts (default: NAME.problem.pddl)')
    .option('--virtual', 'run in virtual time, as fast as the computer can')
    .option('--repeat', 'start the root again each time it ends, until Ctrl-C')
    .option('--json', 'print {status, reason, elapsedMs, blackboard} as JSON')
    .action((file: string, flags: Flags) => run(file, flags, source).finally(exitWhenFlushed));
}

async function run(file: string, flags: Flags, source: MissionSource): Promise<void> {
  const { tree, set: blackboard, repeat, virtual, json } = flags;
  if (json) reserveStdout();
  const definition = await source.read(file, flags);
  const simulation = await simulationFrom(flags, definition);
  const { ros, hardware } = await rosFrom(flags, simulation, definition);
  let executor: Executor | undefined;
  try {
    const wiring = await wire({ definition, simulation, ros, hardware, pddl: flags, nodeModules: flags.nodes });
    const clock = virtual ? new VirtualClock({ startDate: Date.now() }) : ros?.clock;
    executor = await createExecutor({ ...wiring, clock, graceMs: ros?.session.graceMs });
    const mission = executor.start(definition, { tree, blackboard, repeat });
    const time = virtual ? 'virtual' : ros?.parameter('use_sim_time', false) ? 'simulated' : 'real';
    console.error('%s', `Running ${file}: ${ros ? 'real robot on ROS 2' : 'simulated robot'}, ${time} time.`);
    source.watch?.(mission, flags);
    // A tree that is redrawn in place would erase the questions.
    const result = await followMission(mission, { plain: asksQuestions(definition) });
    reportResult(result, json);
    writePlot(flags, simulation, file, result);
  } finally {
    await Promise.resolve(executor?.close()).finally(() => ros?.close());
  }
}
