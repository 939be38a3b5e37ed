import { autocompletion, closeBrackets } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { xml } from '@codemirror/lang-xml';
import { indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter, tagHighlighter, tags } from '@lezer/highlight';
import type { Diagnostic } from '../../../text/diagnostic.js';
import type { CatalogEntry } from '../../protocol.js';

export interface CodeEditor {
  showProblems(problems: readonly Diagnostic[]): void;
  goTo(place: { line?: number; column?: number }): void;
  destroy(): void;
}

interface Settings {
  readonly text: string;
  readonly catalog: readonly CatalogEntry[];
  onChange(text: string): void;
  onSave(): void;
}

function completionsOf(catalog: readonly CatalogEntry[]) {
  const types = [...catalog.map(({ type }) => type), 'SubTree'];
  const nodes = catalog.map(({ type, kind, description, ports }) => ({
    name: type,
    completion: { detail: kind, info: description },
    children: types,
    attributes: [
      'name',
      ...ports.map(({ name, type, description }) => ({ name, completion: { detail: type, info: description } })),
    ],
  }));
  return [
    { name: 'root', top: true, children: ['BehaviorTree'], attributes: ['BTCPP_format', 'main_tree_to_execute'] },
    { name: 'BehaviorTree', children: types, attributes: ['ID'] },
    { name: 'SubTree', attributes: ['ID', 'name', '_autoremap'] },
    ...nodes,
  ];
}

/** This file is a bundle of its own, which is loaded when the editor is first opened. */
export function createCodeEditor(parent: Element, { text, catalog, onChange, onSave }: Settings): CodeEditor {
  const save = () => {
    onSave();
    return true;
  };
  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      [
        lintGutter(),
        lineNumbers(),
        history(),
        drawSelection(),
        highlightActiveLine(),
        indentOnInput(),
        closeBrackets(),
      ],
      [xml({ elements: completionsOf(catalog) }), autocompletion({ icons: false })],
      syntaxHighlighting(classHighlighter),
      syntaxHighlighting(tagHighlighter([{ tag: tags.attributeName, class: 'tok-attribute' }])),
      keymap.of([{ key: 'Mod-s', run: save }, ...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Mission XML' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ],
  });

  function rangeOf({ line = 1, column = 1 }): { from: number; to: number } {
    const { doc } = view.state;
    const { from: start, text: words } = doc.line(Math.min(line, doc.lines));
    const from = start + Math.min(column - 1, words.length);
    return { from, to: from + (/^<?\/?[^\s>/=]*/.exec(words.slice(from - start))?.[0].length ?? 0) };
  }

  return {
    showProblems(problems) {
      view.dispatch(
        setDiagnostics(
          view.state,
          problems.map(({ severity, message, ...place }) => ({ ...rangeOf(place), severity, message })),
        ),
      );
    },
    goTo(place) {
      view.dispatch({ selection: { anchor: rangeOf(place).from }, scrollIntoView: true });
    },
    destroy: () => view.destroy(),
  };
}
