import type { Command } from 'commander';
import { wire } from '../../host/wiring.js';
import { createExecutor } from '../../mission/executor.js';
import { readMission } from '../../platform/read-mission.js';
import { VirtualClock } from '../../tree/virtual-clock.js';
import { followMission, reportResult } from '../follow-mission.js';
import { type MissionFlags, withMissionOptions } from '../mission-options.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../reading-options.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';

interface Flags extends ReadingFlags, MissionFlags {
  readonly virtual?: boolean;
  readonly repeat?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withReadingOptions(withMissionOptions(command))
    .description('run a mission')
    .argument('<file>', 'a mission file or a Groot project')
    .option('--virtual', 'run in virtual time, as fast as the computer can')
    .option('--repeat', 'start the root again each time it ends, until Ctrl-C')
    .option('--json', 'print {status, reason, elapsedMs, blackboard} as JSON')
    .action((file: string, flags: Flags) => run(file, flags).finally(exitWhenFlushed));
}

async function run(file: string, flags: Flags): Promise<void> {
  const { tree, set: blackboard, repeat, virtual, json } = flags;
  if (json) reserveStdout();
  const definition = await readMission(file, { ...readingOptions(flags), tree });
  const wiring = await wire({ definition, nodeModules: flags.nodes });
  const clock = virtual ? new VirtualClock({ startDate: Date.now() }) : undefined;
  const executor = await createExecutor({ ...wiring, clock });
  try {
    const mission = executor.start(definition, { tree, blackboard, repeat });
    console.error('%s', `Running ${file}: simulated robot, ${virtual ? 'virtual' : 'real'} time.`);
    reportResult(await followMission(mission), json);
  } finally {
    await executor.close();
  }
}
