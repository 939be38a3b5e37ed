import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { causeOf } from './api.js';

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

interface TabsProps {
  readonly name: string;
  /** Those that are false are left out. */
  readonly pages: Record<string, ComponentChildren>;
  readonly counts?: Record<string, number | undefined>;
  readonly chosen: string;
  onChoose(title: string): void;
}

/** A card that shows one of its pages. */
export function Tabs({ name, pages, counts = {}, chosen: wanted, onChoose }: TabsProps) {
  const titles = Object.keys(pages).filter((title) => pages[title]);
  const chosen = titles.includes(wanted) ? wanted : titles[0];
  return (
    <section class={`card ${name}`} aria-label={chosen}>
      <header class="tabs">
        {titles.map((title) => (
          <button type="button" key={title} aria-pressed={title === chosen} onClick={() => onChoose(title)}>
            {title}
            {counts[title] ? <span class="count">{counts[title]}</span> : null}
          </button>
        ))}
      </header>
      <div class="content" key={chosen}>
        {pages[chosen]}
      </div>
    </section>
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

interface SelectProps {
  readonly name?: string;
  /** For one that stands in no Field of its own. */
  readonly label?: string;
  /** The values, or the label of each. */
  readonly options: readonly string[] | Readonly<Record<string, string>>;
  readonly first?: string;
  onChange?(value: string): void;
}

export function Select({ name, label, options, first, onChange }: SelectProps) {
  const entries = Array.isArray(options) ? options.map((value) => [value, value]) : Object.entries(options);
  const [chosen, choose] = useState(first);
  function change(value: string) {
    choose(value);
    onChange?.(value);
  }
  return (
    <select
      name={name}
      aria-label={label}
      value={chosen ?? entries[0]?.[0]}
      onChange={({ currentTarget }) => change(currentTarget.value)}
    >
      {entries.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}

interface DialogProps extends Parent {
  readonly title: string;
  readonly action: string;
  /** A class for its style. */
  readonly name?: string;
  /** Whether closing it asks first, once something has been typed. */
  readonly isPrecious?: boolean;
  /** More buttons. */
  readonly others?: ComponentChildren;
  /** If it rejects, the dialog says why and keeps what was typed. */
  onSubmit(fields: Record<string, string>): unknown;
  onClose(): void;
}

export function FormDialog({
  title,
  action,
  name,
  isPrecious = true,
  others,
  onSubmit,
  onClose,
  children,
}: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const [problem, setProblem] = useState('');
  const [isSending, setSending] = useState(false);
  const [isTypedIn, setTypedIn] = useState(false);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  async function submit(event: SubmitEvent) {
    event.preventDefault();
    if (isSending) return;
    setSending(true);
    try {
      await onSubmit(Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<string, string>);
      dialog.current?.close();
    } catch (error) {
      setProblem(causeOf(error));
      setSending(false);
    }
  }
  function leave(event: Event) {
    event.preventDefault();
    if (!isTypedIn || !isPrecious || confirm('Throw away what you have typed?')) dialog.current?.close();
  }
  return (
    <dialog ref={dialog} class={name} onClose={onClose} onCancel={leave} aria-label={title}>
      <form onSubmit={submit} onInput={() => setTypedIn(true)}>
        <h2>{title}</h2>
        {children}
        {problem && (
          <p class="banner failure" role="alert">
            {problem}
          </p>
        )}
        <footer>
          <button type="button" onClick={leave}>
            Close
          </button>
          {others}
          <button
            type="submit"
            class="primary"
            disabled={isSending}
            onClick={(event) => event.detail > 1 && event.preventDefault()}
          >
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
