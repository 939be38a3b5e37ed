import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RunDetail } from '../../../store/records.js';
import { hasEnded, MARKS, type MissionState, type MissionSummary, type SiteInfo, type Topics } from '../../protocol.js';
import { api, command } from '../api.js';
import { CommandButton } from '../command-button.js';
import { Gantt } from '../gantt.js';
import { barsOf, culpritOf, stateAt } from '../history/moments.js';
import { useAnswer } from '../hooks.js';
import { type Live, linkTo } from '../page.js';
import { Card, Empty, Tabs } from '../parts.js';
import { Glyph, lookOf, Status } from '../status.js';
import { TreeView } from '../tree/tree-view.js';
import { Values } from '../values.js';
import { duration } from '../words.js';
import { FloorMap } from './floor-map.js';
import { Headline } from './headline.js';
import { Inspector } from './inspector.js';
import { MissionControls } from './mission-controls.js';

interface Props {
  readonly site: SiteInfo;
  readonly live: Live;
  readonly mission: MissionSummary;
}

function Plan({ steps }: { steps: Topics['timeline']['plan'] }) {
  return (
    <ol class="columns padded">
      {steps.map(({ action, mark }, index) => (
        <li key={index} aria-label={`${action}, ${MARKS[mark]}`}>
          <Glyph look={lookOf(MARKS[mark])} /> {action}
        </li>
      ))}
    </ol>
  );
}

function Facts({ facts, fluents, goal }: Topics['facts']) {
  return (
    <div class="padded">
      {goal && <Values of={{ goal }} />}
      <ul class="columns">
        {[...facts, ...Object.entries(fluents).map(([name, value]) => `${name} = ${value}`)].map((fact) => (
          <li key={fact}>{fact}</li>
        ))}
      </ul>
    </div>
  );
}

function Log({ lines }: Topics['log']) {
  if (lines.length === 0) return <Empty>Nothing has been logged.</Empty>;
  return (
    <ul class="log padded">
      {lines.toReversed().map(({ elapsedMs, level, node, message }, index) => (
        <li key={lines.length - index} class={level}>
          <time>{duration(elapsedMs)}</time> <b>{node ?? level}</b> {message}
        </li>
      ))}
    </ul>
  );
}

function WholeValue({ mission, name, date }: { mission: string; name: string; date: number | undefined }) {
  const path = api`missions/${mission}/blackboard`;
  const { answer, problem } = useAnswer<{ blackboard: Record<string, unknown> }>(path, { version: date });
  return <pre>{problem ?? JSON.stringify(answer?.blackboard[name], null, 2)}</pre>;
}

