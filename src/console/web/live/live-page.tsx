import { useState } from 'preact/hooks';
import { hasEnded, type MissionSummary } from '../../protocol.js';
import { Empty } from '../parts.js';
import type { PageProps } from '../shell.js';
import { Glyph, lookOf } from '../status.js';
import { capitalised, duration } from '../words.js';
import { MissionView } from './mission-view.js';
import { StartDialog } from './start-dialog.js';

const GROUPS: Record<string, (mission: MissionSummary) => boolean> = {
  Now: (mission) => !hasEnded(mission) && mission.status !== 'QUEUED',
  Queue: ({ status }) => status === 'QUEUED',
  Ended: hasEnded,
};

export function LivePage({ site, live, subject, isFollowing }: PageProps & { isFollowing: boolean }) {
  const [isStarting, setStarting] = useState(false);
  const missions = live.missions?.missions ?? [];
  const mission = missions.find(({ id }) => id === subject);
  return (
    <div class="split">
      <aside aria-label="Missions">
        {site.isHost && (
          <button type="button" class="primary" disabled={!site.mayCommand} onClick={() => setStarting(true)}>
            Start a mission
          </button>
        )}
        {!isFollowing && mission && (
          <a class="button" href="#/live">
            Follow the newest
          </a>
        )}
        {Object.entries(GROUPS).map(
          ([title, belongs]) =>
            missions.some(belongs) && (
              <section key={title}>
                <h2>{title === 'Queue' ? `Queue (${live.missions?.queued})` : title}</h2>
                {missions.filter(belongs).map(({ id, name, status, executor, elapsedMs }) => (
                  <a key={id} class="item" href={`#/live/${encodeURIComponent(id)}`} aria-current={id === subject}>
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
            ),
        )}
      </aside>
      <main>
        {mission && <MissionView key={mission.id} site={site} live={live} mission={mission} />}
        {live.missions?.missions.length === 0 && (
          <Empty title="No mission is running">
            <p>The next one shows here as soon as it starts, whoever starts it.</p>
          </Empty>
        )}
      </main>
      {isStarting && <StartDialog site={site} live={live} onClose={() => setStarting(false)} />}
    </div>
  );
}
