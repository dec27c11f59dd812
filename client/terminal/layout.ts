// Wraps the prompt and the line into rows exactly as xterm will, and finds the cursor among them.

import { SECOND_PROMPT } from "../../core/shell/language/joiner.ts";
import { escapeLine } from "../../core/text/mod.ts";
import { characters } from "./characters.ts";
import type { Line } from "./line.ts";
import type { Span } from "./style.ts";

export interface LineLayout {
  rows: Span[][];
  cursor: { row: number; column: number };
}

/** Typed text as it is shown. A tab has no fixed width and xterm skips a BOM, so each shows as a blank. */
export function visible(text: string): string {
  return escapeLine(text.replace(/[\t\ufeff]/g, " "));
}

export function layOut({ prompt, line }: { prompt: Span[]; line: Line }, columns: number): LineLayout {
  const rows: Span[][] = [[]];
  let column = 0;

  function makeRoom(width: number): void {
    if (column + width <= columns) return;
    rows.push([]);
    column = 0;
  }

  function add({ text, style }: Span): void {
    let span: Span | undefined;
    for (const character of characters(visible(text))) {
      makeRoom(character.width);
      if (!span || column === 0) rows.at(-1)!.push(span = { text: "", style });
      span.text += character.text;
      column += character.width;
    }
  }

  /** Rows are drawn as one line that xterm wraps, so a newline is blanks up to the end of its row. */
  function addLines(text: string): void {
    for (const [i, each] of text.split("\n").entries()) {
      if (i > 0) add({ text: " ".repeat(columns - column || columns), style: "plain" });
      if (i > 0) add({ text: SECOND_PROMPT, style: "muted" });
      add({ text: each, style: "plain" });
    }
  }

  prompt.forEach(add);
  addLines(line.before);
  makeRoom(characters(visible(line.textTo(line.right)))[0]?.width ?? 1);
  const cursor = { row: rows.length - 1, column };
  // xterm starts a row only when something is written to it.
  addLines(line.after || (column === 0 ? " " : ""));
  return { rows, cursor };
}
