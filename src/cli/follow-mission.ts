import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import { ExitStatus } from './exit-status.js';
import { LiveView } from './live-view.js';
import { showPlainly } from './plain-view.js';
import { isLive, printable, printJson, seconds } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** An impatient user can still leave, but only knowingly. */
const SIGNALS_TO_QUIT = 3;

/** Shows a mission until it has ended. A signal cancels it, and the process stays until everything has stopped. */
export async function followMission(mission: Mission, { plain = false } = {}): Promise<MissionResult> {
  const live = isLive() && !plain ? new LiveView(mission) : undefined;
  if (!live) showPlainly(mission);
  const say = (line: string): void => (live ? live.print(line) : console.error(line));
  let heard = 0;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (++heard === SIGNALS_TO_QUIT) process.exit(ExitStatus.canceled);
    say(heard === 1 ? 'Stopping.' : 'Still stopping. Once more quits at once, and the robot may go on moving.');
    mission.cancel(`canceled by ${signal}`);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  // A mission that waits only for promises gives Node no reason to stay.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  const result = await mission.result;
  clearInterval(keepAlive);
  return result;
}

/** Prints how a mission ended, and sets the exit status by it. */
export function reportResult({ status, reason, elapsedMs, blackboard }: MissionResult, json = false): void {
  process.exitCode = { SUCCEEDED: ExitStatus.success, FAILED: ExitStatus.negative, CANCELED: ExitStatus.canceled }[
    status
  ];
  if (json) printJson({ status, reason: reason ?? null, elapsedMs, blackboard });
  else console.log('%s', `${status} after ${seconds(elapsedMs)}${reason ? `: ${printable(reason)}` : ''}`);
}
