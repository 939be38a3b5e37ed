import { autocompletion, closeBrackets } from '@codemirror/autocomplete';
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from '@codemirror/commands';
import { xml } from '@codemirror/lang-xml';
import { indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, MapMode } from '@codemirror/state';
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers, type ViewUpdate } from '@codemirror/view';
import { classHighlighter, tagHighlighter, tags } from '@lezer/highlight';
import { type Diagnostic, InputError } from '../../../text/diagnostic.js';
import { Outline } from '../../../xml/edit/outline.js';
import type { TreeEdit } from '../../../xml/edit/tree-edits.js';
import type { XmlElement } from '../../../xml/element.js';
import type { Description } from '../../drafts/answers.js';
import { completionsOf } from './suggestions.js';

const LEAST_UNDO_DEPTH = 1000;

export interface Place {
  readonly line?: number;
  readonly column?: number;
}

/**
 * The one state of the editor: a text, a cursor and their history. The drawing shows the text, its chosen node is the
 * one at the cursor, and a graphical edit is a change of the text. So the two cannot fall out of step.
 */
export class MissionText {
  readonly view: EditorView;
  xml: string;
  /** That of the latest text that could be read. */
  outline: Outline | undefined;
  onChange = (): void => {};
  private readonly language = new Compartment();
  /** A number for each node, by the offset of its `<`, which lasts while the text around it changes. */
  private uids = new Map<number, number>();
  private lastUid = 0;

  constructor(text: string) {
    this.view = new EditorView({
      doc: text,
      extensions: [
        [lintGutter(), lineNumbers(), drawSelection(), highlightActiveLine(), indentOnInput(), closeBrackets()],
        [history({ minDepth: LEAST_UNDO_DEPTH }), keymap.of([...defaultKeymap, ...historyKeymap])],
        [this.language.of(xml()), autocompletion({ icons: false })],
        syntaxHighlighting(classHighlighter),
        syntaxHighlighting(tagHighlighter([{ tag: tags.attributeName, class: 'tok-attribute' }])),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Mission XML' }),
        EditorView.updateListener.of((update) => this.follow(update)),
      ],
    });
    this.xml = this.read();
  }

  get isReadable(): boolean {
    return this.outline?.text === this.xml;
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  get canUndo(): boolean {
    return undoDepth(this.view.state) > 0;
  }

  get canRedo(): boolean {
    return redoDepth(this.view.state) > 0;
  }

  undo = (): boolean => undo(this.view);
  redo = (): boolean => redo(this.view);

  uidOf({ startTag: { start } }: XmlElement): number {
    if (!this.uids.has(start)) this.uids.set(start, ++this.lastUid);
    return this.uids.get(start) as number;
  }

  /** @param isTyping Whether it is one of a row of keystrokes, which are undone together. */
  apply({ replacements, cursor }: TreeEdit, isTyping = false): void {
    this.view.dispatch({
      changes: replacements.map(({ start, end, text }) => ({ from: start, to: end, insert: text })),
      selection: { anchor: cursor },
      annotations: isTyping ? [] : isolateHistory.of('full'),
      scrollIntoView: true,
    });
  }

  /** Replaces the whole text, as one change that can be undone. */
  replace(text: string): void {
    const replacements = [{ start: 0, end: this.xml.length, text }];
    if (text !== this.xml) this.apply({ replacements, cursor: Math.min(this.cursor, text.length) });
  }

  select({ startTag }: XmlElement): void {
    this.view.dispatch({ selection: { anchor: startTag.start + 1 }, scrollIntoView: true });
  }

  goTo(place: Place): void {
    this.view.dispatch({ selection: { anchor: this.offsetOf(place) }, scrollIntoView: true });
  }

  offsetOf({ line = 1, column = 1 }: Place): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return Math.min(from + column - 1, to);
  }

  showProblems(problems: readonly Diagnostic[]): void {
    const marks = problems.map(({ severity, message, ...place }) => {
      const from = this.offsetOf(place);
      const [word = ''] = /^<?\/?[^\s>/=]*/.exec(this.xml.slice(from)) ?? [];
      return { from, to: from + word.length, severity, message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  completeFrom(description: Description): void {
    this.view.dispatch({ effects: this.language.reconfigure(xml({ elements: completionsOf(description) })) });
  }

  private follow({ docChanged, selectionSet, changes }: ViewUpdate): void {
    if (docChanged) {
      const moved = new Map<number, number>();
      for (const [offset, uid] of this.uids) moved.set(changes.mapPos(offset, 1, MapMode.TrackAfter) ?? -1, uid);
      this.uids = moved;
      this.xml = this.read();
    }
    if (docChanged || selectionSet) this.onChange();
  }

  private read(): string {
    const text = this.view.state.doc.toString();
    try {
      this.outline = new Outline(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return text;
  }
}
