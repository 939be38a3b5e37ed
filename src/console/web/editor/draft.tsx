import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { CommandButton } from '../command-button.js';
import type { Address, PageProps } from '../page.js';
import { Empty, Select, Tabs } from '../parts.js';
import { Glyph } from '../status.js';
import { keyOf } from './actions.js';
import { ConflictDialog } from './conflict-dialog.js';
import { mainTreeOf } from './drawing.js';
import { type Editing, useEditing } from './editing.js';
import { idOfKey, Keys } from './keys.js';
import { MissionText } from './mission-text.js';
import { NodeForm } from './node-form.js';
import { FIRST_TEXT, useSaving } from './saving.js';
import { TreeEditor } from './tree-editor.js';
import { TrialPanel, useTrials } from './trials.js';
import { type Stored, unsavedOf } from './unsaved.js';

function Problems({ editing: { check, description, show } }: { editing: Editing }) {
  if (check.problem) return <Empty title="Not checked">{check.problem}</Empty>;
  const problems = check.answer?.diagnostics ?? [];
  if (problems.length === 0) {
    return (
      <p class="padded">
        {check.isCurrent && <Glyph look="success" />} {check.isCurrent ? 'No problems found.' : 'Checking…'}
      </p>
    );
  }
  return (
    <ul class={`problems ${check.isCurrent ? '' : 'outdated'}`}>
      {problems.map((problem, index) => (
        <li key={index}>
          <button type="button" onClick={() => show(problem)}>
            <b class={problem.severity}>{problem.severity}</b>{' '}
            <span class="muted">
              {check.answer?.description && problem.file !== description.file && `${problem.file} `}
              {problem.line && `line ${problem.line}`}
            </span>{' '}
            {problem.message}
          </button>
        </li>
      ))}
    </ul>
  );
}

/** Puts the cursor where the address says, or else on the main tree. */
function goToAddress(text: MissionText, { line, column = '1', tree }: Address['query']): void {
  const { outline } = text;
  const wanted = outline && (outline.trees.find((each) => outline.idOf(each) === tree) ?? mainTreeOf(outline));
  if (Number(line) >= 1) text.goTo({ line: Math.floor(Number(line)), column: Number(column) || 1 });
  else if (wanted) text.select(wanted);
}

/** The editor of one mission, or of a new one. */
export function Draft({ site, live, address, latest }: PageProps & { latest: Stored | undefined }) {
  const name = address.subject;
  const [text] = useState(() => new MissionText(unsavedOf(name)?.xml ?? latest?.xml ?? FIRST_TEXT));
  const [executor, setExecutor] = useState(site.executors[0]);
  const [tab, setTab] = useState('Problems');
  const [keyId, chooseKey] = useState<string>();
  const subject = { name, executor };
  const editing = useEditing(text, subject, live.library?.missions.map((each) => each.name) ?? []);
  const saving = useSaving(text, subject, latest);
  const trials = useTrials(editing, subject);
  const chosenKey = editing.description.keys.find((entry) => idOfKey(entry) === keyId);
  const code = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    code.current?.append(text.view.dom);
    return () => text.view.destroy();
  }, []);
  useLayoutEffect(() => goToAddress(text, address.query), [address]);
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent) {
      const inForm = (event.target as Element).closest('.node-form');
      const keys: Record<string, unknown> = {
        'Ctrl+S': () => site.mayCommand && !document.querySelector('dialog') && saving.save(),
        ...(inForm && { 'Ctrl+Z': text.undo, 'Ctrl+Shift+Z': text.redo, 'Ctrl+Y': text.redo }),
      };
      const run = keys[keyOf(event)];
      if (typeof run !== 'function') return;
      event.preventDefault();
      run();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  });

  const attempt = (kind: 'rehearse' | 'verify') => ({
    disabled: !site.mayCommand || trials.isBusy,
    onClick() {
      setTab('Rehearsal');
      void trials.run(kind);
    },
  });
  const { theirs, title } = saving;
  const isFile = site.folder !== undefined && name !== undefined;
  const isSaved = name !== undefined && !saving.isChanged && !saving.isGone;
  return (
    <div class="editor">
      <header class="lead">
        <div class="heading">
          <input
            aria-label="Name"
            placeholder={site.folder === undefined ? 'Name of the mission' : 'folder/name.xml'}
            readOnly={isFile}
            value={title}
            onInput={({ currentTarget }) => saving.setTitle(currentTarget.value)}
          />
          <span class="muted grow" role="status">
            {isSaved ? 'Saved' : 'Not saved'}
          </span>
          {site.executors.length > 1 && <Select label="Executor" options={site.executors} onChange={setExecutor} />}
          <button
            type="button"
            disabled={!saving.isChanged}
            onClick={() => confirm('Throw your changes away?') && saving.revert()}
          >
            Revert
          </button>
          {name !== undefined && !isFile && (
            <CommandButton
              about={name}
              question={`Delete the mission "${name}", from every schedule too?`}
              disabled={!site.mayCommand || saving.isGone}
              send={saving.remove}
            >
              Delete
            </CommandButton>
          )}
          <button type="button" {...attempt('rehearse')}>
            Rehearse
          </button>
          <button type="button" {...attempt('verify')}>
            Verify
          </button>
          <button type="button" class="primary" disabled={!site.mayCommand} onClick={saving.save}>
            Save
          </button>
        </div>
        {saving.problem && (
          <p class="banner failure" role="alert">
            {saving.problem}
          </p>
        )}
        {saving.isGone && <p class="banner paused">This mission has been deleted elsewhere. Save brings it back.</p>}
        {theirs && name !== undefined && (
          <p class="banner paused row">
            <span class="grow">
              {isFile ? 'The file has changed on disk' : 'This mission has been saved elsewhere'} since you began.
            </span>
            <button type="button" onClick={() => saving.setComparing(true)}>
              Compare
            </button>
          </p>
        )}
      </header>
      <TreeEditor editing={editing} playing={trials.playing} chosenKey={chosenKey} />
      <NodeForm editing={editing} chosenKey={chosenKey} onKey={chooseKey} />
      <div class="card code" ref={code} />
      <Tabs
        name="results"
        chosen={tab}
        onChoose={setTab}
        counts={{ Problems: editing.check.answer?.diagnostics.length }}
        pages={{
          Problems: <Problems editing={editing} />,
          Keys: <Keys editing={editing} chosenKey={chosenKey} onKey={chooseKey} />,
          Rehearsal: <TrialPanel trials={trials} />,
        }}
      />
      {theirs && saving.isComparing && (
        <ConflictDialog
          name={name ?? title.trim()}
          mine={text.xml}
          theirs={theirs.xml}
          onKeep={() => void saving.saveOver(theirs)}
          onTake={() => saving.take(theirs)}
          onClose={() => saving.setComparing(false)}
        />
      )}
    </div>
  );
}
