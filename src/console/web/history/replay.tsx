import { useEffect, useMemo, useState } from 'preact/hooks';
import type { RunDetail } from '../../../store/records.js';
import { MARKS, type Mark } from '../../protocol.js';
import { api } from '../api.js';
import { Gantt } from '../gantt.js';
import { useAnswer } from '../hooks.js';
import { NodeHeading } from '../node-heading.js';
import { Card, Empty, Values } from '../parts.js';
import { Glyph, lookOf, Status } from '../status.js';
import { TreeView } from '../tree/tree-view.js';
import { date, duration } from '../words.js';
import { type Moment, markOf, momentAt, momentsOf, stateAt } from './moments.js';

const FRAME_MS = 50;
const SPEEDS = [1, 4, 16, 64];
const MOST_BARS = 600;

function Player({ run, moment, onMove }: { run: RunDetail; moment: Moment; onMove(moment: Moment): void }) {
  const moments = useMemo(() => momentsOf(run), [run]);
  const [isPlaying, setPlaying] = useState(false);
  const [speed, setSpeed] = useState(1);
  const end = moments[moments.length - 1];
  const seek = (ms: number) => onMove(ms >= Math.floor(end.ms) ? end : momentAt(run, ms));
  useEffect(() => {
    if (moment.step === Infinity) setPlaying(false);
    const timer = isPlaying ? setTimeout(() => seek(moment.ms + FRAME_MS * speed), FRAME_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, moment]);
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

function RunView({ run }: { run: RunDetail }) {
  const { nodes, executions, failure } = run;
  const [moment, setMoment] = useState<Moment>({ ms: run.elapsedMs, step: Infinity });
  const [chosen, choose] = useState<number>();
  const { marks, latest } = useMemo(() => stateAt(run, moment.step), [run, moment.step]);
  const isAtEnd = moment.step === Infinity;
  const culprit = nodes.findLast(
    ({ path, position }) => path === failure?.node && position.line === failure.position.line,
  )?.uid;
  const selected = chosen ?? culprit;
  const index = nodes.findIndex(({ uid }) => uid === selected);
  const execution = marks[index] === 'I' ? undefined : latest.get(selected ?? -1);
  const outcome = marks[index] === 'R' ? undefined : execution;
  const bars = useMemo(() => {
    const names = new Map(nodes.map(({ uid, name }) => [uid, name]));
    const timed = executions.filter(({ leaf, startMs, endMs }) => leaf && endMs - startMs >= 1).slice(-MOST_BARS);
    return timed.map((each) => ({
      row: names.get(each.uid) ?? each.path,
      label: each.type,
      startMs: each.startMs,
      endMs: each.endMs,
      mark: markOf(each),
    }));
  }, [run]);
  return (
    <div class="mission replay">
      <header class="heading">
        <h1>{run.name}</h1>
        <Status of={run.status} />
        <span class="muted grow">{`${date(run.startedAt)} · ${duration(run.elapsedMs)}`}</span>
        <a class="button" href="#/history">
          All runs
        </a>
      </header>
      <div class="lead">
        {run.reason && <p class={`banner ${lookOf(run.status)}`}>{run.reason}</p>}
        <Player run={run} moment={moment} onMove={setMoment} />
      </div>
      <section class="card tree" aria-label="Tree">
        {nodes.length > 0 ? (
          <TreeView
            nodes={nodes}
            state={{ marks, culprit: isAtEnd ? culprit : undefined }}
            selected={selected}
            onSelect={choose}
          />
        ) : (
          <Empty>It never began.</Empty>
        )}
      </section>
      <Card title={index < 0 ? 'Result' : 'Node'} name="details">
        <div class="padded">
          {index >= 0 && <NodeHeading node={nodes[index]} status={MARKS[marks[index] as Mark]} />}
          {outcome?.reason && <p class="banner failure">{outcome.reason}</p>}
          <Values of={{ ...nodes[index]?.attributes, ...execution?.inputs, ...outcome?.outputs }} />
          <h3>Blackboard at the end</h3>
          <Values of={run.blackboard} empty="No key is set." />
        </div>
      </Card>
      <Card title="Timeline" name="below">
        <Gantt bars={bars} nowMs={moment.ms} endMs={run.elapsedMs} />
      </Card>
    </div>
  );
}

export function Replay({ id }: { id: string }) {
  const { answer, problem } = useAnswer<RunDetail>(api`history/${id}`);
  return <main>{answer ? <RunView run={answer} /> : <Empty>{problem}</Empty>}</main>;
}