export function MissionView({ site, live, mission }: Props) {
  const [chosen, choose] = useState<number>();
  const [tab, setTab] = useState('');
  // A new tree and its marks come as two events. Until both are here, the pair before them stays.
  const drawn = useRef<{ nodes: Topics['tree']['nodes']; state: MissionState } | undefined>(undefined);
  if (live.tree && live.state?.shape === live.tree.shape) drawn.current = { nodes: live.tree.nodes, state: live.state };
  const { bars = [], plan = [], sinceMs = 0 } = live.timeline ?? {};
  // The history has what ran in an earlier process, or so long ago that the host has let go of it.
  const isPast = hasEnded(mission) && live.tree === null;
  const { answer: earlier } = useAnswer<RunDetail>(
    site.isHost && (sinceMs > 0 || isPast) ? api`history/${mission.id}` : undefined,
    {
      version: isPast && mission.status,
    },
  );
  const earlierBars = useMemo(
    () => (earlier ? barsOf(earlier, isPast ? Infinity : sinceMs) : []),
    [earlier, sinceMs, isPast],
  );
  const pastMarks = useMemo(() => earlier && stateAt(earlier, Infinity, culpritOf(earlier)).marks, [earlier]);
  const { nodes = [], state } = (!isPast && drawn.current) || {};
  // Each stop of the debugger brings the panel to its node.
  useLayoutEffect(() => void (state?.stoppedBefore !== undefined && choose(undefined)), [state?.stoppedBefore]);
  const selected = chosen ?? state?.stoppedBefore ?? state?.culprit;
  const index = nodes.findIndex(({ uid }) => uid === selected);
  const robots = live.robots?.robots ?? [];
  return (
    <div class={`mission ${robots.length > 0 ? 'with-map' : ''}`}>
      <header class="heading">
        <h1>{mission.name}</h1>
        <Status of={mission.status} />
        <span class="muted grow">
          {duration(mission.elapsedMs)}
          {mission.plan && ` · ${mission.plan.done} of ${mission.plan.total} steps`}
        </span>
        {hasEnded(mission) && site.isHost && (
          <a class="button" href={linkTo('history', mission.id)}>
            Replay
          </a>
        )}
        <MissionControls site={site} mission={mission} />
      </header>
      <Headline mission={mission} live={live} stored={earlier} />
      <section class="card tree" aria-label="Tree">
        {state ? (
          <TreeView
            nodes={nodes}
            state={{ ...state, isPaused: mission.status === 'PAUSED' }}
            selected={selected}
            onSelect={choose}
          />
        ) : isPast && earlier?.nodes.length ? (
          <TreeView
            nodes={earlier.nodes}
            state={{ marks: pastMarks, isPaused: true }}
            selected={undefined}
            onSelect={() => {}}
          />
        ) : (
          <Empty>{(mission.status === 'QUEUED' || earlier) && 'It has not begun.'}</Empty>
        )}
      </section>
      {robots.length > 0 ? (
        <FloorMap executor={mission.executor} robots={robots} courses={live.courses?.courses ?? []} />
      ) : null}
      <Card
        title={index < 0 ? 'Blackboard' : 'Node'}
        name="details"
        tools={
          chosen !== undefined && (
            <button type="button" class="quiet" aria-label="Let go of the node" onClick={() => choose(undefined)}>
              ✕
            </button>
          )
        }
      >
        <div class="padded">
          {state?.detached?.length && !hasEnded(mission) ? (
            <p class="banner paused">
              {`No longer in the tree: ${state.detached.join(', ')}. What you set there holds again if a new plan brings it back. `}
              <CommandButton
                about={mission.id}
                disabled={!site.mayCommand}
                send={() => command('DELETE', api`missions/${mission.id}/detached`)}
              >
                Forget
              </CommandButton>
            </p>
          ) : null}
          {state && index >= 0 && (
            <Inspector
              mission={mission}
              node={nodes[index]}
              mark={state.marks[index]}
              state={state}
              mayCommand={site.mayCommand}
              date={live.clock?.sentAt}
            />
          )}
          {index >= 0 && <h3>Blackboard</h3>}
          <Values
            of={state?.blackboard ?? (isPast ? earlier?.blackboard : undefined)}
            empty={state && 'No key is set.'}
            whole={state && ((name) => <WholeValue mission={mission.id} name={name} date={live.clock?.sentAt} />)}
          />
          {index < 0 && (
            <p class="muted">
              {isPast
                ? 'Its replay shows what each node did.'
                : 'Choose a node to see its ports, or to set a breakpoint.'}
            </p>
          )}
        </div>
      </Card>
      <Tabs
        name="below"
        chosen={tab}
        onChoose={setTab}
        pages={{
          Timeline: (
            <Gantt
              bars={[...earlierBars, ...bars]}
              isPaused={isPast || state?.finishing?.length === 0}
              planned={plan}
              nowMs={mission.elapsedMs}
            />
          ),
          Plan: plan.length > 0 && <Plan steps={plan} />,
          Facts: live.facts && <Facts {...live.facts} />,
          Log: <Log lines={live.log?.lines ?? []} />,
        }}
      />
    </div>
  );
}
