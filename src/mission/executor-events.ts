import type { Failure } from '../tree/failure.js';
import type { Block } from '../tree/runtime/blocks.js';
import type { LogEvent, Mission } from './mission.js';
import type { MissionResult } from './result.js';

/** What an executor emits. */
export interface ExecutorEvents {
  /** A mission was started. Its first tick is yet to come. */
  start: Mission;
  end: { readonly mission: Mission; readonly result: MissionResult };
  /** An action may still be moving something. Hang an emergency stop on this. What it claimed is blocked. */
  unknownOutcome: { readonly mission: Mission; readonly failure: Failure };
  /** A block has begun or ended. These are left. */
  blocks: readonly Block[];
  /** The log of all missions and plugins. While nobody listens, it goes to the console. */
  log: LogEvent;
}

/** Where the log goes while nobody listens. */
export function printLog({ level, message, node }: LogEvent): void {
  if (level === 'info') console.info('%s', message);
  else if (level !== 'debug') console.warn('%s', node ? `${node.path} ${level}: ${message}` : message);
}
