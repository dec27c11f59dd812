// CodeMirror in the page's colours and type. They are CSS variables, so it follows the page by itself.

import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const tint = (colour: string, percent: number) =>
  `color-mix(in srgb, var(${colour}) ${percent}%, transparent)`;

const CONTROL = {
  height: "2em",
  margin: "0",
  padding: "0 0.6em",
  border: "1px solid var(--border-strong)",
  borderRadius: "0.5em",
  background: "var(--raised)",
  fontSize: "inherit",
};

const FRAME = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", fontVariantLigatures: "none", lineHeight: "1.5" },
  ".cm-content": { padding: "0.5em 0", caretColor: "var(--accent)" },
  ".cm-gutters": { border: "0", background: "var(--surface)", color: "var(--muted)" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "2.6em", paddingRight: "0.6em" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "none" },
  "&.cm-focused .cm-activeLine, &.cm-focused .cm-activeLineGutter": { background: tint("--accent", 6) },
  "&.cm-focused .cm-matchingBracket": { background: tint("--accent", 15) },
  ".cm-specialChar": { color: "var(--danger)" },
  ".cm-searchMatch": { background: "var(--warning-soft)" },
  ".cm-searchMatch-selected": { outline: "1px solid var(--warning)" },
  ".cm-panels": { zIndex: "1", background: "var(--sunken)", color: "var(--text)" },
  ".cm-panels-bottom": { borderTop: "1px solid var(--border)" },
  ".cm-textfield, .cm-button, .cm-button:active": CONTROL,
  ".cm-textfield": { width: "8em" },
  ".cm-panel.cm-search": {
    display: "flex",
    flexWrap: "wrap",
    alignItems: "center",
    gap: "0.3em",
    padding: "0.4em 2.4em 0.4em 0.6em",
    fontSize: "0.9em",
    "& input, & button, & label": { margin: "0", fontSize: "inherit" },
    "& label": { display: "flex", alignItems: "center", gap: "0.3em", marginLeft: "0.3em" },
    "& [name=close]": { top: "0.4em", width: "2em", height: "2em", textAlign: "center" },
    // Replacing has a row of its own.
    "&::after": { content: '""', flexBasis: "100%" },
    "& [name^=replace]": { order: "1" },
    // They need several cursors, or more room than they are worth.
    "& br, & [name=select], & label:has([name=word])": { display: "none" },
  },
});

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.atom], color: "var(--accent)" },
  { tag: [tags.string, tags.quote], color: "var(--good)" },
  { tag: tags.definition(tags.variableName), color: "var(--warning)" },
  { tag: [tags.comment, tags.meta], color: "var(--muted)" },
]);

export const THEME: Extension = [FRAME, syntaxHighlighting(COLOURS)];
