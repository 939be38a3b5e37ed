import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { extractSubtree, moveNode, removeNode } from '../../../xml/edit/tree-edits.js';
import type { XmlElement } from '../../../xml/element.js';
import type { KeyEntry } from '../../drafts/answers.js';
import { Empty, Field, FormDialog } from '../parts.js';
import type { Dropping } from '../tree/dragging.js';
import type { Badge } from '../tree/tree-node.js';
import { TreeView } from '../tree/tree-view.js';
import { type Asking, actionsOf, canMove, copy, keyOf, openerOf, paste, slotAt } from './actions.js';
import type { Editing } from './editing.js';
import { PaletteDialog } from './palette-dialog.js';
import { marksAt, type Playing } from './steps.js';

interface Props {
  readonly editing: Editing;
  readonly playing: Playing | undefined;
  /** The key whose writers and readers are pointed out. */
  readonly chosenKey: KeyEntry | undefined;
}

function badgesOf({ findings, elementAt, text }: Editing, key: KeyEntry | undefined): Map<number, Badge> {
  const badges = new Map<number, Badge>();
  for (const { writes, position } of key?.uses ?? []) {
    const element = elementAt(position);
    const uid = element && text.uidOf(element);
    if (uid && (writes || !badges.has(uid)))
      badges.set(uid, {
        look: writes ? 'series3' : 'series0',
        sign: writes ? 'W' : 'R',
        text: `${writes ? 'writes' : 'reads'} ${key?.key}`,
      });
  }
  for (const [uid, problems] of findings) {
    const look = problems.some(({ severity }) => severity === 'error') ? 'error' : 'warning';
    if (look === 'error' || !badges.has(uid))
      badges.set(uid, { look, sign: '!', text: problems.map(({ message }) => message).join('\n') });
  }
  return badges;
}

/** A Groot project, or a palette, has no tree of its own. */
function OtherTrees({ editing: { palette, show, text } }: { editing: Editing }) {
  const trees = palette.entries.filter(({ file }) => file !== undefined);
  return (
    <Empty title={text.isReadable ? 'This file has no tree of its own' : 'The XML cannot be read'}>
      <div class="row">
        {trees.map(({ type, file = '' }) => (
          <button type="button" key={type} title={file} onClick={() => show({ file }, type)}>
            {type}
          </button>
        ))}
      </div>
    </Empty>
  );
}

/** The drawing of one tree, with all that edits it. */
export function TreeEditor({ editing, playing, chosenKey }: Props) {
  const { text, drawing, chosen, edit } = editing;
  const card = useRef<HTMLElement>(null);
  const [asking, ask] = useState<Asking>();
  const actions = actionsOf(editing, ask);
  const focus = () => card.current?.querySelector<HTMLElement>('[role=tree]')?.focus();
  const close = () => {
    ask(undefined);
    focus();
  };

  // The browser sends these to the document, or to the text that was last selected.
  useLayoutEffect(() => {
    function onClipboard(event: ClipboardEvent) {
      if (!document.activeElement?.matches('.editor [role=tree]') || !chosen) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === 'paste') paste(editing, event.clipboardData?.getData('text/plain') ?? '');
      else if (chosen !== drawing?.tree) {
        event.clipboardData?.setData('text/plain', copy(editing));
        if (event.type === 'cut') edit((outline) => removeNode(outline, chosen));
      }
    }
    const listening = new AbortController();
    for (const type of ['copy', 'cut', 'paste'] as const)
      addEventListener(type, onClipboard, { capture: true, signal: listening.signal });
    return () => listening.abort();
  });

  function onKeyDown(event: KeyboardEvent) {
    const key = keyOf(event);
    const toForm = () => document.querySelector<HTMLElement>('.node-form :is(input, textarea)')?.focus();
    const run = key === 'P' || key === 'F2' ? toForm : actions.find(({ keys }) => keys.includes(key))?.run;
    if (!run || !(event.target as Element).matches('[role=tree], button')) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  }

  const badges = useMemo(() => badgesOf(editing, chosenKey), [editing.findings, chosenKey, drawing]);
  const marks = useMemo(() => playing && marksAt(editing, playing), [playing, drawing]);
  if (!drawing) {
    return (
      <section class="card tree" aria-label="Tree">
        <OtherTrees editing={editing} />
      </section>
    );
  }
  const { outline, tree, nodes, byUid, uids, off } = drawing;
  const at = (uid: number) => byUid.get(uid) as XmlElement;
  const dropping: Dropping = {
    allows: (uid, target, relation) => text.isReadable && canMove(editing, at(uid), at(target), relation),
    drop: (uid, target, relation) => edit(() => moveNode(outline, at(uid), slotAt(drawing, at(target), relation))),
  };
  return (
    <>
      <section
        class={`card tree ${text.isReadable ? '' : 'outdated'}`}
        aria-label="Tree"
        ref={card}
        onKeyDownCapture={onKeyDown}
      >
        <header class="toolbar">
          {actions.map(({ label, sign, keys, run }) => (
            <button
              type="button"
              key={keys[0]}
              class="quiet"
              aria-label={label}
              title={`${label} (${keys[0]})`}
              disabled={!run}
              onClick={() => {
                focus();
                run?.();
              }}
            >
              {sign ?? label}
            </button>
          ))}
        </header>
        {outline.trees.length > 1 && (
          <select
            class="tree-picker"
            aria-label="Tree to show"
            disabled={!text.isReadable}
            value={outline.trees.indexOf(tree)}
            onChange={({ currentTarget }) => text.select(outline.trees[Number(currentTarget.value)])}
          >
            {outline.trees.map((each, index) => (
              <option key={index} value={index}>
                {outline.idOf(each)}
              </option>
            ))}
          </select>
        )}
        <TreeView
          nodes={nodes}
          state={{ marks, badges, off }}
          selected={chosen && uids.get(chosen)}
          dropping={dropping}
          onSelect={(uid) => text.isReadable && text.select(at(uid))}
          onOpen={(uid) => text.isReadable && openerOf(editing, at(uid))?.()}
        />
      </section>
      {asking === 'extract' && chosen && (
        <FormDialog
          title="Extract a subtree"
          action="Extract"
          isPrecious={false}
          onSubmit={({ id }) => text.apply(extractSubtree(outline, chosen, id.trim()))}
          onClose={close}
        >
          <Field label="ID of the new tree" hint="It is called in this node's place, and shares the keys of this tree.">
            <input name="id" required pattern=".*\S.*" autocomplete="off" />
          </Field>
        </FormDialog>
      )}
      {asking && asking !== 'extract' && chosen && (
        <PaletteDialog editing={editing} node={chosen} purpose={asking} onClose={close} />
      )}
    </>
  );
}
