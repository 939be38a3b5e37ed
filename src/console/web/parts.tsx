import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { causeOf } from './api.js';
import { text } from './words.js';

interface Parent {
  readonly children?: ComponentChildren;
}

export function Empty({ title, children }: Parent & { title?: string }) {
  return (
    <div class="empty">
      {title && <h2>{title}</h2>}
      {children}
    </div>
  );
}

export function Card({
  title,
  tools,
  name = '',
  children,
}: Parent & { title: string; tools?: ComponentChildren; name?: string }) {
  return (
    <section class={`card ${name}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      <div class="content">{children}</div>
    </section>
  );
}

/** A card that shows one of its pages. Those that are false are left out. */
export function Tabs({ name, pages }: { name: string; pages: Record<string, ComponentChildren> }) {
  const titles = Object.keys(pages).filter((title) => pages[title]);
  const [wanted, choose] = useState('');
  const chosen = titles.includes(wanted) ? wanted : titles[0];
  return (
    <section class={`card ${name}`} aria-label={chosen}>
      <header class="tabs">
        {titles.map((title) => (
          <button type="button" key={title} aria-pressed={title === chosen} onClick={() => choose(title)}>
            {title}
          </button>
        ))}
      </header>
      <div class="content">{pages[chosen]}</div>
    </section>
  );
}

export function Values({ of, empty }: { of: Readonly<Record<string, unknown>> | undefined; empty?: string }) {
  const entries = Object.entries(of ?? {});
  if (entries.length === 0) return empty ? <p class="muted">{empty}</p> : null;
  return (
    <dl class="values">
      {entries.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{text(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Field({ label, hint, children }: Parent & { label: string; hint?: string }) {
  return (
    <div class="field">
      {/* biome-ignore lint/a11y/noLabelWithoutControl: the control is its child */}
      <label>
        <span>{label}</span>
        {children}
      </label>
      {hint && <small>{hint}</small>}
    </div>
  );
}

interface DialogProps extends Parent {
  readonly title: string;
  readonly action: string;
  /** If it rejects, the dialog says why and keeps what was typed. */
  onSubmit(fields: Record<string, string>): Promise<unknown>;
  onClose(): void;
}

export function FormDialog({ title, action, onSubmit, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const [problem, setProblem] = useState('');
  const [isSending, setSending] = useState(false);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  async function submit(event: SubmitEvent) {
    event.preventDefault();
    setSending(true);
    try {
      await onSubmit(Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<string, string>);
      dialog.current?.close();
    } catch (error) {
      setProblem(causeOf(error));
      setSending(false);
    }
  }
  return (
    <dialog ref={dialog} onClose={onClose} aria-label={title}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        {problem && (
          <p class="banner failure" role="alert">
            {problem}
          </p>
        )}
        <footer>
          <button type="button" onClick={() => dialog.current?.close()}>
            Close
          </button>
          <button type="submit" class="primary" disabled={isSending}>
            {action}
          </button>
        </footer>
      </form>
    </dialog>
  );
}

export function Table({ columns, children }: Parent & { columns: readonly string[] }) {
  return (
    <table>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column}>{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
