import { useMemo, useRef } from 'preact/hooks';
import { api } from '../api.js';
import { useAnswer, useOnEvent } from '../hooks.js';
import { linkTo, type PageProps } from '../page.js';
import { Empty } from '../parts.js';
import { Draft } from './draft.js';
import { storedFrom } from './saving.js';
import { type Stored, unsavedNames, unsavedOf } from './unsaved.js';

/** Reads a mission, and again whenever the library says that it has changed. */
function Opened(props: PageProps) {
  const name = props.address.subject;
  const entry = props.live.library?.missions.find((each) => each.name === name);
  const { answer, problem, status } = useAnswer<Stored>(name && api`library/${name}`, {
    version: JSON.stringify(entry),
  });
  const latest = useMemo(() => answer && storedFrom(answer), [answer]);
  const isOpen = useRef(false);
  isOpen.current ||=
    name === undefined || answer?.xml !== undefined || (status === 404 && unsavedOf(name) !== undefined);
  if (isOpen.current) return <Draft {...props} latest={latest} />;
  return <Empty>{problem ?? (answer && 'This mission was saved without its XML.')}</Empty>;
}

export function Editor(props: PageProps) {
  const { site, live, address } = props;
  const unsaved = useOnEvent(window, 'unsaved', unsavedNames);
  const entries = new Map(live.library?.missions.map((entry) => [entry.name, entry]));
  const names = [...new Set([...entries.keys(), ...unsaved.filter(Boolean)])];
  return (
    <div class="split">
      <aside aria-label="Library">
        <a class="button primary" href={linkTo('editor')}>
          New mission{unsaved.includes('') && ' (not saved)'}
        </a>
        <section>
          <h2>{site.folder ?? 'Library'}</h2>
          {names.map((name) => {
            const file = entries.get(name)?.file?.split(/[\\/]/).at(-1);
            return (
              <a
                key={name}
                class="item plain"
                href={linkTo('editor', name)}
                title={name}
                aria-current={name === address.subject}
              >
                <b>{name}</b>
                {unsaved.includes(name) ? <small class="warning">Not saved</small> : file && <small>From {file}</small>}
              </a>
            );
          })}
        </section>
      </aside>
      <main>
        <Opened key={address.subject} {...props} />
      </main>
    </div>
  );
}
