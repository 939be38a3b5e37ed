import { Fragment } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { InboxItem } from '../../recovery/asking/inbox-item.js';
import type {
  AssistanceAttempt,
  AssistanceLevel,
  AssistanceRequest,
  ResumeHint,
} from '../../recovery/assistance/request.js';
import { api, command } from './api.js';
import { CommandButton } from './command-button.js';
import { CANCEL } from './live/mission-controls.js';
import { linkTo, type PageProps } from './page.js';
import { Empty } from './parts.js';
import { Values } from './values.js';
import { countdown, date } from './words.js';

interface Asked {
  readonly item: InboxItem;
  send(answer: unknown): Promise<boolean>;
}

interface Choice {
  readonly label: string;
  readonly answer: unknown;
  /** What the mission does after this answer. */
  readonly sequel: string;
  readonly look?: string;
  readonly question?: string;
}

const RESUMES: Record<ResumeHint, string> = {
  again: 'Try again',
  restart: 'Restart the task',
  next: 'Skip the step',
  previous: 'Go back a step',
  'give-up': 'Give up',
};

function Choices({ item, send, choices }: Asked & { choices: readonly Choice[] }) {
  return (
    <div class="answers">
      {choices.map(({ label, answer, sequel, look, question }) => (
        <Fragment key={label}>
          <CommandButton about={item.id} class={look} question={question} send={() => send(answer)}>
            {label}
          </CommandButton>
          <small>{sequel}</small>
        </Fragment>
      ))}
    </div>
  );
}

function waysOn({ name, steps, step }: AssistanceLevel, level: number): Choice[] {
  const giveUp = `"${name}" fails, and the mission handles that like any failure. A fallback, a retry or a new plan may move the robot again: to stop it, cancel the mission.`;
  const sequels: Record<ResumeHint, string | false> = {
    again: `The step "${steps[step]}" runs again at once.`,
    restart: `"${name}" starts again at once, from its step "${steps[0]}".`,
    next: step + 1 < steps.length ? `The step "${steps[step + 1]}" starts at once.` : `"${name}" counts as done.`,
    previous: step > 0 && `The step "${steps[step - 1]}" runs again at once.`,
    'give-up': giveUp,
  };
  return (Object.keys(RESUMES) as ResumeHint[]).flatMap((resume) => {
    const sequel = sequels[resume];
    const look = resume === 'again' ? 'primary' : undefined;
    const question = resume === 'give-up' ? `Give up? ${giveUp}` : undefined;
    return sequel ? { label: RESUMES[resume], answer: { resume, level }, sequel, look, question } : [];
  });
}

function attemptInWords({ strategy, answer, problem }: AssistanceAttempt): string {
  return `${strategy}: ${answer ? RESUMES[answer.resume].toLowerCase() : (problem ?? 'no answer')}`;
}

function Request({ request, ...asked }: Asked & { request: AssistanceRequest }) {
  const { code, details, inputs, attempts, levels, missionId } = request;
  const [level, setLevel] = useState(levels.length - 1);
  const cancel = () => command('POST', api`missions/${missionId}/cancel`, CANCEL);
  return (
    <>
      <Values of={{ code, ...details, ...inputs, tried: attempts.map(attemptInWords).join('; ') || 'nothing yet' }} />
      {levels.length > 1 && (
        <select aria-label="Task" value={level} onChange={({ currentTarget }) => setLevel(Number(currentTarget.value))}>
          {levels.map(({ name, steps, step }, index) => (
            <option key={index} value={index}>{`${name}, at ${steps[step]}`}</option>
          ))}
        </select>
      )}
      <Choices {...asked} choices={waysOn(levels[level], level)} />
      <div class="answers">
        <CommandButton about={missionId} class="danger" stops send={cancel}>
          Cancel the mission
        </CommandButton>
        <small>The robot stops, and the mission's cleanups run.</small>
      </div>
    </>
  );
}

function TextAnswer({ item, send }: Asked) {
  const [text, setText] = useState('');
  const row = useRef<HTMLDivElement>(null);
  return (
    <div class="row" ref={row}>
      <input
        class="grow"
        aria-label="Answer"
        autocomplete="off"
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
        onKeyDown={({ key, isComposing }) =>
          key === 'Enter' && !isComposing && row.current?.querySelector('button')?.click()
        }
      />
      <CommandButton about={item.id} class="primary" disabled={text.trim() === ''} send={() => send(text)}>
        Send
      </CommandButton>
      <small>The mission goes on at once with this text.</small>
    </div>
  );
}

function Answers(asked: Asked) {
  const { kind, choices, request } = asked.item;
  if (request) return <Request {...asked} request={request} />;
  if (kind === 'text') return <TextAnswer {...asked} />;
  const offered: Choice[] =
    kind === 'confirm'
      ? [
          {
            label: 'Yes',
            answer: true,
            look: 'primary',
            sequel: 'The mission goes on at once.',
          },
          { label: 'No', answer: false, sequel: 'This step fails, and the mission handles that like any failure.' },
        ]
      : choices.map((label) => ({ label, answer: label, sequel: 'The mission goes on at once with this.' }));
  return <Choices {...asked} choices={offered} />;
}

export function Inbox({ site, live }: PageProps) {
  const items = live.inbox?.items ?? [];
  const missions = live.missions?.missions ?? [];
  const interrupted = missions.filter(({ status }) => status === 'INTERRUPTED');
  const deadlineOf = ({ expiresAt, askedAt, default: fallback }: InboxItem) => {
    const then =
      fallback === undefined ? '' : `, then "${fallback === true ? 'Yes' : fallback === false ? 'No' : fallback}"`;
    return expiresAt === undefined ? '' : ` · ${countdown(expiresAt - (live.clock?.sentAt ?? askedAt))} left${then}`;
  };
  return (
    <main class="page narrow">
      <header class="heading">
        <h1>Inbox</h1>
      </header>
      {interrupted.map(({ id, name }) => (
        <p key={id} class="banner paused">
          A restart interrupted <a href={linkTo('live', id)}>{name}</a>. If it had a question, that comes back when it
          is resumed.
        </p>
      ))}
      {live.inbox && items.length + interrupted.length === 0 && (
        <div class="card">
          <Empty title="Nothing waits for you">Questions and requests for help from all missions show here.</Empty>
        </div>
      )}
      {items.map((item) => (
        <article key={`${item.id} ${item.askedAt}`} class={`card question ${item.request ? 'failure' : 'paused'}`}>
          <small>
            {item.request ? 'Needs help' : 'Question'} ·{' '}
            <a href={linkTo('live', item.missionId)}>{missions.find(({ id }) => id === item.missionId)?.name}</a>
            {` · ${item.node.path} · ${date(item.askedAt)}${deadlineOf(item)}`}
          </small>
          <h2>{item.text}</h2>
          <fieldset disabled={!site.mayCommand}>
            <Answers item={item} send={(answer) => command('POST', api`inbox/${item.id}/answer`, { answer })} />
          </fieldset>
        </article>
      ))}
    </main>
  );
}
