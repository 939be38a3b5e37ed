import { capitalised } from './words.js';

/** Each status has a shape of its own, 16 units wide, so that colour is never the only sign. */
const SHAPES = {
  idle: 'M8 4.5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 1 0 0-7zM8 6a2 2 0 1 1 0 4a2 2 0 1 1 0-4z',
  running: 'M4 2.5l9.5 5.5l-9.5 5.5z',
  success: 'M1.8 8.6l1.7-1.7l2.8 2.8l6.2-6.2l1.7 1.7l-7.9 7.9z',
  failure: 'M4.2 2.5l3.8 3.8l3.8-3.8l1.7 1.7l-3.8 3.8l3.8 3.8l-1.7 1.7l-3.8-3.8l-3.8 3.8l-1.7-1.7l3.8-3.8l-3.8-3.8z',
  skipped: 'M3 6.8h10v2.4h-10z',
  halted: 'M3.5 3.5h9v9h-9z',
  paused: 'M3.5 3h3.2v10h-3.2zM9.3 3h3.2v10h-3.2z',
};

export type Look = keyof typeof SHAPES;

const LOOKS: Record<string, Look> = {
  RUNNING: 'running',
  SUCCESS: 'success',
  SUCCEEDED: 'success',
  FAILURE: 'failure',
  FAILED: 'failure',
  SKIPPED: 'skipped',
  MISSED: 'skipped',
  HALTED: 'halted',
  CANCELED: 'halted',
  STOPPING: 'halted',
  INTERRUPTED: 'paused',
  PAUSED: 'paused',
};

export const lookOf = (status: string): Look => LOOKS[status] ?? 'idle';
export const shapeOf = (look: Look): string => SHAPES[look];

export function Glyph({ look }: { look: Look }) {
  return (
    <svg class={`glyph ${look}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={SHAPES[look]} />
    </svg>
  );
}

export function Status({ of }: { of: string }) {
  return (
    <span class={`status ${lookOf(of)}`}>
      <Glyph look={lookOf(of)} />
      {capitalised(of)}
    </span>
  );
}
