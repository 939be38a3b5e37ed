import pino from 'pino';
import type { Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import { recoveryOf } from '../recovery/plugin.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { LogLevel } from '../tree/context.js';
import { formatFailure } from '../tree/failure.js';
import type { LogSettings } from './executor-settings.js';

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

type Hearer = (level: LogLevel, line: string, isOwn: boolean) => void;

/** A host's log: a line of JSON for each message. */
export class HostLog {
  private readonly destination: ReturnType<typeof pino.destination>;
  private readonly logger: pino.Logger<LogLevel, true>;
  private readonly file: string | undefined;
  /** The logs of executors that have their own. */
  private readonly branches = new Map<string, HostLog>();
  private closed = false;

  /** With `onlyToFile`, a log that has no file writes nothing. */
  constructor(
    private readonly settings: LogSettings = {},
    private readonly onlyToFile = false,
  ) {
    const { file, level = 'info' } = settings;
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
    if (!this.closed && (this.file || !this.onlyToFile)) this.logger[level](fields, '%s', message);
  }

  /**
   * Logs an executor's messages and questions, and the start and end of its missions. `also` hears each line too, and whether it is
   * one of the executor's own messages.
   */
  follow(name: string, executor: Executor, own: LogSettings | undefined, also: Hearer): void {
    const log = own ? new HostLog({ ...this.settings, ...own }, this.onlyToFile) : this;
    if (own) this.branches.set(name, log);
    const write = (level: LogLevel, message: string, mission?: Mission, node?: string, isOwn = false): void => {
      log.write(level, message, { executor: name, mission: mission?.id, name: mission?.name, node });
      also(level, `[${name}] ${mission ? `${mission.name}: ` : ''}${message}`, isOwn);
    };
    executor
      .on('log', ({ level, message, mission, node }) => write(level, message, mission, node?.path, true))
      .on('start', (mission) => write('info', mission.restored ? 'resumed' : 'started', mission))
      .on('unknownOutcome', ({ mission, failure }) => write('error', formatFailure(failure), mission, failure.node))
      .on('end', ({ mission, result: { status, reason, failure } }) => {
        write(failure ? 'warning' : 'info', reason ? `${status}: ${reason}` : status, mission, failure?.node);
      });
    recoveryOf(executor)?.inbox.on('open', ({ missionId, node, text }) => {
      const mission = executor.missions.find(({ id }) => id === missionId);
      write('warning', `Waiting for a person: ${text}`, mission, node.path);
    });
  }

  /** Closes the log of an executor that is gone, if it had its own. */
  forget(name: string): void {
    this.branches.get(name)?.close();
    this.branches.delete(name);
  }

  /** For logrotate, which has moved the file away. */
  reopen(): void {
    for (const branch of this.branches.values()) branch.reopen();
    if (this.file && !this.closed) this.destination.reopen();
  }

  close(): void {
    for (const branch of this.branches.values()) branch.close();
    this.closed = true;
    if (this.file) this.destination.destroy();
  }
}
