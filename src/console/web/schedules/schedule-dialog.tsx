import { useState } from 'preact/hooks';
import type { Schedule } from '../../../scheduling/schedules/schedule.js';
import { api, host } from '../api.js';
import { Field, FormDialog } from '../parts.js';
import type { PageProps } from '../shell.js';
import { typedDuration } from '../words.js';

/** Each mode's name, and the label and an example of each of its fields. */
const MODES: Record<string, [string, Record<string, [string, string]>]> = {
  daily: ['Once a day', { at: ['At', '07:30'] }],
  loop: ['In a daily loop', { at: ['First at', '07:30'], runs: ['Runs', '4'], interval: ['Interval', '2 h'] }],
  cron: ['By a cron pattern', { cron: ['Pattern', '30 7 * * MON-FRI'] }],
  transient: ['Once, after a delay', { delay: ['Delay', '10 min'] }],
  event: ['On an event', { event: ['Event', 'door-opened'] }],
  topic: ['On a ROS topic', { topic: ['Topic', '/door/opened'], type: ['Type', 'std_msgs/msg/Empty'] }],
};
const ZONED = ['daily', 'loop', 'cron'];
const RULES = {
  overlap: ['If another is running', { queue: 'Wait for it', skip: 'Skip this run', replace: 'Cancel it' }],
  missed: ['If its time was missed', { skip: 'Skip the run', run: 'Run it late' }],
  onFailure: ['If a mission fails', { stop: 'Stop', continue: 'Go on to the next' }],
} as const;

function MissionList({
  library,
  missions,
  onChange,
}: {
  library: readonly string[];
  missions: readonly string[];
  onChange(missions: string[]): void;
}) {
  return (
    <div class="field">
      <span>Missions, in order</span>
      {missions.map((mission, index) => (
        <div key={index} class="row">
          <select
            class="grow"
            aria-label={`Mission ${index + 1}`}
            value={mission}
            onChange={({ currentTarget }) => onChange(missions.with(index, currentTarget.value))}
          >
            {[...new Set([...library, mission])].map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
          <button
            type="button"
            aria-label={`Remove mission ${index + 1}`}
            onClick={() => onChange(missions.toSpliced(index, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      <div class="row">
        <button type="button" disabled={library.length === 0} onClick={() => onChange([...missions, library[0]])}>
          Add a mission
        </button>
        {library.length === 0 && <small>Save one in the editor first.</small>}
      </div>
    </div>
  );
}

export function ScheduleDialog({
  site,
  live,
  schedule,
  onClose,
}: Omit<PageProps, 'subject'> & { schedule?: Schedule; onClose(): void }) {
  const library = live.library?.missions.map(({ name }) => name) ?? [];
  const [mode, setMode] = useState<string>(schedule?.when.mode ?? 'daily');
  const [missions, setMissions] = useState(schedule?.missions ?? library.slice(0, 1));
  const before: Record<string, unknown> = { zone: Intl.DateTimeFormat().resolvedOptions().timeZone, ...schedule?.when };
  const fields = { ...MODES[mode][1], ...(ZONED.includes(mode) ? { zone: ['Time zone', 'Europe/Berlin'] } : {}) };

  function save(form: Record<string, string>) {
    const { name, executor, overlap, missed, onFailure } = form;
    const typed = Object.keys(fields).map((key) => [key, key === 'runs' ? Number(form[key]) : form[key]]);
    const when = {
      mode,
      ...(ZONED.includes(mode) ? { gap: before.gap, fold: before.fold } : {}),
      ...Object.fromEntries(typed),
    };
    const limits = { minBattery: Number(form.minBattery) / 100, timeout: form.timeout || 0 };
    const settings = { name, missions, when, executor, overlap, missed, onFailure, ...limits };
    return schedule
      ? host().call('PATCH', api`schedules/${schedule.id}`, settings)
      : host().call('POST', 'api/schedules', settings);
  }

  const options = (labels: Readonly<Record<string, string>>, chosen?: string) =>
    Object.entries(labels).map(([value, label]) => (
      <option key={value} value={value} ref={(option) => void option?.toggleAttribute('selected', value === chosen)}>
        {label}
      </option>
    ));
  return (
    <FormDialog title={schedule ? 'Edit the schedule' : 'New schedule'} action="Save" onSubmit={save} onClose={onClose}>
      <Field label="Name">
        <input name="name" required defaultValue={schedule?.name} />
      </Field>
      <MissionList library={library} missions={missions} onChange={setMissions} />
      <div class="fields">
        <Field label="When">
          <select value={mode} onChange={({ currentTarget }) => setMode(currentTarget.value)}>
            {options(Object.fromEntries(Object.entries(MODES).map(([value, [label]]) => [value, label])), mode)}
          </select>
        </Field>
        {Object.entries(fields).map(([key, [label, example]]) => (
          <Field key={key} label={label}>
            <input
              name={key}
              required
              placeholder={example}
              defaultValue={
                key === 'interval' || key === 'delay' ? typedDuration(before[key] as number) : String(before[key] ?? '')
              }
            />
          </Field>
        ))}
      </div>
      <div class="fields">
        {Object.entries(RULES).map(([key, [label, labels]]) => (
          <Field key={key} label={label}>
            <select name={key}>{options(labels, schedule?.[key as keyof typeof RULES])}</select>
          </Field>
        ))}
        <Field label="Least battery, %">
          <input
            name="minBattery"
            type="number"
            min={0}
            max={100}
            step="any"
            defaultValue={String(Number(((schedule?.minBattery ?? 0) * 100).toFixed(6)))}
          />
        </Field>
        <Field label="Time limit">
          <input name="timeout" placeholder="None" defaultValue={typedDuration(schedule?.timeout)} />
        </Field>
        {site.executors.length > 1 && (
          <Field label="Executor">
            <select name="executor">
              {options(
                { '': 'The default one', ...Object.fromEntries(site.executors.map((name) => [name, name])) },
                schedule?.executor,
              )}
            </select>
          </Field>
        )}
      </div>
    </FormDialog>
  );
}
