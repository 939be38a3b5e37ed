import { useState } from 'preact/hooks';
import { decodeText } from '../../../text/decode.js';
import type { Proof, Step } from '../../drafts/answers.js';
import { causeOf, host, notify } from '../api.js';
import { Field } from '../parts.js';
import { Glyph, Status } from '../status.js';
import { duration } from '../words.js';
import type { Editing, Subject } from './editing.js';
import { type Playing, Steps } from './steps.js';

interface Rehearsed {
  readonly status: string;
  readonly reason?: string;
  readonly elapsedMs: number;
  readonly standIns: readonly string[];
  readonly verdicts: readonly { expectation: string; outcome: string; message?: string }[];
  readonly steps: readonly Step[];
}

interface Setup {
  readonly inputs: Readonly<Record<string, string>>;
  readonly scenario: string;
}

/** What was tried, and what came of it. With no outcome, it is under way. */
interface Trial {
  readonly request: string;
  readonly rehearsed?: Rehearsed;
  readonly proof?: Proof;
  readonly problem?: string;
}

const LOOKS = { proved: 'success', met: 'success', broken: 'failure' } as const;

/** Rehearsals and proofs of the text. They share the inputs and the scenario, which last as long as the tab. */
export function useTrials(editing: Editing, subject: Subject) {
  const storageKey = `missiontree-trial ${subject.name ?? ''}`;
  const [setup, setSetup] = useState<Setup>(() =>
    JSON.parse(sessionStorage.getItem(storageKey) ?? '{"inputs":{},"scenario":""}'),
  );
  const [trial, setTrial] = useState<Trial>();
  const [playing, setPlaying] = useState<Playing>();
  const inputs = editing.description.keys.filter(({ isInput }) => isInput).map(({ key }) => key);
  const given = inputs.filter((key) => setup.inputs[key]).map((key) => [key, setup.inputs[key]]);
  const body = {
    xml: editing.text.xml,
    ...subject,
    blackboard: Object.fromEntries(given),
    scenario: setup.scenario.trim() && setup.scenario,
  };
  const request = JSON.stringify(body);
  const isOld = trial !== undefined && trial.request !== request;
  const isBusy = trial !== undefined && !trial.rehearsed && !trial.proof && !trial.problem;

  async function run(kind: 'rehearse' | 'verify') {
    setPlaying(undefined);
    const missing = setup.scenario.trim() ? [] : inputs.filter((key) => !setup.inputs[key]);
    // A second press goes ahead without them.
    if (missing.length > 0 && !(trial?.problem && !isOld)) {
      setTrial({
        request,
        problem: `The mission reads ${missing.join(', ')}. Give ${missing.length > 1 ? 'their values' : 'its value'} first.`,
      });
      return void setTimeout(() => document.getElementById(`input-${missing[0]}`)?.focus());
    }
    setTrial({ request });
    try {
      if (kind === 'verify') return setTrial({ request, proof: await host().call<Proof>('POST', 'api/verify', body) });
      const rehearsed = await host().call<Rehearsed>('POST', 'api/rehearse', body);
      setTrial({ request, rehearsed });
      setPlaying({ steps: rehearsed.steps, index: rehearsed.steps.length - 1 });
    } catch (error) {
      setTrial({ request, problem: causeOf(error) });
    }
  }
  return {
    ...{ setup, inputs, trial, isOld, isBusy, run },
    playing: isOld ? undefined : playing,
    change(part: Partial<Setup>) {
      sessionStorage.setItem(storageKey, JSON.stringify({ ...setup, ...part }));
      setSetup({ ...setup, ...part });
    },
    play(steps: readonly Step[], index: number) {
      setPlaying({ steps, index });
      const { node } = steps[index];
      const element = node && editing.elementAt(node.position);
      if (element) editing.text.select(element);
    },
  };
}

type Trials = ReturnType<typeof useTrials>;

