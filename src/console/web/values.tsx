import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { brief } from '../../rehearsal/report/brief.js';

interface Props {
  readonly of: Readonly<Record<string, unknown>> | undefined;
  readonly empty?: string;
  /** The whole of a value of which `of` has only a short text. */
  whole?(name: string): ComponentChildren;
}

/** A short text that stands for a structure, or for a longer text. */
const SHORTENED = /^[[{(]|…$/;

function Folded({ summary, children }: { summary: string; children: ComponentChildren }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen && children}
    </details>
  );
}

/** Names and their values. Numbers are exact, and a structure opens to show all of itself. */
export function Values({ of, empty, whole }: Props) {
  const entries = Object.entries(of ?? {});
  if (entries.length === 0) return empty ? <p class="muted">{empty}</p> : null;
  const shown = (name: string, value: unknown) => {
    if (typeof value === 'object' && value !== null) {
      return (
        <Folded summary={brief(value)}>
          <pre>{JSON.stringify(value, null, 2)}</pre>
        </Folded>
      );
    }
    const text = String(value);
    return whole && SHORTENED.test(text) ? <Folded summary={text}>{whole(name)}</Folded> : text;
  };
  return (
    <dl class="values">
      {entries.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{shown(name, value)}</dd>
        </div>
      ))}
    </dl>
  );
}
