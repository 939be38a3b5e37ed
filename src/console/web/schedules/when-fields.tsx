import { useState } from 'preact/hooks';
import type { ScheduleSettings, ScheduleTrigger } from '../../../scheduling/schedules/schedule.js';
import { Field, Select } from '../parts.js';
import { amountOf, cronInWords, DAYS, triggerOf, UNITS, weeklyOf } from './when.js';

type Form = Readonly<Record<string, string>>;

const MODES = {
  weekly: 'At a time of day',
  loop: 'Several times a day',
  transient: 'Once, after a delay',
  event: 'On an event',
  topic: 'On a ROS topic',
  cron: 'By a cron pattern',
};

/** A number and its unit. `secondsIn` reads them. */
export function DurationField({
  label,
  name,
  seconds,
  none,
}: {
  label: string;
  name: string;
  seconds?: number;
  none?: string;
}) {
  const { count, unit } = seconds ? amountOf(seconds) : { count: '', unit: 'minutes' };
  return (
    <Field label={label}>
      <div class="amount">
        <input
          name={name}
          aria-label={label}
          type="number"
          min={0}
          step="any"
          required={!none}
          placeholder={none}
          defaultValue={String(count)}
        />
        <Select
          name={`${name}Unit`}
          label={`Unit of ${label.toLowerCase()}`}
          options={Object.keys(UNITS)}
          first={unit}
        />
      </div>
    </Field>
  );
}

export function secondsIn(form: Form, name: string): number {
  return Number(form[name]) * UNITS[form[`${name}Unit`] as keyof typeof UNITS];
}

/** The trigger that the fields of `WhenFields` describe. It keeps what the form does not show. */
export function whenIn(form: Form, before: ScheduleTrigger | undefined): ScheduleSettings['when'] {
  const { mode, at, zone, cron, event, topic, type } = form;
  const rules = { zone, ...(before && 'zone' in before && { gap: before.gap, fold: before.fold }) };
  const days = DAYS.filter((day) => form[day]);
  switch (mode) {
    case 'weekly':
      if (days.length === 0) throw new Error('Choose at least one day.');
      return { ...triggerOf({ at, days }), ...rules };
    case 'loop':
      return { mode, at, runs: Number(form.runs), interval: secondsIn(form, 'interval'), ...rules };
    case 'cron':
      return { mode, cron, ...rules };
    case 'transient':
      return { mode, delay: secondsIn(form, 'delay') };
    case 'event':
      return { mode, event };
    default:
      return { mode: 'topic', topic, type };
  }
}

function CronField({ first }: { first: string }) {
  const [pattern, setPattern] = useState(first);
  return (
    <Field label="Pattern" hint={cronInWords(pattern) ?? 'Minute, hour, day of the month, month and weekday.'}>
      <input
        name="cron"
        required
        placeholder="*/15 6-18 * * *"
        value={pattern}
        onInput={({ currentTarget }) => setPattern(currentTarget.value)}
      />
    </Field>
  );
}

export function WhenFields({ when, hasRos }: { when: ScheduleTrigger | undefined; hasRos: boolean }) {
  const weekly = when && weeklyOf(when);
  const [mode, setMode] = useState<string>(!when || weekly ? 'weekly' : when.mode);
  const before: Record<string, unknown> = {
    zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    ...when,
    ...weekly,
  };
  const input = (label: string, name: string, more: object) => (
    <Field key={name} label={label}>
      <input name={name} required defaultValue={String(before[name] ?? '')} {...more} />
    </Field>
  );
  const time = { type: 'time', step: String(before.at).length > 'hh:mm'.length && before.at ? 1 : 60 };
  const zone = input('Time zone', 'zone', { list: 'zones' });
  const fields: Record<string, unknown[]> = {
    weekly: [input('At', 'at', time), zone],
    loop: [
      input('First at', 'at', time),
      zone,
      input('Runs', 'runs', { type: 'number', min: 1 }),
      <DurationField key="interval" label="Interval" name="interval" seconds={before.interval as number} />,
    ],
    cron: [<CronField key="cron" first={String(before.cron ?? '')} />, zone],
    transient: [<DurationField key="delay" label="Delay" name="delay" seconds={before.delay as number} />],
    event: [input('Event', 'event', { placeholder: 'door-opened' })],
    topic: [
      input('Topic', 'topic', { placeholder: '/door/opened' }),
      input('Type', 'type', { placeholder: 'std_msgs/msg/Empty' }),
    ],
  };
  return (
    <>
      <div class="fields">
        <Field label="When">
          <Select name="mode" options={MODES} first={mode} onChange={setMode} />
        </Field>
        {fields[mode]}
      </div>
      {mode === 'weekly' && (
        <fieldset class="row days" aria-label="Days">
          {DAYS.map((day) => (
            <label key={day}>
              <input type="checkbox" name={day} defaultChecked={weekly?.days.includes(day) ?? true} /> {day}
            </label>
          ))}
        </fieldset>
      )}
      {mode === 'topic' && !hasRos && (
        <p class="banner paused">This host runs without ROS, so no topic will start it.</p>
      )}
      <datalist id="zones">
        {['UTC', ...Intl.supportedValuesOf('timeZone')].map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
