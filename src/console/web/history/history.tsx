import type { Run } from '../../../store/records.js';
import { hasEnded } from '../../protocol.js';
import { useAnswer } from '../hooks.js';
import { MissionControls } from '../live/mission-controls.js';
import { linkTo, type PageProps } from '../page.js';
import { Empty, Table } from '../parts.js';
import { Status } from '../status.js';
import { capitalised, date, duration } from '../words.js';

const PAGE = 50;
const STATUSES = ['', 'SUCCEEDED', 'FAILED', 'CANCELED', 'INTERRUPTED'];

/** The filter and the page are in the address, so that Back and a reload keep them. */
export function History({ site, live, address }: PageProps) {
  const { status = '', after = '' } = address.query;
  /** The last run of each newer page. */
  const passed = after.split(',').filter(Boolean);
  const query = Object.entries({ limit: String(PAGE), status, before: passed.at(-1) ?? '' }).filter(
    ([, value]) => value,
  );
  const version = live.missions?.missions.map((mission) => mission.id + mission.status).join();
  const { answer, problem } = useAnswer<{ runs: Run[] }>(`api/history?${new URLSearchParams(query)}`, { version });
  const runs = answer?.runs ?? [];
  const show = (wanted: string, ids: readonly string[] = []) =>
    location.assign(linkTo('history', undefined, { status: wanted, after: ids.join() }));
  return (
    <main class="page">
      <header class="heading">
        <h1 class="grow">History</h1>
        <select aria-label="Status" value={status} onChange={({ currentTarget }) => show(currentTarget.value)}>
          {STATUSES.map((each) => (
            <option key={each} value={each}>
              {each ? capitalised(each) : 'Any status'}
            </option>
          ))}
        </select>
        <button type="button" disabled={passed.length === 0} onClick={() => show(status, passed.slice(0, -1))}>
          Newer
        </button>
        <button
          type="button"
          disabled={runs.length < PAGE}
          onClick={() => show(status, [...passed, runs[PAGE - 1].id])}
        >
          Older
        </button>
      </header>
      <div class="card">
        {runs.length === 0 ? (
          <Empty>{problem ?? (answer && 'There are no such runs.')}</Empty>
        ) : (
          <Table columns={['Mission', 'Status', 'Started', 'Took', 'Reason']}>
            {runs.map((run) => (
              <tr key={run.id}>
                <td>
                  <a href={linkTo('history', run.id, address.query)}>{run.name}</a>
                  {site.executors.length > 1 && <small>{run.executor}</small>}
                </td>
                <td>
                  <Status of={run.status} />
                </td>
                <td class="tight">{date(run.startedAt)}</td>
                <td class="tight">{hasEnded(run) ? duration(run.elapsedMs) : '–'}</td>
                <td class="muted wide">
                  {run.reason}
                  {run.status === 'INTERRUPTED' && (
                    <span class="row">
                      <MissionControls site={site} mission={run} />
                    </span>
                  )}
                </td>
              </tr>
            ))}
          </Table>
        )}
      </div>
    </main>
  );
}
