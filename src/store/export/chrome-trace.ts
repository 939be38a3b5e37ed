import type { NodeExecution, RunDetail } from '../records.js';

/** The viewer nests the slices of one thread, so executions that overlap without nesting need a thread each. */
function threadsOf(executions: readonly NodeExecution[]): number[] {
  const openEnds: number[][] = [];
  return executions.map(({ startStep, endStep }) => {
    for (const ends of openEnds) while (ends.length > 0 && ends[ends.length - 1] < startStep) ends.pop();
    const fitting = openEnds.findIndex((ends) => ends.length === 0 || ends[ends.length - 1] > endStep);
    const thread = fitting < 0 ? openEnds.push([]) - 1 : fitting;
    openEnds[thread].push(endStep);
    return thread + 1;
  });
}

/** The run in Chrome's Trace Event Format, for Perfetto and chrome://tracing. */
export function toChromeTrace({ name, id, executions }: RunDetail): string {
  const threads = threadsOf(executions);
  const slices = executions.map(({ path, type, startMs, endMs, status, inputs, outputs, reason }, index) => {
    const ts = Math.round(startMs * 1000);
    const times = { ts, dur: Math.round(endMs * 1000) - ts };
    return {
      name: path,
      cat: type,
      ph: 'X',
      ...times,
      pid: 1,
      tid: threads[index],
      args: { status, inputs, outputs, reason },
    };
  });
  const title = { name: 'process_name', ph: 'M', pid: 1, args: { name: `${name} ${id}` } };
  return JSON.stringify({ traceEvents: [title, ...slices], displayTimeUnit: 'ms' });
}
