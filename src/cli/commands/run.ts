import type { Command } from 'commander';
import { asksQuestions } from '../../host/simulation-waypoints.js';
import { wire } from '../../host/wiring.js';
import { createExecutor } from '../../mission/executor.js';
import { VirtualClock } from '../../tree/virtual-clock.js';
import { followMission, reportResult } from '../follow-mission.js';
import { type MissionFlags, withMissionOptions } from '../mission-options.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../reading-options.js';
import {
  readMissionOrWaypoints,
  type SimulationFlags,
  simulationFrom,
  withSimulationOptions,
  writePlot,
} from '../simulation-options.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';

interface Flags extends ReadingFlags, MissionFlags, SimulationFlags {
  readonly virtual?: boolean;
  readonly repeat?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withSimulationOptions(withReadingOptions(withMissionOptions(command)))
    .description('run a mission')
    .argument('<file>', 'a mission file, a Groot project or a waypoint file')
    .option('--virtual', 'run in virtual time, as fast as the computer can')
    .option('--repeat', 'start the root again each time it ends, until Ctrl-C')
    .option('--json', 'print {status, reason, elapsedMs, blackboard} as JSON')
    .action((file: string, flags: Flags) => run(file, flags).finally(exitWhenFlushed));
}

async function run(file: string, flags: Flags): Promise<void> {
  const { tree, set: blackboard, repeat, virtual, json } = flags;
  if (json) reserveStdout();
  const definition = await readMissionOrWaypoints(file, { ...readingOptions(flags), tree }, flags);
  const simulation = await simulationFrom(flags, definition);
  const wiring = await wire({ definition, simulation, nodeModules: flags.nodes });
  const clock = virtual ? new VirtualClock({ startDate: Date.now() }) : undefined;
  const executor = await createExecutor({ ...wiring, clock });
  try {
    const mission = executor.start(definition, { tree, blackboard, repeat });
    console.error('%s', `Running ${file}: simulated robot, ${virtual ? 'virtual' : 'real'} time.`);
    // A tree that is redrawn in place would erase the questions.
    const result = await followMission(mission, { plain: asksQuestions(definition) });
    reportResult(result, json);
    writePlot(flags, simulation, file, result);
  } finally {
    await executor.close();
  }
}
