import { useState } from 'preact/hooks';
import type { InboxItem } from '../../recovery/asking/inbox.js';
import type { AssistanceRequest, ResumeHint } from '../../recovery/assistance/request.js';
import { api, command } from './api.js';
import { Empty, Values } from './parts.js';
import type { PageProps } from './shell.js';
import { countdown, date } from './words.js';

type Send = (answer: unknown) => void;

const RESUMES: Record<ResumeHint, string> = {
  again: 'Try again',
  restart: 'Restart the task',
  next: 'Skip the step',
  previous: 'Go back a step',
  'give-up': 'Give up',
};

function Request({
  request: { code, details, inputs, attempts, levels },
  send,
}: {
  request: AssistanceRequest;
  send: Send;
}) {
  const [level, setLevel] = useState(levels.length - 1);
  const tried = attempts.map(({ strategy }) => strategy).join(', ') || 'nothing yet';
  return (
    <>
      <Values of={{ code, ...details, ...inputs, tried }} />
      <div class="row">
        {Object.entries(RESUMES).map(([resume, label]) => (
          <button
            type="button"
            key={resume}
            class={{ again: 'primary', 'give-up': 'danger' }[resume]}
            onClick={() => send({ resume, level })}
          >
            {label}
          </button>
        ))}
        {levels.length > 1 && (
          <select
            aria-label="Task"
            value={level}
            onChange={({ currentTarget }) => setLevel(Number(currentTarget.value))}
          >
            {levels.map(({ name, steps, step }, index) => (
              <option key={index} value={index}>{`${name}, at ${steps[step]}`}</option>
            ))}
          </select>
        )}
      </div>
    </>
  );
}

function Answers({ item: { kind, choices, request }, send }: { item: InboxItem; send: Send }) {
  if (request) return <Request request={request} send={send} />;
  if (kind === 'text') {
    const submit = (event: SubmitEvent) => {
      event.preventDefault();
      send(new FormData(event.target as HTMLFormElement).get('answer'));
    };
    return (
      <form class="row" onSubmit={submit}>
        <input class="grow" name="answer" aria-label="Answer" autocomplete="off" />
        <button type="submit" class="primary">
          Send
        </button>
      </form>
    );
  }
  return (
    <div class="row">
      {(kind === 'confirm' ? ['Yes', 'No'] : choices).map((choice) => (
        <button
          type="button"
          key={choice}
          class={kind === 'confirm' && choice === 'Yes' ? 'primary' : ''}
          onClick={() => send(kind === 'confirm' ? choice === 'Yes' : choice)}
        >
          {choice}
        </button>
      ))}
    </div>
  );
}

export function Inbox({ site, live }: PageProps) {
  const items = live.inbox?.items ?? [];
  const nameOf = ({ missionId }: InboxItem) => live.missions?.missions.find(({ id }) => id === missionId)?.name;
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
      {items.length === 0 && (
        <div class="card">
          <Empty title="Nothing waits for you">Questions and requests for help from all missions show here.</Empty>
        </div>
      )}
      {items.map((item) => (
        <article key={item.id} class={`card question ${item.request ? 'failure' : 'paused'}`}>
          <small>
            {item.request ? 'Needs help' : 'Question'} ·{' '}
            <a href={`#/live/${encodeURIComponent(item.missionId)}`}>{nameOf(item)}</a>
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
