import { useState } from 'preact/hooks';
import { hasEnded, type MissionSummary } from '../../protocol.js';
import { api } from '../api.js';
import { useAnswer } from '../hooks.js';
import { linkTo, type PageProps } from '../page.js';
import { Empty } from '../parts.js';
import { Glyph, lookOf } from '../status.js';
import { capitalised, duration } from '../words.js';
import { MissionView } from './mission-view.js';
import { StartDialog } from './start-dialog.js';

interface Props extends PageProps {
  /** The id of the mission on view. */
  readonly shown: string | undefined;
  readonly isHeld: boolean;
  /** Keeps that mission on view, or lets the page move on. */
  onHold(isHeld: boolean): void;
}

const GROUPS = ['Waits for you', 'Now', 'Queue', 'Ended'] as const;

function groupOf(mission: MissionSummary): (typeof GROUPS)[number] {
  if (mission.status === 'INTERRUPTED' || mission.isLeftOver) return 'Waits for you';
  return mission.status === 'QUEUED' ? 'Queue' : hasEnded(mission) ? 'Ended' : 'Now';
}

function MissionList({ site, live, shown }: Props) {
  return GROUPS.map((title) => {
    const missions = live.missions?.missions.filter((mission) => groupOf(mission) === title) ?? [];
    return (
      missions.length > 0 && (
        <section key={title}>
          <h2>{title === 'Queue' ? `Queue (${live.missions?.queued})` : title}</h2>
          {missions.map(({ id, name, status, executor, elapsedMs }) => (
            <a key={id} class="item" href={linkTo('live', id)} aria-current={id === shown}>
              <Glyph look={lookOf(status)} />
              <b>{name}</b>
              <small>
                {[
                  capitalised(status),
                  status !== 'QUEUED' && duration(elapsedMs),
                  site.executors.length > 1 && executor,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </small>
            </a>
          ))}
        </section>
      )
    );
  });
}

export function LivePage(props: Props) {
  const { site, live, address, shown, isHeld, onHold } = props;
  const [isStarting, setStarting] = useState(false);
  const listed = live.missions?.missions.find(({ id }) => id === shown);
  // A mission that the address names may be known only to the history, or to nobody.
  const older = useAnswer<MissionSummary>(
    live.missions && !listed && address.subject ? api`missions/${address.subject}` : undefined,
    { version: live.missions?.missions.map(({ id, status }) => id + status).join() },
  );
  const mission = listed ?? older.answer;
  function followNewest() {
    location.assign(linkTo('live'));
    onHold(false);
  }
  return (
    <div class="split">
      <aside aria-label="Missions">
        {site.isHost && (
          <button type="button" class="primary" disabled={!site.mayCommand} onClick={() => setStarting(true)}>
            Start a mission
          </button>
        )}
        <button type="button" aria-pressed={!address.subject && !isHeld} onClick={followNewest}>
          Follow the newest
        </button>
        <MissionList {...props} />
      </aside>
      <main onPointerDown={() => onHold(true)} onFocusIn={() => onHold(true)}>
        {mission && <MissionView key={mission.id} site={site} live={live} mission={mission} />}
        {!mission && older.problem && (
          <Empty title={older.status === 404 ? 'This mission is gone' : undefined}>{older.problem}</Empty>
        )}
        {!address.subject && live.missions?.missions.length === 0 && (
          <Empty title="No mission is running">
            <p>The next one shows here as soon as it starts, whoever starts it.</p>
          </Empty>
        )}
      </main>
      {isStarting && <StartDialog {...props} onStarted={followNewest} onClose={() => setStarting(false)} />}
    </div>
  );
}
