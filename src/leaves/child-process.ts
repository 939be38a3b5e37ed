import { type ChildProcess as NodeChildProcess, spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { openPipes } from './pipes.js';
import { PROTOCOL_VERSION } from './protocol.js';

export interface Command {
  /** What messages call it. */
  readonly label: string;
  readonly program: string;
  readonly args: readonly string[];
  /** What to do if the program cannot be started. */
  readonly advice: string;
}

/** A child ends itself within five seconds of losing its executor. */
export const EXIT_MS = 5500;
const OUTPUT_POLL_MS = 50;
const MAX_MESSAGE_LENGTH = 64 * 2 ** 20;
const MAX_LINE_LENGTH = 2 ** 16;
const KEPT_LINES = 10;

/** The process that hosts nodes: lines to it and from it, and what it prints. It never keeps our process alive. */
export class ChildProcess {
  /** Resolves, with words for how it ended, when it and what it started are gone. */
  readonly exited: Promise<string>;
  /** The last lines that it printed. */
  readonly lastLines: string[] = [];
  private readonly pipes = openPipes();
  private readonly process: NodeChildProcess;
  private partialReply = '';
  private partialLine = '';
  private state: 'open' | 'closed' | 'gone' = 'open';

  constructor(
    { program, args, advice }: Command,
    private readonly onLine: (line: string) => void,
    /** Called while its last words can still be received. */
    onExit: () => void,
  ) {
    const { output, requests, replies } = this.pipes.childEnds;
    // In a group of its own, Ctrl-C does not reach it before its nodes have been halted. Through the last descriptor,
    // its output ends only when it does, wherever it sends what it prints.
    this.process = spawn(program, args, {
      stdio: ['ignore', output, output, requests, replies, output],
      env: { ...process.env, MISSIONTREE_PROTOCOL: String(PROTOCOL_VERSION) },
      detached: true,
    });
    for (const descriptor of [output, requests, replies]) closeSync(descriptor);
    this.process.unref();
    const poller = setInterval(() => this.readOutput(), OUTPUT_POLL_MS).unref();
    this.exited = new Promise<string>((resolve) => {
      this.process.on('error', (error) => resolve(`could not be started (${error.message}). ${advice}`));
      this.process.on('exit', (code, signal) =>
        resolve(signal ? `was ended by ${signal}` : `ended with status ${code}`),
      );
    }).finally(() => {
      clearInterval(poller);
      onExit();
      this.cleanUp();
    });
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  /** Throws if it has ended. */
  send(line: string): void {
    this.pipes.requests.write(`${line}\n`);
  }

  /**
   * Its next line, if that is there. Throws, with words for what is wrong, if none will come.
   *
   * @param waits Whether to block for a few milliseconds if it is not.
   */
  receive(waits: boolean): string | undefined {
    const { requests, replies, output } = this.pipes;
    const hasEnded = output.isAtEnd;
    const isSent = requests.flush();
    for (let text = waits && isSent ? replies.waitAndRead() : replies.read(); text !== ''; text = replies.read()) {
      this.partialReply += text;
      if (this.partialReply.length > MAX_MESSAGE_LENGTH) throw new Error('sent a message of more than 64 MB');
      if (!text.endsWith('\n')) continue;
      const line = this.partialReply;
      this.partialReply = '';
      return line;
    }
    if (hasEnded) throw new Error('has ended');
    // A child whose output is not read would block for ever.
    this.readOutput();
    return undefined;
  }

  /** Passes on what it has printed: one pipe's worth at most, so that a flood cannot hold the thread. */
  readOutput(): void {
    const text = this.state === 'gone' ? '' : this.pipes.output.read();
    if (text === '') return;
    const lines = (this.partialLine + text).split(/\r?\n/);
    this.partialLine = lines[lines.length - 1].length < MAX_LINE_LENGTH ? (lines.pop() as string) : '';
    for (const line of lines) this.print(line);
  }

  /** Has it halt its nodes and end, as it would if we had died. It is killed if it does not. */
  close(): Promise<string> {
    if (this.state === 'open') {
      this.state = 'closed';
      this.pipes.requests.close();
      this.signalGroup('SIGCONT');
      const timer = setTimeout(() => this.signalGroup('SIGKILL'), EXIT_MS);
      void this.exited.then(() => clearTimeout(timer));
    }
    return this.exited;
  }

  private print(line: string): void {
    if (line.trim() === '') return;
    if (this.lastLines.push(line) > KEPT_LINES) this.lastLines.shift();
    this.onLine(line);
  }

  private cleanUp(): void {
    this.signalGroup('SIGKILL');
    this.readOutput();
    this.print(this.partialLine);
    if (this.state === 'open') this.pipes.requests.close();
    this.state = 'gone';
    this.pipes.replies.close();
    this.pipes.output.close();
  }

  private signalGroup(signal: NodeJS.Signals): void {
    try {
      if (this.pid !== undefined) process.kill(-this.pid, signal);
    } catch {
      // The group is empty.
    }
  }
}
