import type { NodeInfo } from '../../tree/context.js';
import type { Bar, Mark, Timeline } from '../protocol.js';

const MOST_BARS = 400;

type Step = Timeline['plan'][number];

/** By custom the first argument of an action is its agent. */
function stepOf({ attributes: { action = '' } }: NodeInfo): { row: string; label: string } {
  const [name, agent, ...rest] = action.replace(/[()]/g, ' ').trim().split(/\s+/);
  return { row: agent ?? name, label: [name, ...rest].join(' ') };
}

/** A step of a plan is one bar, in its agent's row; a workflow's task is in its resource's, and an action in its own. */
function placeOf(node: NodeInfo): { row: string; label: string } | undefined {
  if (node.type === 'PlanStep') return stepOf(node);
  if (node.parent?.type === 'RunWorkflow') {
    const [resource, task, item] = ['resource', 'task', 'item'].map((key) => node.blackboard.get(key));
    return { row: String(resource || '(no resource)'), label: String(task ?? `move ${item}`) };
  }
  if (node.kind !== 'action') return undefined;
  for (let above = node.parent; above; above = above.parent) {
    if (above.type === 'PlanStep' || above.type === 'RunWorkflow') return undefined;
  }
  return { row: node.name, label: node.type };
}

/** When the latest actions, plan steps and workflow tasks of a mission ran. */
export class TimelineWatch {
  version = 0;
  private readonly bars: Bar[] = [];
  private readonly open = new Map<NodeInfo, Bar>();
  private steps = new Map<NodeInfo, Step>();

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
