import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { SiteInfo, TopicName } from '../protocol.js';
import { Blocked } from './blocked.js';
import { Editor } from './editor/editor.js';
import { History } from './history/history.js';
import { Replay } from './history/replay.js';
import { useLive, useOnEvent } from './hooks.js';
import { Inbox } from './inbox.js';
import { type Following, follow, NOT_FOLLOWING } from './live/following.js';
import { LivePage } from './live/live-page.js';
import { linkTo, readAddress } from './page.js';
import { Schedules } from './schedules/schedules.js';
import { capitalised } from './words.js';

const ALWAYS: TopicName[] = ['missions', 'inbox', 'blocked', 'clock'];
const PAGES: Record<string, { topics: TopicName[]; needsHost?: boolean }> = {
  live: { topics: ['library', 'tree', 'state', 'timeline', 'log', 'robots', 'courses', 'facts'] },
  history: { topics: [], needsHost: true },
  schedules: { topics: ['library', 'schedules'], needsHost: true },
  inbox: { topics: [] },
  editor: { topics: ['library'], needsHost: true },
};
const NOTICE_MS = 8000;

function Notice() {
  const [notice, setNotice] = useState<{ text?: string }>();
  useEffect(() => {
    const show = (event: Event) => setNotice({ text: (event as CustomEvent<string>).detail });
    const timer = setTimeout(() => setNotice(undefined), NOTICE_MS);
    addEventListener('notice', show);
    return () => {
      clearTimeout(timer);
      removeEventListener('notice', show);
    };
  }, [notice]);
  return <div role="alert">{notice?.text && <p class="notice">{notice.text}</p>}</div>;
}

/** @param onDoubt Asks again who the host is and what we may do, since it may have been restarted otherwise. */
export function Shell({ site, onDoubt }: { site: SiteInfo; onDoubt(): void }) {
  const address = useOnEvent(window, 'hashchange', readAddress);
  const offered = Object.keys(PAGES).filter((name) =>
    site.folder === undefined ? site.isHost || !PAGES[name].needsHost : name === 'editor',
  );
  const page = offered.includes(address.page) ? address.page : offered[0];
  const [following, setFollowing] = useState<Following>(NOT_FOLLOWING);
  const shown = page === 'live' ? (address.subject ?? following.id) : undefined;
  const { live, lost } = useLive([...(site.folder === undefined ? ALWAYS : []), ...PAGES[page].topics], shown);
  const waiting = live.inbox?.items.length ?? 0;
  useLayoutEffect(() => setFollowing((before) => follow(before, live.missions?.missions ?? [])), [live.missions]);
  const hold = (isHeld: boolean) => setFollowing((before) => ({ ...before, isHeld }));
  useLayoutEffect(() => hold(false), [page, address.subject]);
  useEffect(() => void (lost?.isPassing || onDoubt()), [lost?.status]);
  useEffect(() => {
    document.title = `${waiting > 0 ? `(${waiting}) ` : ''}${capitalised(page)} · missiontree`;
  }, [page, waiting]);
  const props = { site, live, address };
  return (
    <div class={`shell ${lost ? 'lost' : ''}`}>
      <header class="top">
        <span class="brand">
          <img src="icon.svg" alt="" /> <span>missiontree</span>
        </span>
        <nav aria-label="Pages">
          {offered.map((name) => (
            <a key={name} href={linkTo(name)} aria-current={name === page ? 'page' : undefined}>
              {capitalised(name)}
              {name === 'inbox' && waiting > 0 && <span class="count">{waiting}</span>}
            </a>
          ))}
        </nav>
        {!site.mayCommand && <span class="tag">View only</span>}
        <span class={`tag ${site.real ? 'real' : ''}`}>
          {site.real ? 'Real robots' : site.folder === undefined ? 'Simulated' : 'No robot'}
        </span>
        <span class="link" role="status">
          {lost ? 'Reconnecting' : 'Connected'}
        </span>
      </header>
      {lost && (
        <p class="banner failure offline">
          {site.folder === undefined
            ? 'The host is out of reach. What you see is old, and the robot may still be moving.'
            : 'missiontree edit has ended. Start it again to check and save; what you type is kept.'}
        </p>
      )}
      {live.blocked && <Blocked site={site} {...live.blocked} />}
      {page === 'live' && <LivePage {...props} shown={shown} isHeld={following.isHeld} onHold={hold} />}
      {page === 'history' &&
        (address.subject ? <Replay {...props} id={address.subject} key={address.subject} /> : <History {...props} />)}
      {page === 'schedules' && <Schedules {...props} />}
      {page === 'inbox' && <Inbox {...props} />}
      {page === 'editor' && <Editor {...props} />}
      <Notice />
    </div>
  );
}
