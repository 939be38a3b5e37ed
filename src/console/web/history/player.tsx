import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RunDetail } from '../../../store/records.js';
import { Glyph } from '../status.js';
import { duration } from '../words.js';
import { type Moment, momentAt, momentsOf } from './moments.js';

const FRAME_MS = 50;
const SPEEDS = [1, 4, 16, 64];

export function Player({ run, moment, onMove }: { run: RunDetail; moment: Moment; onMove(moment: Moment): void }) {
  const moments = useMemo(() => momentsOf(run), [run]);
  const [isPlaying, setPlaying] = useState(false);
  const [speed, setSpeed] = useState(1);
  const end = moments[moments.length - 1];
  const seek = (ms: number) => onMove(ms >= Math.floor(end.ms) ? end : momentAt(run, ms));
  useEffect(() => void (moment.step === Infinity && setPlaying(false)), [moment]);
  // The position follows the wall clock, so the time that drawing takes does not slow it.
  const latest = useRef({ moment, seek });
  latest.current = { moment, seek };
  useEffect(() => {
    if (!isPlaying) return undefined;
    let before = performance.now();
    const timer = setInterval(() => {
      const now = performance.now();
      latest.current.seek(latest.current.moment.ms + (now - before) * speed);
      before = now;
    }, FRAME_MS);
    return () => clearInterval(timer);
  }, [isPlaying, speed]);
  function play() {
    if (moment.step === Infinity) onMove(momentAt(run, 0));
    setPlaying(!isPlaying);
  }
  return (
    <div class="card player row">
      <button type="button" class="primary" onClick={play}>
        <Glyph look={isPlaying ? 'paused' : 'running'} /> {isPlaying ? 'Pause' : 'Play'}
      </button>
      <button
        type="button"
        aria-label="Previous event"
        onClick={() => onMove(moments.findLast(({ step }) => step < moment.step) ?? moments[0])}
      >
        ‹
      </button>
      <button
        type="button"
        aria-label="Next event"
        onClick={() => onMove(moments.find(({ step }) => step > moment.step) ?? end)}
      >
        ›
      </button>
      <input
        class="grow"
        type="range"
        aria-label="Time"
        aria-valuetext={duration(moment.ms)}
        max={end.ms}
        step="any"
        value={moment.ms}
        onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
      />
      <output>{`${duration(moment.ms)} / ${duration(end.ms)}`}</output>
      <select aria-label="Speed" value={speed} onChange={({ currentTarget }) => setSpeed(Number(currentTarget.value))}>
        {SPEEDS.map((each) => (
          <option key={each} value={each}>{`${each}×`}</option>
        ))}
      </select>
    </div>
  );
}
