import type { TimelineEntry } from '../timeline.js';
import { brief } from './brief.js';

const WORDS: Record<TimelineEntry['event'], string> = {
  start: 'started',
  success: 'SUCCESS',
  failure: 'FAILURE',
  halt: 'halted',
  stopped: 'stopped',
  log: 'says',
  set: 'set',
  cancel: 'cancel',
  pause: 'pause',
  resume: 'resume',
  'power-cut': 'power cut, and resume',
  note: '',
};

/** A longer path pushes its own line to the right, and not all the others. */
const WIDEST_COLUMN = 36;

function lineOf({ elapsedMs, event, node, detail, values = {} }: TimelineEntry, width: number): string {
  const who = node?.path ?? (event === 'log' ? '(executor)' : '(scenario)');
  const ports = Object.entries(values)
    .filter(([, value]) => value !== '' || event === 'set')
    .map(([name, value]) => ` ${name}=${brief(value)}`);
  const what = [WORDS[event] + ports.join(''), detail].filter(Boolean).join(': ');
  return `${(elapsedMs / 1000).toFixed(3).padStart(10)} s  ${who.padEnd(width)}  ${what}`;
}

/** A stop that took no time is not worth a line. */
function isPromptStop(entry: TimelineEntry, halts: Map<number | undefined, number>): boolean {
  if (entry.event === 'halt') halts.set(entry.node?.uid, entry.elapsedMs);
  return entry.event === 'stopped' && halts.get(entry.node?.uid) === entry.elapsedMs;
}

/** A line for each entry. Of more than `most`, the middle is left out. */
export function timelineLines(timeline: readonly TimelineEntry[], most = Infinity): string[] {
  const halts = new Map<number | undefined, number>();
  const all = timeline.filter((entry) => !isPromptStop(entry, halts));
  const tail = all.length > most ? Math.ceil(most / 4) : 0;
  const shown = tail > 0 ? [...all.slice(0, most - tail), ...all.slice(-tail)] : all;
  const widest = shown.reduce((width, { node }) => Math.max(width, (node?.path ?? '(scenario)').length), 0);
  const lines = shown.map((entry) => lineOf(entry, Math.min(widest, WIDEST_COLUMN)));
  if (tail > 0) lines.splice(-tail, 0, `${'…'.padStart(12)}  ${all.length - most} more`);
  return lines;
}
