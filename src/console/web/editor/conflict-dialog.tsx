import { FormDialog } from '../parts.js';

interface Props {
  readonly name: string;
  readonly mine: string;
  readonly theirs: string;
  onKeep(): void;
  onTake(): void;
  onClose(): void;
}

/** A text, with the lines marked that the other lacks. */
function Side({ title, text, other }: { title: string; text: string; other: string }) {
  const shared = new Set(other.split('\n'));
  const showFirst = (pre: HTMLElement | null) =>
    pre?.querySelector('mark')?.scrollIntoView({ block: 'nearest', inline: 'start' });
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      <pre ref={(pre) => void requestAnimationFrame(() => pre?.scrollTop === 0 && showFirst(pre))}>
        {text
          .split('\n')
          .map((line, index) => (shared.has(line) ? `${line}\n` : <mark key={index}>{`${line}\n`}</mark>))}
      </pre>
    </section>
  );
}

export function ConflictDialog({ name, mine, theirs, onKeep, onTake, onClose }: Props) {
  return (
    <FormDialog
      title={`"${name}" has another text by now`}
      name="broad"
      action="Save mine over it"
      others={
        <button
          type="button"
          onClick={() => {
            onTake();
            onClose();
          }}
        >
          Take the saved one
        </button>
      }
      onSubmit={onKeep}
      onClose={onClose}
    >
      <p class="muted">
        Nothing has been saved. To join the two, copy what you need from the saved text and close this.
      </p>
      <div class="sides">
        <Side title="Mine" text={mine} other={theirs} />
        <Side title="Saved" text={theirs} other={mine} />
      </div>
    </FormDialog>
  );
}
