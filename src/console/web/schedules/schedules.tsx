import { useState } from 'preact/hooks';
import { isUnfinished, type Schedule, type ScheduleRun } from '../../../scheduling/schedules/schedule.js';
import type { ScheduleList } from '../../protocol.js';
import { api, command } from '../api.js';
import { CommandButton } from '../command-button.js';
import { linkTo, type PageProps } from '../page.js';
import { Card, Empty, Table } from '../parts.js';
import { Status } from '../status.js';
import { countdown, date, dayAndTime } from '../words.js';
import { ScheduleDialog } from './schedule-dialog.js';
import { whenInWords } from './when.js';

/** Why a schedule will not start by itself, whatever its switch says. */
function obstacleTo({ missions, when }: Schedule, hasRos: boolean): string | undefined {
  if (missions.length === 0) return 'It has no missions, so it cannot be on. Edit it to add one.';
  return when.mode === 'topic' && !hasRos ? 'This host runs without ROS, so it hears no topic.' : undefined;
}

function LatestRuns({ runs, mayCommand }: { runs: readonly ScheduleRun[]; mayCommand: boolean }) {
  return (
    <Card title="Latest runs">
      <Table columns={['Schedule', 'Status', 'Due', 'Reason']}>
        {runs.map((run) => (
          <tr key={run.id}>
            <td>{run.missionId ? <a href={linkTo('live', run.missionId)}>{run.scheduleName}</a> : run.scheduleName}</td>
            <td>
              <Status of={run.status} />
            </td>
            <td class="tight">{date(run.dueAt)}</td>
            <td class="muted wide">
              {run.reason}
              {isUnfinished(run) && (
                <CommandButton
                  about={run.id}
                  disabled={!mayCommand}
                  stops
                  send={() => command('POST', api`schedules/${run.scheduleId}/cancel`, { run: run.id })}
                >
                  Cancel
                </CommandButton>
              )}
            </td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

export function Schedules(props: PageProps) {
  const { site, live } = props;
  const [edited, edit] = useState<ScheduleList['schedules'][number] | 'new'>();
  const { schedules = [], runs = [], clockIsSet = true } = live.schedules ?? {};
  const timeTo = (nextAt: number) => countdown(nextAt - (live.clock?.sentAt ?? Date.now()));
  const [soonest] = schedules
    .flatMap(({ name, nextAt }) => (nextAt ? [{ name, nextAt }] : []))
    .sort((a, b) => a.nextAt - b.nextAt);
  return (
    <main class="page">
      <header class="heading">
        <h1 class="grow">Schedules</h1>
        <button type="button" class="primary" disabled={!site.mayCommand} onClick={() => edit('new')}>
          New schedule
        </button>
      </header>
      {clockIsSet || <p class="banner failure">The host's clock is not set, so nothing comes due by the calendar.</p>}
      {soonest && (
        <p class="banner running" role="timer">
          Next: <b>{soonest.name}</b> in <b>{timeTo(soonest.nextAt)}</b>
        </p>
      )}
      <fieldset class="card" disabled={!site.mayCommand}>
        {schedules.length === 0 ? (
          live.schedules && (
            <Empty title="No schedules yet">A schedule runs library missions at set times, or on an event.</Empty>
          )
        ) : (
          <Table columns={['On', 'Schedule', 'When', 'Next run', '']}>
            {schedules.map((schedule) => {
              const { id, name, enabled, missions, when, nextAt } = schedule;
              const obstacle = obstacleTo(schedule, site.real);
              const isOn = enabled && !obstacle;
              return (
                <tr key={id}>
                  <td>
                    <CommandButton
                      about={`${id} ${enabled}`}
                      class="switch"
                      role="switch"
                      aria-checked={isOn}
                      aria-label={`Enable ${name}`}
                      disabled={obstacle !== undefined}
                      send={() => command('PATCH', api`schedules/${id}`, { enabled: !enabled })}
                    />
                  </td>
                  <td>
                    <b>{name}</b>
                    <small>{missions.join(' → ')}</small>
                    {obstacle && <small class="warning">{obstacle}</small>}
                  </td>
                  <td>{whenInWords(when)}</td>
                  <td class="tight">
                    {nextAt ? `in ${timeTo(nextAt)}` : '–'}
                    {nextAt && <small>{dayAndTime(nextAt)}</small>}
                  </td>
                  <td class="tight actions">
                    <CommandButton
                      about={id}
                      disabled={missions.length === 0}
                      send={() => command('POST', api`schedules/${id}/run`)}
                    >
                      Run now
                    </CommandButton>
                    <button type="button" onClick={() => edit(schedule)}>
                      Edit
                    </button>
                    <CommandButton
                      about={id}
                      question={`Delete the schedule "${name}"?`}
                      send={() => command('DELETE', api`schedules/${id}`)}
                    >
                      Delete
                    </CommandButton>
                  </td>
                </tr>
              );
            })}
          </Table>
        )}
      </fieldset>
      {runs.length > 0 && <LatestRuns runs={runs} mayCommand={site.mayCommand} />}
      {edited && (
        <ScheduleDialog {...props} schedule={edited === 'new' ? undefined : edited} onClose={() => edit(undefined)} />
      )}
    </main>
  );
}
