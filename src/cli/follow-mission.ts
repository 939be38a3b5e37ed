import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import { failureFrom } from '../tree/failure.js';
import { ExitStatus } from './exit-status.js';
import { onStopSignal, onUncaughtError, stayFor } from './signals.js';
import { isLive, printable, printJson, seconds } from './terminal.js';
import { LiveView } from './views/live-view.js';
import { showPlainly } from './views/plain-view.js';

/**
 * Shows a mission until it has ended. A signal cancels it, and the process stays until everything has stopped.
 * One that is `resumable` is canceled by Ctrl-C alone, and suspended by the other signals.
 */
export function followMission(mission: Mission, { plain = false, resumable = false } = {}): Promise<MissionResult> {
  const live = isLive() && !plain ? new LiveView(mission) : undefined;
  if (!live) showPlainly(mission);
  const say = (line: string) => (live ? live.print(line) : console.error('%s', line));
  onUncaughtError((error) => mission.runtime.fail(failureFrom(mission.root, error, 'uncaught-error')), say);
  onStopSignal(
    (signal) => (resumable && signal !== 'SIGINT' ? mission.suspend() : mission.cancel(`canceled by ${signal}`)),
    say,
  );
  return stayFor(mission.result);
}

/** Prints how a mission ended, and sets the exit status by it. */
export function reportResult({ status, reason, elapsedMs, blackboard }: MissionResult, json = false): void {
  process.exitCode = { SUCCEEDED: ExitStatus.success, FAILED: ExitStatus.negative, CANCELED: ExitStatus.canceled }[
    status
  ];
  if (json) printJson({ status, reason: reason ?? null, elapsedMs, blackboard });
  else console.log('%s', `${status} after ${seconds(elapsedMs)}${reason ? `: ${printable(reason)}` : ''}`);
}
