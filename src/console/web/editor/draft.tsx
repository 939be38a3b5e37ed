import { useEffect, useRef, useState } from 'preact/hooks';
import type { RunNode } from '../../../store/records.js';
import type { Diagnostic } from '../../../text/diagnostic.js';
import type { CatalogEntry, SiteInfo } from '../../protocol.js';
import { api, causeOf, command, host, notify } from '../api.js';
import { Card, Empty } from '../parts.js';
import { Glyph, Status } from '../status.js';
import { TreeView } from '../tree/tree-view.js';
import { duration } from '../words.js';
import type { CodeEditor } from './code-editor.js';

interface Props {
  readonly site: SiteInfo;
  /** Undefined for a new mission. */
  readonly name: string | undefined;
  readonly saved: string;
  readonly library: readonly string[];
}

interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  readonly nodes?: readonly RunNode[];
}

interface Rehearsed {
  readonly status: string;
  readonly reason?: string;
  readonly elapsedMs: number;
  readonly standIns: readonly string[];
  readonly timeline: readonly string[];
}

const TYPING_MS = 300;

/** The checker's latest word. While the XML cannot be read, the tree before it stays. */
function useCheck(request: object): Checked | undefined {
  const [checked, setChecked] = useState<Checked>();
  useEffect(() => {
    let isWanted = true;
    const check = async () => {
      const answer = await host().call<Checked>('POST', 'api/check', request);
      if (isWanted) setChecked((before) => ({ ...answer, nodes: answer.nodes?.length ? answer.nodes : before?.nodes }));
    };
    const timer = setTimeout(() => check().catch((error) => notify(causeOf(error))), checked ? TYPING_MS : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, Object.values(request));
  return checked;
}

function Problems({ problems, onChoose }: { problems: readonly Diagnostic[]; onChoose(problem: Diagnostic): void }) {
  if (problems.length === 0) {
    return (
      <p class="padded">
        <Glyph look="success" /> No problems found.
      </p>
    );
  }
  return (
    <ul class="problems">
      {problems.map((problem, index) => (
        <li key={index}>
          <button type="button" onClick={() => onChoose(problem)}>
            <b class={problem.severity}>{problem.severity}</b>{' '}
            <span class="muted">{problem.line && `line ${problem.line}`}</span> {problem.message}
          </button>
        </li>
      ))}
    </ul>
  );
}

function Rehearsal({ status, reason, elapsedMs, standIns, timeline }: Rehearsed) {
  return (
    <div class="padded">
      <p>
        <Status of={status} /> {`after ${duration(elapsedMs)} of virtual time${reason ? `: ${reason}` : '.'}`}
      </p>
      {standIns.length > 0 && <p class="muted">{`Stood in for: ${standIns.join(', ')}.`}</p>}
      <pre>{timeline.join('\n')}</pre>
    </div>
  );
}

/** What is typed and not saved outlives a change of page and a reload. */
export function Draft({ site, name, saved: first, library }: Props) {
  const storageKey = `missiontree-draft ${name ?? ''}`;
  const [saved, setSaved] = useState(first.replaceAll('\r\n', '\n'));
  const [xml, setXml] = useState(() => sessionStorage.getItem(storageKey) ?? saved);
  const [title, setTitle] = useState(name ?? '');
  const [executor, setExecutor] = useState(site.executors[0]);
  const [editor, setEditor] = useState<CodeEditor>();
  const [reverts, setReverts] = useState(0);
  const [selected, select] = useState<number>();
  const [rehearsed, setRehearsed] = useState<Rehearsed | 'running'>();
  const checked = useCheck({ xml, name, executor });
  const frame = useRef<HTMLDivElement>(null);
  const form = useRef<HTMLFormElement>(null);

  useEffect(
    () => (xml === saved ? sessionStorage.removeItem(storageKey) : sessionStorage.setItem(storageKey, xml)),
    [xml, saved],
  );
  useEffect(() => editor?.showProblems(checked?.diagnostics ?? []), [editor, checked]);
  useEffect(() => {
    const opening = Promise.all([
      import('./code-editor.js'),
      host().call<{ nodes: CatalogEntry[] }>('GET', api`executors/${executor}/nodes`),
    ]).then(([{ createCodeEditor }, { nodes: catalog }]) =>
      frame.current
        ? createCodeEditor(frame.current, {
            text: xml,
            catalog,
            onChange: setXml,
            onSave: () => form.current?.requestSubmit(),
          })
        : undefined,
    );
    opening.then(setEditor, (error) => notify(causeOf(error)));
    return () =>
      void opening.then(
        (opened) => opened?.destroy(),
        () => {},
      );
  }, [executor, reverts]);

  async function save(event: SubmitEvent) {
    event.preventDefault();
    const wanted = title.trim();
    if (wanted !== name && library.includes(wanted) && !confirm(`Replace the mission "${wanted}"?`)) return;
    if (!(await command('PUT', api`library/${wanted}`, { xml, executor }))) return;
    setSaved(xml);
    sessionStorage.removeItem(storageKey);
    location.hash = `#/editor/${encodeURIComponent(wanted)}`;
  }
  async function rehearse() {
    setRehearsed('running');
    const rehearsal = host().call<Rehearsed>('POST', 'api/rehearse', { xml, name, executor });
    setRehearsed(await rehearsal.catch((error) => void notify(causeOf(error))));
  }
  async function remove(deleted: string) {
    if (
      confirm(`Delete the mission "${deleted}", from every schedule too?`) &&
      (await command('DELETE', api`library/${deleted}`))
    )
      location.hash = '#/editor';
  }
  function revert() {
    if (!confirm('Throw your changes away?')) return;
    setXml(saved);
    setReverts(reverts + 1);
  }
  function choose(uid: number) {
    select(uid);
    const { position } = checked?.nodes?.[uid - 1] ?? {};
    if (position && position.file === checked?.nodes?.[0].position.file) editor?.goTo(position);
  }

  const isChanged = xml !== saved;
  return (
    <div class="editor">
      <form class="heading" ref={form} onSubmit={save}>
        <input
          aria-label="Name"
          placeholder="Name of the mission"
          required
          value={title}
          onInput={({ currentTarget }) => setTitle(currentTarget.value)}
        />
        <span class="muted grow">{isChanged || name === undefined ? 'Not saved' : 'Saved'}</span>
        {site.executors.length > 1 && (
          <select
            aria-label="Executor"
            value={executor}
            onChange={({ currentTarget }) => setExecutor(currentTarget.value)}
          >
            {site.executors.map((each) => (
              <option key={each}>{each}</option>
            ))}
          </select>
        )}
        {isChanged && (
          <button type="button" onClick={revert}>
            Revert
          </button>
        )}
        {name !== undefined && (
          <button type="button" disabled={!site.mayCommand} onClick={() => remove(name)}>
            Delete
          </button>
        )}
        <button type="button" disabled={!site.mayCommand || rehearsed === 'running'} onClick={rehearse}>
          Rehearse
        </button>
        <button type="submit" class="primary" disabled={!site.mayCommand}>
          Save
        </button>
      </form>
      <div class="card code" ref={frame} />
      <section class="card tree" aria-label="Tree">
        {checked?.nodes && <TreeView nodes={checked.nodes} selected={selected} onSelect={choose} />}
      </section>
      <Card title="Problems">
        {checked && <Problems problems={checked.diagnostics} onChoose={(problem) => editor?.goTo(problem)} />}
      </Card>
      <Card title="Rehearsal">
        {typeof rehearsed === 'object' ? (
          <Rehearsal {...rehearsed} />
        ) : (
          <Empty>{rehearsed ? 'Rehearsing…' : 'Rehearse tries the mission in virtual time. No robot moves.'}</Empty>
        )}
      </Card>
    </div>
  );
}
