import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { normalizeText } from '../../../text/decode.js';
import { RequestError } from '../../client/connection.js';
import { api, causeOf, host } from '../api.js';
import { linkTo } from '../page.js';
import type { Subject } from './editing.js';
import type { MissionText } from './mission-text.js';
import { keepUnsaved, type Stored, unsavedOf } from './unsaved.js';

export const FIRST_TEXT = `<root BTCPP_format="4" main_tree_to_execute="Main">
  <BehaviorTree ID="Main">
    <Sequence>
      <Log name="greet" message="Hello"/>
      <Sleep name="wait" msec="1000"/>
    </Sequence>
  </BehaviorTree>
</root>
`;

const STALE = 412;

export const storedFrom = ({ xml, version, file }: Stored): Stored => ({
  xml: normalizeText(xml ?? ''),
  version,
  file,
});

/**
 * Keeps a text and the host's copy apart until the user joins them. A save names the version that it was made from, so
 * it cannot undo a change that the user has not seen.
 *
 * @param latest The host's copy. Undefined for a new mission, and for one that has been deleted.
 */
export function useSaving(text: MissionText, { name, executor }: Subject, latest: Stored | undefined) {
  const [base, setBase] = useState(() => (unsavedOf(name) ? unsavedOf(name)?.base : latest));
  const [title, setTitle] = useState(() => unsavedOf(name)?.title ?? name ?? '');
  const [theirs, setTheirs] = useState<Stored>();
  const [isComparing, setComparing] = useState(false);
  const [problem, setProblem] = useState('');
  const [isSaving, setSaving] = useState(false);
  const { xml } = text;
  const isEdited = xml !== (base?.xml ?? FIRST_TEXT);
  const isChanged = isEdited || title.trim() !== (name ?? '');
  const isGone = name !== undefined && !latest;
  const hasLeft = useRef(false);
  useLayoutEffect(
    () => keepUnsaved(name, isChanged && !hasLeft.current ? { title, xml, base } : undefined),
    [title, xml, base],
  );

  function adopt(stored: Stored, keepsText = false) {
    setBase(stored);
    setTheirs(undefined);
    if (!keepsText) text.replace(stored.xml);
  }
  useLayoutEffect(() => {
    if (!latest || isSaving) return;
    if (!isEdited) adopt(latest);
    else if (latest.xml === base?.xml || latest.xml === xml) adopt(latest, true);
    else setTheirs(latest);
  }, [latest]);

  async function attempt(work: () => Promise<void>) {
    if (isSaving) return;
    setSaving(true);
    setProblem('');
    await work().catch((error) => setProblem(causeOf(error)));
    setSaving(false);
  }
  function leaveFor(other?: string) {
    hasLeft.current = true;
    keepUnsaved(name);
    location.replace(linkTo('editor', other));
  }

  /** @param over The copy that the user has chosen to replace. */
  async function save(over = isGone ? undefined : base) {
    const wanted = title.trim();
    if (wanted === '') throw new Error('Give the mission a name.');
    const isRenamed = name !== undefined && wanted !== name;
    const isCopy = isRenamed && (isGone || latest?.file !== undefined);
    if (isCopy && !isGone && !confirm(`"${name}" has its name from a file of the host. Save a copy as "${wanted}"?`))
      return;
    const path = api`library/${isCopy ? wanted : (name ?? wanted)}`;
    try {
      const version = (isCopy ? undefined : over?.version) ?? null;
      const saved = await host().call<Stored>('PUT', path, { xml, executor }, { version });
      if (!isCopy) adopt({ xml, version: saved.version }, true);
    } catch (error) {
      if (isCopy || !(error instanceof RequestError && error.status === STALE)) throw error;
      setTheirs(storedFrom(await host().call<Stored>('GET', path)));
      return setComparing(true);
    }
    if (isRenamed && !isCopy) await host().call('POST', `${path}/rename`, { name: wanted });
    if (wanted === name) return;
    // A draft that was left of an earlier mission of that name must not pass for this one's.
    keepUnsaved(wanted);
    leaveFor(wanted);
  }

  return {
    ...{ title, setTitle, isChanged, isGone, problem, theirs, isComparing, setComparing },
    save: () => attempt(() => save()),
    saveOver: (stored: Stored) => attempt(() => save(stored)),
    /** Undo brings the user's own text back. */
    take: (stored: Stored) => (name === undefined ? location.assign(linkTo('editor', title.trim())) : adopt(stored)),
    revert() {
      setTitle(name ?? '');
      setProblem('');
      if (latest) adopt(latest);
      else if (isGone) leaveFor();
      else text.replace(FIRST_TEXT);
    },
    remove: () =>
      attempt(async () => {
        await host().call('DELETE', api`library/${name ?? ''}`, undefined, { version: base?.version });
        leaveFor();
      }),
  };
}
