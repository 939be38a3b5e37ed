import { useState } from 'preact/hooks';
import type { Schedule, ScheduleTrigger } from '../../../scheduling/schedules/schedule.js';
import { api, command } from '../api.js';
import { Card, Empty, Table } from '../parts.js';
import type { PageProps } from '../shell.js';
import { Status } from '../status.js';
import { countdown, date, typedDuration } from '../words.js';
import { ScheduleDialog } from './schedule-dialog.js';

function whenInWords(when: ScheduleTrigger): string {
  switch (when.mode) {
    case 'daily':
      return `Daily at ${when.at} ${when.zone}`;
    case 'loop':
      return `${when.runs} runs from ${when.at} ${when.zone}, every ${typedDuration(when.interval)}`;
    case 'cron':
      return `Cron ${when.cron} ${when.zone}`;
    case 'transient':
      return 'Once';
    case 'event':
      return `On the event ${when.event}`;
    case 'topic':
      return `On the topic ${when.topic}`;
  }
}

export function Schedules({ site, live }: PageProps) {
  const [edited, edit] = useState<Schedule | 'new'>();
  const { schedules = [], runs = [], clockIsSet = true } = live.schedules ?? {};
  const timeTo = (nextAt: number) => countdown(nextAt - (live.clock?.sentAt ?? Date.now()));
  const [soonest] = schedules
    .flatMap(({ name, nextAt }) => (nextAt ? [{ name, nextAt }] : []))
    .sort((a, b) => a.nextAt - b.nextAt);
  const remove = ({ id, name }: Schedule) =>
    confirm(`Delete the schedule "${name}"?`) && command('DELETE', api`schedules/${id}`);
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
          <Empty title="No schedules yet">A schedule runs library missions at set times, or on an event.</Empty>
        ) : (
          <Table columns={['On', 'Schedule', 'When', 'Next run', '']}>
            {schedules.map((schedule) => {
              const { id, name, enabled, missions, when, nextAt } = schedule;
              return (
                <tr key={id}>
                  <td>
                    <button
                      type="button"
                      class="switch"
                      role="switch"
                      aria-checked={enabled}
                      aria-label={`Enable ${name}`}
                      onClick={() => command('PATCH', api`schedules/${id}`, { enabled: !enabled })}
                    />
                  </td>
                  <td>
                    <b>{name}</b>
                    <small>{missions.join(' → ') || 'No missions'}</small>
                  </td>
                  <td>{whenInWords(when)}</td>
                  <td class="tight">
                    {nextAt ? `in ${timeTo(nextAt)}` : '–'}
                    {nextAt && <small>{date(nextAt)}</small>}
                  </td>
                  <td class="tight actions">
                    <button type="button" onClick={() => command('POST', api`schedules/${id}/run`)}>
                      Run now
                    </button>
                    <button type="button" onClick={() => edit(schedule)}>
                      Edit
                    </button>
                    <button type="button" onClick={() => remove(schedule)}>
                      Delete
                    </button>
                  </td>
                </tr>
              );
            })}
          </Table>
        )}
      </fieldset>
      {runs.length > 0 && (
        <Card title="Latest runs">
          <Table columns={['Schedule', 'Status', 'Due', 'Reason']}>
            {runs.map(({ id, scheduleName, status, dueAt, reason }) => (
              <tr key={id}>
                <td>{scheduleName}</td>
                <td>
                  <Status of={status} />
                </td>
                <td class="tight">{date(dueAt)}</td>
                <td class="muted wide">{reason}</td>
              </tr>
            ))}
          </Table>
        </Card>
      )}
      {edited && (
        <ScheduleDialog
          site={site}
          live={live}
          schedule={edited === 'new' ? undefined : edited}
          onClose={() => edit(undefined)}
        />
      )}
    </main>
  );
}
