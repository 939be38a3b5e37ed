import type { ActionEvent } from '../../mission/events.js';
import type { LogEvent, Mission } from '../../mission/mission.js';
import { printable, seconds } from '../terminal.js';

function describe(event: ActionEvent): string {
  if (event.phase === 'end') return event.failure ? `FAILURE: ${event.failure.message}` : 'SUCCESS';
  return { begin: 'started', abort: 'stopping', stopped: 'stopped' }[event.phase];
}

export function logLine({ level, message, node, mission }: LogEvent): string {
  const source = level === 'info' || !node ? '' : `${node.path} ${level}: `;
  return `${seconds(mission?.elapsedMs ?? 0).padStart(10)}  ${printable(source + message)}`;
}

/** Follows a mission on standard error with a line for each step of an action and for each log message. */
export function showPlainly(mission: Mission): void {
  mission.on('action', (event) => {
    console.error(
      '%s',
      `${seconds(event.elapsedMs).padStart(10)}  ${printable(`${event.node.path} ${describe(event)}`)}`,
    );
  });
  mission.on('log', (event) => event.level !== 'debug' && console.error('%s', logLine(event)));
}