function SetupFields({ trials: { setup, inputs, change, run } }: { trials: Trials }) {
  async function load(file: File | undefined) {
    try {
      if (file) change({ scenario: decodeText(new Uint8Array(await file.arrayBuffer()), file.name) });
    } catch (error) {
      notify(causeOf(error));
    }
  }
  return (
    <>
      {inputs.length > 0 && (
        <div class="fields">
          {inputs.map((key) => (
            <Field key={key} label={key}>
              <input
                id={`input-${key}`}
                value={setup.inputs[key] ?? ''}
                onInput={({ currentTarget }) => change({ inputs: { ...setup.inputs, [key]: currentTarget.value } })}
                onKeyDown={(event) => event.key === 'Enter' && run('rehearse')}
              />
            </Field>
          ))}
        </div>
      )}
      <details>
        <summary>{setup.scenario.trim() ? 'Scenario (in use)' : 'Scenario'}</summary>
        <div class="scripts">
          <textarea
            aria-label="Scenario"
            rows={5}
            spellcheck={false}
            placeholder={'expect:\n  - the mission succeeds'}
            value={setup.scenario}
            onInput={({ currentTarget }) => change({ scenario: currentTarget.value })}
          />
          <input
            type="file"
            aria-label="Scenario file"
            accept=".yaml,.yml"
            onChange={({ currentTarget }) => load(currentTarget.files?.[0])}
          />
        </div>
      </details>
    </>
  );
}

function Verdict({ expectation, outcome, message }: Rehearsed['verdicts'][number]) {
  return (
    <p>
      <Glyph look={LOOKS[outcome as keyof typeof LOOKS] ?? 'idle'} /> <b>{outcome}:</b> {expectation}{' '}
      <span class="muted">{message}</span>
    </p>
  );
}

export function TrialPanel({ trials }: { trials: Trials }) {
  const { trial, isOld, isBusy, playing, play } = trials;
  const { rehearsed, proof, problem } = trial ?? {};
  const stepsOf = (steps: readonly Step[] = []) => (
    <Steps
      steps={steps}
      index={playing?.steps === steps ? playing.index : undefined}
      disabled={isOld}
      onStep={(index) => play(steps, index)}
    />
  );
  return (
    <div class="padded">
      <SetupFields trials={trials} />
      {!trial && (
        <p class="muted">
          Rehearse runs the mission once, in virtual time. Verify searches all that it could do. No robot moves.
        </p>
      )}
      {isBusy && <p class="muted">Working…</p>}
      {isOld && (rehearsed || proof) && (
        <p class="banner paused">This result is old: the text or its inputs have changed since.</p>
      )}
      {problem && !isOld && (
        <p class="banner failure" role="alert">
          {problem}
        </p>
      )}
      {rehearsed && (
        <div class={`result ${isOld ? 'outdated' : ''}`}>
          <p>
            <Status of={rehearsed.status} />{' '}
            {`after ${duration(rehearsed.elapsedMs)} of virtual time${rehearsed.reason ? `: ${rehearsed.reason}` : '.'}`}
          </p>
          {rehearsed.standIns.length > 0 && <p class="muted">{`Stood in for: ${rehearsed.standIns.join(', ')}.`}</p>}
          {rehearsed.verdicts.map((verdict) => (
            <Verdict key={verdict.expectation} {...verdict} />
          ))}
          {stepsOf(rehearsed.steps)}
        </div>
      )}
      {proof && (
        <div class={`result ${isOld ? 'outdated' : ''}`}>
          <p>
            {proof.complete
              ? `All ${proof.states} states were searched.`
              : `The search of ${proof.states} states is not complete.`}
          </p>
          {proof.gaps.map((gap) => (
            <p key={gap} class="banner paused">
              {gap}
            </p>
          ))}
          {proof.verdicts.map((verdict) => (
            <div key={verdict.expectation}>
              <Verdict {...verdict} />
              {stepsOf(verdict.steps)}
            </div>
          ))}
          <details>
            <summary>What it assumes</summary>
            {proof.assumptions.map((assumption) => (
              <p key={assumption} class="muted">
                {assumption}
              </p>
            ))}
          </details>
        </div>
      )}
    </div>
  );
}
