import pino from 'pino';
import type { Executor } from '../mission/executor.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { LogLevel } from '../tree/context.js';
import { formatFailure } from '../tree/failure.js';
import type { HostSettings } from './host-file.js';

const STANDARD_ERROR = 2;
/** While the disk is full, so much is kept back and the rest is dropped. */
const MOST_UNWRITTEN_BYTES = 1_000_000;
const LEVELS = { debug: 20, info: 30, warning: 40, error: 50 };

/** What a line says beside its time, level and message. */
interface LogFields {
  readonly executor?: string;
  readonly mission?: string;
  readonly name?: string;
  readonly node?: string;
}

/** A host's log: a line of JSON for each message. */
export class HostLog {
  private readonly destination: ReturnType<typeof pino.destination>;
  private readonly logger: pino.Logger<LogLevel, true>;
  private readonly file: string | undefined;
  private closed = false;

  constructor({ file, level = 'info' }: NonNullable<HostSettings['log']> = {}) {
    this.file = file;
    try {
      this.destination = pino.destination({
        dest: file ?? STANDARD_ERROR,
        sync: true,
        mkdir: true,
        maxLength: MOST_UNWRITTEN_BYTES,
      });
    } catch (error) {
      throw InputError.at(
        { file: file ?? 'log' },
        'bad-log',
        `The log cannot be written (${messageOf(error)}). Choose another file.`,
      );
    }
    // A log that cannot be written must not stop the robots.
    this.destination.on('error', () => {});
    const formatters = { level: (label: string) => ({ level: label }) };
    const options = {
      level,
      customLevels: LEVELS,
      useOnlyCustomLevels: true as const,
      formatters,
      messageKey: 'message',
    };
    this.logger = pino({ ...options, base: null, timestamp: pino.stdTimeFunctions.isoTime }, this.destination);
  }

  write(level: LogLevel, message: string, fields: LogFields = {}): void {
    if (!this.closed) this.logger[level](fields, '%s', message);
  }

  /** Logs an executor's messages, and the start and end of its missions. `also` hears each line too. */
  follow(name: string, executor: Executor, also?: (level: LogLevel, message: string) => void): void {
    const write = (level: LogLevel, message: string, mission?: { id: string; name: string }, node?: string): void => {
      this.write(level, message, { executor: name, mission: mission?.id, name: mission?.name, node });
      also?.(level, `[${name}] ${mission ? `${mission.name}: ` : ''}${message}`);
    };
    executor
      .on('log', ({ level, message, mission, node }) => write(level, message, mission, node?.path))
      .on('start', (mission) => write('info', mission.restored ? 'resumed' : 'started', mission))
      .on('unknownOutcome', ({ mission, failure }) => write('error', formatFailure(failure), mission, failure.node))
      .on('end', ({ mission, result: { status, reason, failure } }) => {
        write(failure ? 'warning' : 'info', reason ? `${status}: ${reason}` : status, mission, failure?.node);
      });
  }

  /** For logrotate, which has moved the file away. */
  reopen(): void {
    if (this.file && !this.closed) this.destination.reopen();
  }

  close(): void {
    this.closed = true;
    if (this.file) this.destination.destroy();
  }
}
