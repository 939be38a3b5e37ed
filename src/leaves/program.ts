import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { InputError, type LogLevel } from '../index.js';
import { startAlarm } from './alarm.js';
import { type Command, EXIT_MS } from './child-process.js';
import { Connection } from './connection.js';
import { type Announcement, announcementSchema, describeError } from './protocol.js';
import { decode } from './values.js';

/** A process that was only asked for its nodes, as by a check, is ended after this time. */
const UNUSED_MS = 10_000;
const MAX_EARLY_LINES = 100;
const CLOSED = 'was closed';

type Log = (level: LogLevel, message: string) => void;

/** The processes of one run, for the run that resumes its missions. */
export interface ProcessIds {
  readonly executor: number;
  readonly child: number;
}

/** An orphan stays a zombie until something reaps it, which in a container may be never. */
function isAlive(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

function readAnnouncement(message: unknown): Announcement {
  const { data, error } = announcementSchema.safeParse(message);
  if (error) throw new Error(`broke the protocol at ${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  if (data.error) throw new Error(`failed with ${describeError(data.error)}`);
  // A mission's start decodes these, and must not be the one to find a fault in them.
  decode(Object.values(data.blackboard ?? {}), data);
  return data;
}

/** A program that hosts nodes. It has one process at a time, and starts another when a mission needs one. */
export class Program {
  /** What its first process said. */
  announcement!: Announcement;
  private latest: Connection;
  private log: Log | undefined;
  private readonly earlyLines: string[] = [];

  private constructor(readonly command: Command) {
    this.latest = this.connect();
  }

  /** Starts it, and throws an InputError if it does not announce any nodes. */
  static async start(command: Command): Promise<Program> {
    const program = new Program(command);
    const { latest } = program;
    await Promise.all([latest.announced.over, startAlarm()]);
    if (program.announcement?.nodes.length > 0) {
      setTimeout(() => program.log ?? program.close(), UNUSED_MS).unref();
      return program;
    }
    const how = await latest.end('has none. Register some, or in Python decorate them with @action or @condition');
    const problem = latest.ending === 'has ended' ? String(how) : latest.ending;
    const output = latest.process?.lastLines.map((line) => `\n  ${line}`).join('');
    const message = `It announced no nodes: it ${problem?.replace(/\.$/, '')}.${output ? ` It printed:${output}` : ''}`;
    throw InputError.at({ file: command.label }, 'bad-module', message);
  }

  /** A connection that has not ended. A new process starts only when the last is gone, since it may hold a device. */
  get connection(): Connection {
    const { ending } = this.latest;
    if (ending !== undefined) this.latest = this.connect(this.latest.end(ending));
    return this.latest;
  }

  /** The connection, if its process is up. */
  get readyConnection(): Connection | undefined {
    const { latest } = this;
    return latest.announced.reply && latest.ending === undefined ? latest : undefined;
  }

  get processIds(): ProcessIds | undefined {
    const child = this.latest.process?.pid;
    return child === undefined ? undefined : { executor: process.pid, child };
  }

  /** The child of an executor that has just died may still be halting its nodes, and nothing must begin beside that. */
  awaitOrphan({ executor, child }: ProcessIds): void {
    if (isAlive(executor) || !isAlive(child)) return;
    const deadline = performance.now() + EXIT_MS;
    const gone = async (): Promise<void> => {
      while (isAlive(child) && performance.now() < deadline) await delay(10);
    };
    this.connection.holdUntil(gone());
  }

  /** Keeps its process from being ended as unused, and sends what that prints to this log. */
  open(log: Log): void {
    this.log = log;
    for (const line of this.earlyLines.splice(0)) log('info', line);
  }

  async close(): Promise<void> {
    const { log } = this;
    await this.latest.end(CLOSED);
    if (this.log === log) this.log = undefined;
  }

  private print(line: string): void {
    if (this.log) this.log('info', line);
    else if (this.earlyLines.push(line) > MAX_EARLY_LINES) this.earlyLines.shift();
  }

  private connect(after?: Promise<unknown>): Connection {
    const connection: Connection = new Connection(this.command, {
      after,
      onLine: (line) => this.print(line),
      onAnnouncement: (message) => {
        const announcement = readAnnouncement(message);
        this.announcement ??= announcement;
        if (!isDeepStrictEqual(announcement.nodes, this.announcement.nodes))
          throw new Error('has other nodes or ports than when it was loaded. Restart missiontree to use them');
        void connection.process?.exited.then((how) => {
          if (connection.ending !== CLOSED) this.log?.('error', `${this.command.label} ${how}.`);
        });
      },
    });
    return connection;
  }
}
