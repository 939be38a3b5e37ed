import { useRef } from 'preact/hooks';
import { inLanes } from '../../charts/lanes.js';
import { fitText, textWidth } from '../../charts/text-width.js';
import { roundStep, ticksBetween } from '../../charts/ticks.js';
import { type Bar, MARKS, type Timeline } from '../protocol.js';
import { useSize } from './hooks.js';
import { Empty } from './parts.js';
import { lookOf } from './status.js';
import { duration } from './words.js';

interface Props {
  readonly bars: readonly Bar[];
  /** Drawn as outlines under the bars of their rows. */
  readonly planned?: Timeline['plan'];
  readonly nowMs: number;
  /** Whether the bars that have not ended stand still. */
  readonly isPaused?: boolean;
  /** Where the chart ends. By default a little after now. */
  readonly endMs?: number;
}

const LANE = 24;
const AXIS = 24;
const WIDEST_NAME = 170;
/** Narrower bars have no room for a label, and are drawn together. */
const NARROWEST_BAR = 5;
const MOST_ROWS = 60;

export function Gantt({ bars, planned = [], nowMs, endMs, isPaused }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const lookAt = ({ mark }: Bar): string => (isPaused && mark === 'R' ? 'paused' : lookOf(MARKS[mark]));
  const done = bars.map((bar) => ({ ...bar, endMs: bar.endMs ?? nowMs, look: lookAt(bar) }));
  const ahead = planned.flatMap(({ row, action, mark, startMs, endMs = 0 }) =>
    mark === 'I' && startMs !== undefined ? [{ row, label: action, mark, startMs, endMs, look: 'planned' }] : [],
  );
  const all = [...done, ...ahead];
  const names = [...new Set([...planned.map(({ row }) => row).sort(), ...all.map(({ row }) => row)])].slice(-MOST_ROWS);
  const lanes = names.flatMap((name) =>
    inLanes(
      all.filter(({ row }) => row === name),
      (bar) => [bar.startMs, bar.endMs],
      1,
    ).map((lane, index) => ({ name: index === 0 ? name : '', lane })),
  );
  const from = Math.min(nowMs, ...all.map(({ startMs }) => startMs));
  const to = Math.max(endMs ?? from + (nowMs - from) * 1.04, from + 100, ...all.map((bar) => bar.endMs));
  const left = Math.min(Math.max(0, ...names.map((name) => textWidth(name))), WIDEST_NAME) + 24;
  const xOf = (ms: number) => left + ((ms - from) / (to - from)) * Math.max(width - left - 28, 1);
  const isSliver = (bar: (typeof all)[number]) => xOf(bar.endMs) - xOf(bar.startMs) < NARROWEST_BAR;
  const sliverOf = (bar: (typeof all)[number]) => `M${Math.round(xOf(bar.startMs))} 2h2v${LANE - 5}h-2z`;
  const step = roundStep(to - from, Math.max(width / 110, 2));
  const ticks = ticksBetween(from, to, step);
  const height = AXIS + lanes.length * LANE + 6;
  return (
    <div ref={frame} class="gantt">
      {all.length === 0 ? (
        <Empty>No action has taken time yet.</Empty>
      ) : (
        <svg height={height} role="img" aria-label="When each action ran">
          {ticks.map((ms) => (
            <g key={ms} class="tick" transform={`translate(${xOf(ms)} 0)`}>
              <text y={15}>{step < 100 ? `${ms} ms` : duration(ms)}</text>
              <path d={`M0 ${AXIS - 3}V${height}`} />
            </g>
          ))}
          {lanes.map(({ name, lane }, row) => (
            <g key={row} transform={`translate(0 ${AXIS + row * LANE})`}>
              <text x={12} y={15}>
                {fitText(name, WIDEST_NAME)}
              </text>
              {[...new Set(lane.map(({ look }) => look))].map((look) => (
                <path
                  key={look}
                  class={`slivers ${look}`}
                  d={lane
                    .filter((bar) => bar.look === look && isSliver(bar))
                    .map(sliverOf)
                    .join('')}
                />
              ))}
              {lane
                .filter((bar) => !isSliver(bar))
                .map((bar, index) => {
                  const [x, length] = [xOf(bar.startMs), xOf(bar.endMs) - xOf(bar.startMs) - 1];
                  return (
                    <g key={index} class={`bar ${bar.look}`}>
                      <title>{`${bar.label}: ${bar.look}, ${duration(bar.endMs - bar.startMs)}`}</title>
                      <rect x={x} y={2} width={length} height={LANE - 5} rx={4} />
                      <text x={x + 6} y={15.5}>
                        {fitText(`${bar.mark === 'F' ? '✕ ' : ''}${bar.label}`, length - 10, 11)}
                      </text>
                    </g>
                  );
                })}
            </g>
          ))}
          <path class="now" d={`M${xOf(nowMs)} ${AXIS - 3}V${height}`} />
        </svg>
      )}
    </div>
  );
}
