import { useState } from 'preact/hooks';
import type { Schedule } from '../../../scheduling/schedules/schedule.js';
import { api, host } from '../api.js';
import type { PageProps } from '../page.js';
import { Field, FormDialog, Select } from '../parts.js';
import { DurationField, secondsIn, WhenFields, whenIn } from './when-fields.js';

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
}: PageProps & { schedule?: Schedule; onClose(): void }) {
  const library = live.library?.missions.map(({ name }) => name) ?? [];
  const [missions, setMissions] = useState(schedule?.missions ?? library.slice(0, 1));

  function save(form: Record<string, string>) {
    const { executor, overlap, missed, onFailure } = form;
    const name = form.name.trim();
    if (name !== schedule?.name && live.schedules?.schedules.some((other) => other.name === name))
      throw new Error(`Another schedule is called "${name}". Choose a different name.`);
    const when = whenIn(form, schedule?.when);
    const limits = { minBattery: Number(form.minBattery) / 100, timeout: secondsIn(form, 'timeout') };
    const settings = { name, missions, when, executor, overlap, missed, onFailure, ...limits };
    return schedule
      ? host().call('PATCH', api`schedules/${schedule.id}`, settings)
      : host().call('POST', 'api/schedules', settings);
  }

  return (
    <FormDialog title={schedule ? 'Edit the schedule' : 'New schedule'} action="Save" onSubmit={save} onClose={onClose}>
      <Field label="Name">
        <input name="name" required pattern=".*\S.*" defaultValue={schedule?.name} />
      </Field>
      <MissionList library={library} missions={missions} onChange={setMissions} />
      <WhenFields when={schedule?.when} hasRos={site.real} />
      <div class="fields">
        {Object.entries(RULES).map(([key, [label, labels]]) => (
          <Field key={key} label={label}>
            <Select name={key} options={labels} first={schedule?.[key as keyof typeof RULES]} />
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
        <DurationField label="Time limit" name="timeout" seconds={schedule?.timeout} none="None" />
        {site.executors.length > 1 && (
          <Field label="Executor">
            <Select
              name="executor"
              options={{ '': 'The default one', ...Object.fromEntries(site.executors.map((name) => [name, name])) }}
              first={schedule?.executor}
            />
          </Field>
        )}
      </div>
    </FormDialog>
  );
}
