import { useLayoutEffect, useMemo, useReducer, useRef } from 'preact/hooks';
import type { Diagnostic } from '../../../text/diagnostic.js';
import type { Outline } from '../../../xml/edit/outline.js';
import type { TreeEdit } from '../../../xml/edit/tree-edits.js';
import type { XmlElement } from '../../../xml/element.js';
import type { Description } from '../../drafts/answers.js';
import { causeOf, notify } from '../api.js';
import { type Asked, useAnswer } from '../hooks.js';
import { linkTo } from '../page.js';
import { type Drawing, drawingOf, mainTreeOf, Palette } from './drawing.js';
import type { MissionText, Place } from './mission-text.js';

const TYPING_MS = 300;
const NOTHING_KNOWN: Description = { file: '', palette: [], keys: [], places: [], robots: [] };

/** Which mission a text is a draft of, as the host's routes take it. */
export interface Subject {
  readonly name: string | undefined;
  readonly executor: string | undefined;
}

interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if the text is no mission at all. */
  readonly description?: Description;
}

/** What the parts of the editor share. */
export interface Editing {
  readonly text: MissionText;
  readonly check: Asked<Checked>;
  readonly description: Description;
  readonly palette: Palette;
  readonly drawing: Drawing | undefined;
  /** The node at the cursor, or else its tree. Undefined while the text cannot be read. */
  readonly chosen: XmlElement | undefined;
  /** The checker's findings, by the uid of their node. */
  readonly findings: ReadonlyMap<number, readonly Diagnostic[]>;
  /** Makes an edit, or tells the user why it cannot be made. */
  edit(make: (outline: Outline) => TreeEdit, isTyping?: boolean): void;
  /** The innermost element at a place, if that is in this text. */
  elementAt(place: Place & { file: string }): XmlElement | undefined;
  /** Moves the cursor there, or opens that file. */
  show(place: Place & { file: string }, tree?: string): void;
}

/** The last value that was given. */
function useLatest<T>(value: T | undefined): T | undefined {
  const latest = useRef(value);
  latest.current = value ?? latest.current;
  return latest.current;
}

/** @param files The names of the other texts that can be opened. */
export function useEditing(text: MissionText, subject: Subject, files: readonly string[]): Editing {
  const [, redraw] = useReducer((count: number, _: undefined) => count + 1, 0);
  text.onChange = () => redraw(undefined);
  const { xml, outline, isReadable } = text;
  const check = useAnswer<Checked>('api/check', { body: { xml, ...subject, describe: true }, delayMs: TYPING_MS });
  const current = check.isCurrent ? check.answer : undefined;
  const description = useLatest(check.answer?.description) ?? NOTHING_KNOWN;
  const palette = useMemo(() => new Palette(description.palette), [description]);
  const isHere = ({ file }: { file: string }) => file === description.file || !current?.description;

  const path = isReadable && outline ? outline.pathTo(text.cursor) : [];
  const isInTree = outline?.trees.includes(path[0]);
  const treeId = useLatest(outline && isInTree ? outline.idOf(path[0]) : undefined);
  const tree = isInTree
    ? path[0]
    : outline && (outline.trees.find((each) => outline.idOf(each) === treeId) ?? mainTreeOf(outline));
  const drawing = useLatest(
    useMemo(
      () => (isReadable && outline && tree ? drawingOf(text, outline, tree, palette) : undefined),
      [tree, palette, isReadable],
    ),
  );

  const elementAt: Editing['elementAt'] = (place) =>
    isReadable && isHere(place) && place.line ? outline?.pathTo(text.offsetOf(place)).at(-1) : undefined;
  // They stay on their nodes until the checker has seen the new text.
  const findings = useLatest(
    useMemo(() => {
      if (!current) return undefined;
      const byUid = new Map<number, Diagnostic[]>();
      for (const problem of current.diagnostics) {
        const element = elementAt(problem);
        if (element && !byUid.get(text.uidOf(element))?.push(problem)) byUid.set(text.uidOf(element), [problem]);
      }
      return byUid;
    }, [current]),
  );
  useLayoutEffect(() => void (current && text.showProblems(current.diagnostics.filter(isHere))), [current]);
  const vocabulary = useMemo(
    () => JSON.stringify({ ...description, keys: description.keys.map(({ key }) => key) }),
    [description],
  );
  useLayoutEffect(() => text.completeFrom(description), [vocabulary]);

  return {
    ...{ text, check, description, palette, elementAt },
    drawing: isReadable && !tree ? undefined : drawing,
    chosen: isReadable ? (isInTree ? path.at(-1) : tree) : undefined,
    findings: findings ?? new Map(),
    edit(make, isTyping) {
      try {
        if (text.outline && text.isReadable) text.apply(make(text.outline), isTyping);
      } catch (error) {
        notify(causeOf(error));
      }
    },
    show(place, treeId = '') {
      if (isHere(place)) text.goTo(place);
      else if (files.includes(place.file))
        location.assign(
          linkTo('editor', place.file, {
            line: String(place.line ?? ''),
            column: String(place.column ?? ''),
            tree: treeId,
          }),
        );
      else notify(`That is in ${place.file}, which cannot be opened here.`);
    },
  };
}
