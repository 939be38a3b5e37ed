import type { Schedule } from '../../../scheduling/schedules/schedule.js';
import { formatInputs } from '../inputs.js';
import { Table } from '../parts.js';
import { amountInWords, whenInWords } from './when.js';

/** The settings that have a few choices: the label of each, and of its values. */
export const RULES = {
  overlap: ['If another is running', { queue: 'Wait for it', skip: 'Skip this run', replace: 'Cancel it' }],
  missed: ['If its time was missed', { skip: 'Skip the run', run: 'Run it late' }],
  onFailure: ['If a mission fails', { stop: 'Stop', continue: 'Go on to the next' }],
} as const;

function inWords(schedule: Schedule): Record<string, string> {
  const rules = Object.entries(RULES).map(([key, [label, labels]]) => [
    label,
    Reflect.get(labels, schedule[key as keyof typeof RULES]),
  ]);
  return {
    Name: schedule.name,
    Missions: schedule.missions.join(' → '),
    When: whenInWords(schedule.when),
    ...Object.fromEntries(rules),
    'Least battery': `${Math.round(schedule.minBattery * 100)}%`,
    'Time limit': schedule.timeout ? amountInWords(schedule.timeout) : 'None',
    Executor: schedule.executor,
    Robot: schedule.robot ?? '',
    Inputs: formatInputs(schedule.inputs),
  };
}

/** What a save would change of a schedule that someone else has saved meanwhile. The form is not sent until it is ticked. */
export function Differences({ mine, theirs }: { mine: Schedule; theirs: Schedule }) {
  const [own, saved] = [inWords(mine), inWords(theirs)];
  return (
    <section class="card" aria-label="Differences">
      <Table columns={['Setting', 'Mine', 'Saved']}>
        {Object.keys(own)
          .filter((label) => own[label] !== saved[label])
          .map((label) => (
            <tr key={label}>
              <td class="muted wide">{label}</td>
              <td data-label="Mine">{own[label]}</td>
              <td data-label="Saved">{saved[label]}</td>
            </tr>
          ))}
      </Table>
      <label class="check padded">
        <input type="checkbox" required /> Save mine over it
      </label>
    </section>
  );
}
