import type { Mission } from '../../mission/mission.js';
import { showValue } from '../../text/show-value.js';
import type { NodeInfo } from '../../tree/context.js';
import type { NodeStatus } from '../../tree/status.js';
import { printable, seconds } from '../terminal.js';
import { logLine } from './plain-view.js';

const FRAME_MS = 100;

/** A shape and an ANSI colour for each status. */
const LOOKS: Record<NodeStatus, readonly [string, number]> = {
  IDLE: ['·', 2],
  RUNNING: ['▶', 36],
  SUCCESS: ['✔', 32],
  FAILURE: ['✖', 31],
  SKIPPED: ['–', 2],
};

interface Row {
  readonly text: string;
  readonly status: NodeStatus;
}

function brief(values: Readonly<Record<string, unknown>>): string {
  const short = (value: unknown) => (typeof value === 'number' ? Number(value.toFixed(2)) : showValue(value, 24));
  return Object.entries(values)
    .map(([name, value]) => `${name} ${short(value)}`)
    .join(', ');
}

/** A mission's tree, redrawn in place on a terminal. Log messages scroll by above it. */
export class LiveView {
  /** A node keeps showing its last result when its parent makes it IDLE. */
  private readonly statuses = new WeakMap<NodeInfo, NodeStatus>();
  private readonly progress = new WeakMap<NodeInfo, Readonly<Record<string, unknown>>>();
  private drawnRows = 0;

  constructor(private readonly mission: Mission) {
    const timer = setInterval(() => this.draw(), FRAME_MS);
    mission.on('transition', ({ node, status }) => {
      if (status !== 'IDLE' || this.statuses.get(node) === 'RUNNING') this.statuses.set(node, status);
      this.progress.delete(node);
    });
    mission.on('progress', ({ node, values }) => this.progress.set(node, values));
    mission.on('log', (event) => event.level !== 'debug' && this.print(logLine(event)));
    mission.on('end', () => {
      clearInterval(timer);
      this.draw(true);
      this.drawnRows = 0;
    });
  }

  /** Puts a line above the tree. */
  print(line: string): void {
    process.stderr.write(`${this.erase()}${line}\n`);
  }

  private erase(): string {
    const rows = this.drawnRows;
    this.drawnRows = 0;
    return rows > 0 ? `\x1b[${rows}F\x1b[J` : '';
  }

  private draw(last = false): void {
    const { mission } = this;
    const width = (process.stderr.columns || 80) - 1;
    const rows = this.fit(Math.max((process.stderr.rows || 24) - 3, 1));
    const lines = rows.map(({ text, status }) => `\x1b[${LOOKS[status][1]}m${printable(text).slice(0, width)}\x1b[0m`);
    if (!last) lines.push(`${mission.status} ${seconds(mission.elapsedMs)}`);
    // Without wrapping, a row of wide characters still takes one line.
    process.stderr.write(`${this.erase()}\x1b[?7l${lines.join('\n')}\x1b[?7h\n`);
    this.drawnRows = lines.length;
  }

  /** The whole tree if there is room; else with the resting branches folded, and then the part around the action. */
  private fit(height: number): Row[] {
    const whole = this.rowsOf(this.mission.root, '', '', false);
    if (whole.length <= height) return whole;
    const folded = this.rowsOf(this.mission.root, '', '', true);
    const focus = folded.findLastIndex(({ status }) => status === 'RUNNING');
    const first = Math.max(Math.min(focus - (height >> 1), folded.length - height), 0);
    return folded.slice(first, first + height);
  }

  private rowsOf(node: NodeInfo, branch: string, indent: string, folding: boolean): Row[] {
    const status = this.statuses.get(node) ?? 'IDLE';
    const folded = folding && status !== 'RUNNING' && node.parent !== undefined && node.children.length > 0;
    const progress = this.progress.get(node);
    const type = node.name === node.type ? '' : ` (${node.type})`;
    const note = progress ? `  ${brief(progress)}` : folded ? ' …' : '';
    const row = { text: `${branch}${LOOKS[status][0]} ${node.name}${type}${note}`, status };
    const below = (folded ? [] : node.children).flatMap((child, index) => {
      const isLast = index === node.children.length - 1;
      return this.rowsOf(child, indent + (isLast ? '└─' : '├─'), indent + (isLast ? '  ' : '│ '), folding);
    });
    return [row, ...below];
  }
}
