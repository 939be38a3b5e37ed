import type { NodeInfo } from '../../tree/context.js';
import type { Mark, Timeline } from '../protocol.js';
import { placeOf, stepOf } from '../timeline-rows.js';

const MOST_BARS = 400;

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };
type Bar = Writable<Timeline['bars'][number]>;
type Step = Writable<Timeline['plan'][number]>;

/** When the latest actions, plan steps and workflow tasks of a mission ran. */
export class TimelineWatch {
  version = 0;
  private readonly bars: Bar[] = [];
  private readonly open = new Map<NodeInfo, Bar>();
  private steps = new Map<NodeInfo, Step>();

  /** @param sinceMs How long the mission had run when this began to watch it. */
  constructor(private readonly sinceMs: number) {}

  begin(node: NodeInfo, time: number): void {
    if (node.type === 'PlanGraph') this.adoptPlan(node, time);
    const place = placeOf(node);
    if (!place) return;
    const bar: Bar = { ...place, startMs: time, mark: 'R' };
    this.open.set(node, bar);
    if (this.bars.push(bar) > 2 * MOST_BARS) this.bars.splice(0, MOST_BARS);
    this.markStep(node, 'R');
  }

  end(node: NodeInfo, time: number, mark: Mark): void {
    const bar = this.open.get(node);
    if (!bar) return;
    this.open.delete(node);
    bar.endMs = time;
    bar.mark = mark;
    this.markStep(node, mark);
  }

  get progress(): { done: number; total: number } | undefined {
    const { size: total } = this.steps;
    return total > 0 ? { done: [...this.steps.values()].filter(({ mark }) => mark === 'S').length, total } : undefined;
  }

  read(): Timeline {
    return {
      sinceMs: this.sinceMs,
      bars: [...new Set([...this.bars.slice(-MOST_BARS), ...this.open.values()])],
      plan: [...this.steps.values()],
    };
  }

  private markStep(node: NodeInfo, mark: Mark): void {
    const step = this.steps.get(node);
    if (step) step.mark = mark;
    this.version++;
  }

  private adoptPlan(graph: NodeInfo, now: number): void {
    const planned = (node: NodeInfo): Step => {
      const { action, time, duration = '0' } = node.attributes;
      const startMs = time === undefined ? undefined : now + 1000 * Number(time);
      const endMs = startMs === undefined ? undefined : startMs + 1000 * Number(duration);
      return { action, row: stepOf(node).row, mark: 'I', startMs, endMs };
    };
    this.steps = new Map(graph.children.map((node) => [node, planned(node)]));
    this.version++;
  }
}
