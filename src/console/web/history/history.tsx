import { useState } from 'preact/hooks';
import type { Run } from '../../../store/records.js';
import { hasEnded } from '../../protocol.js';
import { api, command } from '../api.js';
import { useAnswer } from '../hooks.js';
import { Empty, Table } from '../parts.js';
import type { PageProps } from '../shell.js';
import { Status } from '../status.js';
import { capitalised, date, duration } from '../words.js';

const PAGE = 50;
const STATUSES = ['', 'SUCCEEDED', 'FAILED', 'CANCELED', 'INTERRUPTED'];

export function History({ site, live }: PageProps) {
  const [status, setStatus] = useState('');
  /** The last run of each newer page. */
  const [passed, setPassed] = useState<string[]>([]);
  const [changes, setChanges] = useState(0);
  const query = Object.entries({ limit: String(PAGE), status, before: passed.at(-1) ?? '' }).filter(
    ([, value]) => value,
  );
  const version = `${changes} ${live.missions?.missions.map((mission) => mission.id + mission.status)}`;
  const { answer, problem } = useAnswer<{ runs: Run[] }>(`api/history?${new URLSearchParams(query)}`, version);
  const runs = answer?.runs ?? [];
  const send = (id: string, verb: string) => () =>
    command('POST', api`missions/${id}/${verb}`).then(() => setChanges(changes + 1));
  function filter(wanted: string) {
    setStatus(wanted);
    setPassed([]);
  }
  return (
    <main class="page">
      <header class="heading">
        <h1 class="grow">History</h1>
        <select aria-label="Status" value={status} onChange={({ currentTarget }) => filter(currentTarget.value)}>
          {STATUSES.map((each) => (
            <option key={each} value={each}>
              {each ? capitalised(each) : 'Any status'}
            </option>
          ))}
        </select>
        <button type="button" disabled={passed.length === 0} onClick={() => setPassed(passed.slice(0, -1))}>
          Newer
        </button>
        <button type="button" disabled={runs.length < PAGE} onClick={() => setPassed([...passed, runs[PAGE - 1].id])}>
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
                  <a href={`#/history/${encodeURIComponent(run.id)}`}>{run.name}</a>
                  {site.executors.length > 1 && <small>{run.executor}</small>}
                </td>
                <td>
                  <Status of={run.status} />
                </td>
                <td class="tight">{date(run.startedAt)}</td>
                <td class="tight">{hasEnded(run) ? duration(run.elapsedMs) : '–'}</td>
                <td class="muted wide">
                  {run.reason}
                  {run.status === 'INTERRUPTED' && site.mayCommand && (
                    <span class="row">
                      <button type="button" onClick={send(run.id, 'resume')}>
                        Resume
                      </button>
                      <button type="button" onClick={send(run.id, 'cancel')}>
                        Discard
                      </button>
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
