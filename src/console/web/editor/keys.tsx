import type { KeyEntry } from '../../drafts/answers.js';
import { Empty } from '../parts.js';
import type { Editing } from './editing.js';

/** Tells apart the keys of one name that different subtrees have, and outlasts a move of their lines. */
export const idOfKey = ({ key, uses: [first] }: KeyEntry): string => `${key} ${first.node} ${first.attribute}`;

export function KeyUses({ editing, entry: { key, isInput, uses } }: { editing: Editing; entry: KeyEntry }) {
  const listOf = (writes: boolean) =>
    uses
      .filter((use) => use.writes === writes)
      .map(({ node, attribute, position }, index) => (
        <button
          type="button"
          key={index}
          class="quiet"
          title={`${attribute}, in ${position.file}`}
          onClick={() => editing.show(position)}
        >
          {`${node}, line ${position.line}`}
        </button>
      ));
  const [writers, readers] = [listOf(true), listOf(false)];
  return (
    <dl class="values uses" aria-label={`Uses of ${key}`}>
      <div>
        <dt>Written by</dt>
        <dd>
          {isInput ? 'whoever starts the mission' : writers.length === 0 && 'no node'}
          {writers}
        </dd>
      </div>
      <div>
        <dt>Read by</dt>
        <dd>{readers.length > 0 ? readers : 'no node'}</dd>
      </div>
    </dl>
  );
}

interface Props {
  readonly editing: Editing;
  readonly chosenKey: KeyEntry | undefined;
  onKey(key: string | undefined): void;
}

export function Keys({ editing, chosenKey, onKey }: Props) {
  const { keys } = editing.description;
  if (keys.length === 0) return <Empty>The mission uses no blackboard key.</Empty>;
  return (
    <div class="padded">
      <div class="row">
        {keys.map((entry, index) => (
          <button
            type="button"
            key={index}
            aria-pressed={entry === chosenKey}
            onClick={() => onKey(entry === chosenKey ? undefined : idOfKey(entry))}
          >
            {entry.key}
          </button>
        ))}
      </div>
      {chosenKey && <KeyUses editing={editing} entry={chosenKey} />}
    </div>
  );
}
