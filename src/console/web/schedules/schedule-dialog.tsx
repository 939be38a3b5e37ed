import { useState } from 'preact/hooks';
import type { Schedule } from '../../../scheduling/schedules/schedule.js';
import { RequestError } from '../../client/connection.js';
import type { FloorRobot } from '../../protocol.js';
import { api, host } from '../api.js';
import { useAnswer } from '../hooks.js';
import { changedInputs, formatInputs } from '../inputs.js';
import type { PageProps } from '../page.js';
import { Field, FormDialog, Select } from '../parts.js';
import { Differences, RULES } from './differences.js';
import { DurationField, secondsIn, WhenFields, whenIn } from './when-fields.js';

type Versioned = Schedule & { readonly version: string };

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
}: PageProps & { schedule?: Versioned; onClose(): void }) {
  const library = live.library?.missions.map(({ name }) => name) ?? [];
  const [missions, setMissions] = useState(schedule?.missions ?? library.slice(0, 1));
  const [conflict, setConflict] = useState<{ mine: Schedule; theirs: Versioned }>();
  const { executors = [] } = useAnswer<{ executors: { robots: FloorRobot[] }[] }>('api/executors').answer ?? {};
  const robots = new Set([
    ...executors.flatMap((each) => each.robots.map(({ name }) => name)),
    ...(schedule?.robot ? [schedule.robot] : []),
  ]);

  async function save(form: Record<string, string>) {
    const { executor, robot, overlap, missed, onFailure } = form;
    const name = form.name.trim();
    if (name !== schedule?.name && live.schedules?.schedules.some((other) => other.name === name))
      throw new Error(`Another schedule is called "${name}". Choose a different name.`);
    const when = whenIn(form, schedule?.when);
    const limits = { minBattery: Number(form.minBattery) / 100, timeout: secondsIn(form, 'timeout') };
    const inputs = changedInputs(form.inputs, schedule?.inputs);
    const settings = { name, missions, when, executor, robot, inputs, overlap, missed, onFailure, ...limits };
    if (!schedule) return host().call('POST', 'api/schedules', settings);
    const path = api`schedules/${schedule.id}`;
    return host()
      .call('PATCH', path, settings, { version: (conflict?.theirs ?? schedule).version })
      .catch(async (error) => {
        if (!(error instanceof RequestError && error.status === 412)) throw error;
        const theirs = await host().call<Versioned>('GET', path);
        setConflict({ theirs, mine: { ...theirs, ...JSON.parse(JSON.stringify(settings)) } });
        throw new Error('Someone else has saved this schedule meanwhile. Nothing was changed.');
      });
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
        {robots.size > 1 && (
          <Field label="Robot">
            <Select
              name="robot"
              options={{ '': 'The default one', ...Object.fromEntries([...robots].map((name) => [name, name])) }}
              first={schedule?.robot}
            />
          </Field>
        )}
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
      <Field label="Inputs" hint="First values of each mission's keys, one a line.">
        <textarea name="inputs" rows={2} placeholder="shelf = A3" defaultValue={formatInputs(schedule?.inputs)} />
      </Field>
      {conflict && <Differences key={conflict.theirs.version} {...conflict} />}
    </FormDialog>
  );
}
