// CodeMirror, holding the text of one file.

import { defaultKeymap, history, historyKeymap, insertTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, StreamLanguage } from "@codemirror/language";
import { shell } from "@codemirror/legacy-modes/mode/shell";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  runScopeHandlers,
} from "@codemirror/view";
import { type Signal, signal } from "@preact/signals";
import { withAdoptedStyles } from "../terminal/strict_styles.ts";
import { unwrap } from "./line_ends.ts";
import { THEME } from "./theme.ts";

const LABEL = "Text of the file. To leave it, press Escape and then Tab, or Shift and Tab.";

const BASICS: Extension = [
  lineNumbers(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, { key: "Tab", run: insertTab }]),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": LABEL, tabindex: "0" }),
  EditorState.phrases.of({ close: "Close the search" }),
  // Otherwise every carriage return in the file would become a newline.
  EditorState.lineSeparator.of("\n"),
  EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, "\n").replaceAll("\0", "")),
  EditorView.domEventHandlers({
    beforeinput: typeOverSelection,
    // A dropped file is the page's to upload.
    drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length),
  }),
  THEME,
];

const SHELL: Extension = [StreamLanguage.define(shell), bracketMatching()];

interface TextAreaOptions {
  file: string;
  text: string;
  isReadOnly: boolean;
  /** By CodeMirror's names for keys, such as `Mod-s`. */
  shortcuts: Record<string, () => unknown>;
}

export class TextArea {
  /** As the file would hold it. */
  readonly text: Signal<string>;
  #view!: EditorView;
  #wrap: (lines: string) => string;

  constructor({ file, text, isReadOnly, shortcuts }: TextAreaOptions) {
    const { lines, wrap } = unwrap(text);
    this.text = signal(text);
    this.#wrap = wrap;
    const extensions = [
      keymap.of(
        Object.entries(shortcuts).map(([key, act]) => ({ key, scope: "editor frame", run: handledBy(act) })),
      ),
      BASICS,
      // In notes.txt, an apostrophe starts no string.
      /.\.(?!sh$)[a-z]+$/i.test(file) ? [] : SHELL,
      EditorState.readOnly.of(isReadOnly),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) this.text.value = this.#wrap(state.doc.toString());
      }),
    ];
    // All of CodeMirror's views share one sheet, so it is never removed.
    withAdoptedStyles(() => this.#view = new EditorView({ doc: lines, extensions }));
  }

  get element(): HTMLElement {
    return this.#view.dom;
  }

  /** Undo takes it back. */
  replace(text: string): void {
    const { lines, wrap } = unwrap(text);
    this.#wrap = wrap;
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: lines },
      annotations: isolateHistory.of("full"),
    });
    this.text.value = text;
  }

  /** Makes the shortcuts work from outside the text too. */
  pressInFrame(event: KeyboardEvent): void {
    if (!event.defaultPrevented && runScopeHandlers(this.#view, event, "frame")) event.preventDefault();
  }

  focus(): void {
    this.#view.focus();
    // On a phone the page scrolls, and the buttons should be in view too.
    this.element.closest("section")?.scrollIntoView({ block: "nearest" });
  }

  dispose(): void {
    this.#view.destroy();
  }
}

/** Chromium would carry the old text's colour over in an inline style, which the security policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (inputType !== "insertText" || !data || state.selection.main.empty || state.readOnly) return false;
  view.dispatch(state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

function handledBy(act: () => unknown): () => boolean {
  return () => {
    act();
    return true;
  };
}
