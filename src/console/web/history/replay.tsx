import { useMemo, useState } from 'preact/hooks';
import type { RunDetail, RunSample } from '../../../store/records.js';
import { hasEnded, MARKS, type Mark } from '../../protocol.js';
import { api } from '../api.js';
import { Gantt } from '../gantt.js';
import { useAnswer } from '../hooks.js';
import { FloorMap } from '../live/floor-map.js';
import { MissionControls } from '../live/mission-controls.js';
import { NodeHeading } from '../node-heading.js';
import { linkTo, type PageProps } from '../page.js';
import { Card, Empty } from '../parts.js';
import { lookOf, Status } from '../status.js';
import { TreeView } from '../tree/tree-view.js';
import { Values } from '../values.js';
import { date, duration } from '../words.js';
import { barsOf, culpritOf, type Moment, stateAt } from './moments.js';
import { Player } from './player.js';
import { blackboardAt, robotsAt } from './samples.js';

/** How often the replay of a mission that is still running is read again. */
const REFRESH_MS = 5000;

function RunView({ site, address, run, samples }: PageProps & { run: RunDetail; samples: readonly RunSample[] }) {
  const { nodes, failure } = run;
  const [sought, setMoment] = useState<Moment>();
  const moment = sought && sought.step < Infinity ? sought : { ms: run.elapsedMs, step: Infinity };
  const [chosen, choose] = useState<number>();
  const isAtEnd = moment.step === Infinity;
  const culprit = isAtEnd ? culpritOf(run) : undefined;
  const { marks, latest } = useMemo(() => stateAt(run, moment.step, culprit), [run, moment.step]);
  const selected = chosen ?? culpritOf(run);
  const index = nodes.findIndex(({ uid }) => uid === selected);
  const execution = marks[index] === 'I' ? undefined : latest.get(selected ?? -1);
  const outcome = marks[index] === 'R' ? undefined : execution;
  const reason = outcome?.reason ?? (selected === culprit ? failure?.message : undefined);
  const bars = useMemo(() => barsOf(run), [run]);
  const floor = robotsAt(samples, moment);
  // A run that a store of format 1 recorded has no samples.
  const hasOnlyEnd = !samples.some(({ of }) => of === 'key') && Object.keys(run.blackboard ?? {}).length > 0;
  const blackboard = ((isAtEnd || hasOnlyEnd) && run.blackboard) || blackboardAt(samples, moment.step);
  return (
    <div class={`mission ${floor.robots.length > 0 ? 'with-map' : ''}`}>
      <header class="heading">
        <h1>{run.name}</h1>
        <Status of={run.status} />
        <span class="muted grow">{`${date(run.startedAt)} · ${duration(run.elapsedMs)}`}</span>
        <a class="button" href={linkTo('history', undefined, address.query)}>
          All runs
        </a>
        {hasEnded(run) ? (
          <MissionControls site={site} mission={run} />
        ) : (
          <a class="button" href={linkTo('live', run.id)}>
            Watch it live
          </a>
        )}
      </header>
      <div class="lead">
        {run.reason && <p class={`banner ${lookOf(run.status)}`}>{run.reason}</p>}
        <Player run={run} moment={moment} onMove={setMoment} />
      </div>
      <section class="card tree" aria-label="Tree">
        {nodes.length > 0 ? (
          <TreeView
            nodes={nodes}
            state={{ marks, culprit, isPaused: isAtEnd && run.status !== 'RUNNING' }}
            selected={selected}
            onSelect={choose}
          />
        ) : (
          <Empty>It never began.</Empty>
        )}
      </section>
      {floor.robots.length > 0 && <FloorMap executor={run.executor} courses={[]} {...floor} />}
      <Card title={index < 0 ? 'Blackboard' : 'Node'} name="details">
        <div class="padded">
          {index >= 0 && <NodeHeading node={nodes[index]} status={MARKS[marks[index] as Mark]} />}
          {reason && <p class="banner failure">{reason}</p>}
          <Values of={{ ...nodes[index]?.attributes, ...execution?.inputs, ...outcome?.outputs }} />
          {(index >= 0 || hasOnlyEnd) && <h3>{hasOnlyEnd ? 'Blackboard at the end' : 'Blackboard'}</h3>}
          <Values of={blackboard} empty="No key is set." />
        </div>
      </Card>
      <Card title="Timeline" name="below">
        <Gantt bars={bars} isPaused={run.status !== 'RUNNING'} nowMs={moment.ms} endMs={run.elapsedMs} />
      </Card>
    </div>
  );
}

export function Replay({ id, ...props }: PageProps & { id: string }) {
  const mission = props.live.missions?.missions.find((each) => each.id === id);
  const version = `${mission?.status} ${Math.floor((mission?.elapsedMs ?? 0) / REFRESH_MS)}`;
  const { answer, problem } = useAnswer<RunDetail>(api`history/${id}`, { version });
  const { samples = [] } = useAnswer<{ samples: RunSample[] }>(api`history/${id}/samples`, { version }).answer ?? {};
  return <main>{answer ? <RunView {...props} run={answer} samples={samples} /> : <Empty>{problem}</Empty>}</main>;
}
