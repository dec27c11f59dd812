// CodeMirror, holding the text of one file.

import {
  defaultKeymap,
  history,
  historyKeymap,
  insertTab,
  invertedEffects,
  isolateHistory,
} from "@codemirror/commands";
import { bracketMatching, StreamLanguage } from "@codemirror/language";
import { shell } from "@codemirror/legacy-modes/mode/shell";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, StateEffect } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  runScopeHandlers,
  type ViewUpdate,
} from "@codemirror/view";
import { batch, type Signal, signal } from "@preact/signals";
import { withAdoptedStyles } from "../terminal/strict_styles.ts";
import { bringIntoView } from "../ui/scrolling.ts";
import { VERBATIM } from "../ui/widgets.tsx";
import type { Version } from "./remote_file.ts";
import { THEME } from "./theme.ts";

const BOM = "\ufeff";
const LABEL = "Text of the file. To leave it, press Escape and then Tab, or Shift and Tab.";

/** A whole text, and the version of the file that it was made from. */
export interface Copy {
  text: string;
  base: Version;
}

/** What CodeMirror's document lacks of a copy. */
interface Origin {
  base: Version;
  wrap(lines: string): string;
}

/** Another copy takes the place of this one. Undo and Redo bring a copy's origin back with its text. */
const swap = StateEffect.define<{ from: Origin; to: Origin }>();

const BASICS: Extension = [
  lineNumbers(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  invertedEffects.of(({ effects }) =>
    effects.flatMap((effect) =>
      effect.is(swap) ? swap.of({ from: effect.value.to, to: effect.value.from }) : []
    )
  ),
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
  EditorView.updateListener.of(keepSearchVerbatim),
  THEME,
];

const SHELL: Extension = [StreamLanguage.define(shell), bracketMatching()];

interface TextAreaOptions {
  file: string;
  copy: Copy;
  isReadOnly: boolean;
  /** By CodeMirror's names for keys, such as `Mod-s`. */
  shortcuts: Record<string, () => unknown>;
  /** Gets the copy that `replace`, Undo or Redo has just taken away. */
  onSwap(former: Copy): void;
}

export class TextArea {
  /** As the file would hold it. */
  readonly text: Signal<string>;
  /** The version that the text was made from. */
  readonly base: Signal<Version>;
  #view!: EditorView;
  #wrap: (lines: string) => string;

  constructor({ file, copy: { text, base }, isReadOnly, shortcuts, onSwap }: TextAreaOptions) {
    const { lines, wrap } = unwrap(text);
    this.text = signal(text);
    this.base = signal(base);
    this.#wrap = wrap;
    const extensions = [
      keymap.of(
        Object.entries(shortcuts).map(([key, act]) => ({ key, scope: "editor frame", run: handledBy(act) })),
      ),
      BASICS,
      // In notes.txt, an apostrophe starts no string.
      /.\.(?!sh$)[a-z]+$/i.test(file) ? [] : SHELL,
      EditorState.readOnly.of(isReadOnly),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        const origin = transactions.flatMap(({ effects }) => effects).findLast((effect) => effect.is(swap))
          ?.value.to;
        const former = this.copy;
        batch(() => {
          if (origin) [this.#wrap, this.base.value] = [origin.wrap, origin.base];
          if (origin || docChanged) this.text.value = this.#wrap(state.doc.toString());
          if (origin) onSwap(former);
        });
      }),
    ];
    // All of CodeMirror's views share one sheet, so it is never removed.
    withAdoptedStyles(() => this.#view = new EditorView({ doc: lines, extensions }));
  }

  get element(): HTMLElement {
    return this.#view.dom;
  }

  get copy(): Copy {
    return { text: this.text.value, base: this.base.value };
  }

  /** Undo takes it back. */
  replace({ text, base }: Copy): void {
    const { lines, wrap } = unwrap(text);
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: lines },
      effects: swap.of({ from: { base: this.base.value, wrap: this.#wrap }, to: { base, wrap } }),
      annotations: isolateHistory.of("full"),
    });
  }

  /** Makes the shortcuts work from outside the text too. */
  pressInFrame(event: KeyboardEvent): void {
    if (!event.defaultPrevented && runScopeHandlers(this.#view, event, "frame")) event.preventDefault();
  }

  focus(): void {
    this.#view.focus();
    // On a phone the page scrolls, and the buttons should be in view too.
    bringIntoView(this.element.closest("section"));
  }

  dispose(): void {
    this.#view.destroy();
  }
}

/**
 * Hides a byte order mark, and line ends from Windows. `wrap(lines)` is exactly the text again.
 * If its line ends are mixed, each carriage return stays in `lines`.
 */
function unwrap(text: string): { lines: string; wrap(lines: string): string } {
  const start = text.startsWith(BOM) ? BOM : "";
  const end = text.includes("\r\n") && !/(?<!\r)\n/.test(text) ? "\r\n" : "\n";
  const lines = text.slice(start.length).replaceAll(end, "\n");
  return { lines, wrap: (lines) => start + lines.replaceAll("\n", end) };
}

/** Chromium would carry the old text's colour over in an inline style, which the security policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (inputType !== "insertText" || !data || state.selection.main.empty || state.readOnly) return false;
  view.dispatch(state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

/** CodeMirror does this for the text, but not for the fields of its search. */
function keepSearchVerbatim({ view }: ViewUpdate): void {
  for (const field of view.dom.querySelectorAll(".cm-textfield:not([autocorrect])")) {
    for (const [name, value] of Object.entries(VERBATIM)) field.setAttribute(name, String(value));
  }
}

function handledBy(act: () => unknown): () => boolean {
  return () => {
    act();
    return true;
  };
}
