import { useState } from 'preact/hooks';
import { uuid } from '../../../tree/uuid.js';
import { host } from '../api.js';
import { inputsIn } from '../inputs.js';
import type { PageProps } from '../page.js';
import { Field, FormDialog } from '../parts.js';

export function StartDialog({ site, live, onStarted, onClose }: PageProps & { onStarted(): void; onClose(): void }) {
  // With one id for all its tries, a second click cannot start a second mission.
  const [id] = useState(uuid);
  const missions = live.library?.missions ?? [];
  async function start({ tree, executor, blackboard, debug, urgent }: Record<string, string>) {
    const flags = { debug: Boolean(debug), urgent: Boolean(urgent) };
    await host().call('POST', 'api/missions', { id, tree, executor, blackboard: inputsIn(blackboard), ...flags });
    onStarted();
  }
  return (
    <FormDialog
      title="Start a mission"
      action={site.real ? 'Start on the real robot' : 'Start'}
      isPrecious={false}
      onSubmit={start}
      onClose={onClose}
    >
      <Field
        label="Mission"
        hint={missions.length === 0 ? 'The library is empty. Save a mission in the editor first.' : undefined}
      >
        <select name="tree" required>
          {missions.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
      </Field>
      {site.executors.length > 1 && (
        <Field label="Executor">
          <select name="executor">
            {site.executors.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </Field>
      )}
      <Field label="Blackboard" hint="First values, one a line.">
        <textarea name="blackboard" rows={3} placeholder="shelf = A3" />
      </Field>
      <label class="check">
        <input type="checkbox" name="debug" /> Stop before the first leaf
      </label>
      <label class="check">
        <input type="checkbox" name="urgent" /> Urgent: pause the running missions
      </label>
    </FormDialog>
  );
}
