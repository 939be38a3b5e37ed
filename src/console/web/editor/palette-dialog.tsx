import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import * as edits from '../../../xml/edit/tree-edits.js';
import type { XmlElement } from '../../../xml/element.js';
import type { PaletteEntry } from '../../drafts/answers.js';
import { FormDialog, Select } from '../parts.js';
import type { Relation } from '../tree/dragging.js';
import { capitalised } from '../words.js';
import { type Asking, addNodes, relationsTo } from './actions.js';
import { nameOf, sketchOf } from './drawing.js';
import type { Editing } from './editing.js';

interface Props {
  readonly editing: Editing;
  readonly node: XmlElement;
  readonly purpose: Exclude<Asking, 'extract'>;
  onClose(): void;
}

/** Those that have every word, and first those whose name says the most. */
function search(entries: readonly PaletteEntry[], query: string): PaletteEntry[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const rankOf = ({ type, kind, description }: PaletteEntry): number => {
    const name = type.toLowerCase();
    const has = (text: string) => words.every((word) => text.includes(word));
    const joined = words.join('');
    return [
      name === joined,
      name.startsWith(joined),
      has(name),
      has(`${name} ${kind} ${description.toLowerCase()}`),
    ].indexOf(true);
  };
  return entries
    .filter((entry) => rankOf(entry) >= 0)
    .sort((a, b) => rankOf(a) - rankOf(b) || a.type.localeCompare(b.type));
}

/** Asks for a type of node, to add it, to put it around the chosen one, or to put it in that one's place. */
export function PaletteDialog({ editing, node, purpose, onClose }: Props) {
  const { palette, drawing, edit } = editing;
  const relations = relationsTo(editing, node);
  const [query, setQuery] = useState('');
  const [index, setIndex] = useState(0);
  const list = useRef<HTMLDivElement>(null);
  const children = { add: 0, wrap: 1, replace: node.children.length }[purpose];
  const ownId = drawing?.outline.idOf(drawing.tree);
  const fits = ({ type, kind, maxChildren = Infinity }: PaletteEntry) =>
    maxChildren >= children && !(kind === 'subtree' && type === ownId);
  const found = search(palette.entries.filter(fits), query);
  useLayoutEffect(() => void list.current?.children[index]?.scrollIntoView({ block: 'nearest' }), [index, query]);

  function take({ relation = relations[0] }: Record<string, string>) {
    const entry = found[index];
    if (!entry)
      throw new Error(
        palette.entries.length > 0
          ? `No node that fits here matches "${query}".`
          : 'The host has not told its nodes yet.',
      );
    const sketch = sketchOf(entry);
    if (purpose === 'add') addNodes(editing, relation as Relation, () => [edits.formatSketch(sketch)]);
    else if (purpose === 'wrap') edit((outline) => edits.wrapNode(outline, node, sketch));
    else
      edit((outline) =>
        edits.replaceNode(
          outline,
          node,
          sketch,
          entry.ports.map(({ name }) => name),
        ),
      );
  }
  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    setIndex((index + step + found.length) % found.length || 0);
  }
  const name = node === drawing?.tree ? ownId : nameOf(node);
  const titles = { add: 'Add a node', wrap: `Wrap ${name} in`, replace: `Replace ${name} with` };
  return (
    <FormDialog
      title={titles[purpose]}
      action={capitalised(purpose)}
      isPrecious={false}
      onSubmit={take}
      onClose={onClose}
    >
      <div class="row">
        <input
          class="grow"
          role="combobox"
          aria-label="Search"
          aria-expanded="true"
          aria-controls="palette"
          aria-activedescendant={`palette-${index}`}
          placeholder="Search by name, kind or what it does"
          autocomplete="off"
          value={query}
          onKeyDown={onKeyDown}
          onInput={({ currentTarget }) => {
            setQuery(currentTarget.value);
            setIndex(0);
          }}
        />
        {purpose === 'add' && (
          <Select
            name="relation"
            label="Where"
            options={Object.fromEntries(relations.map((each) => [each, `${capitalised(each)} ${name}`]))}
          />
        )}
      </div>
      <div id="palette" class="palette" role="listbox" aria-label="Nodes" ref={list}>
        {found.map(({ type, kind, description }, at) => (
          <button
            type="submit"
            key={`${kind} ${type}`}
            id={`palette-${at}`}
            role="option"
            tabIndex={-1}
            aria-selected={at === index}
            onPointerDown={() => setIndex(at)}
          >
            <b>{type}</b> <small>{kind}</small>
            <small>{description.replaceAll('`', '')}</small>
          </button>
        ))}
      </div>
    </FormDialog>
  );
}
