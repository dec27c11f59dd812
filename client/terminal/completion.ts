// Tab: asks the server for candidates, and completes the line or lists them.

import { whyTooLong } from "../../core/protocol/checks.ts";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import { escapeLine, grouped } from "../../core/text/mod.ts";
import { characters, widthOf } from "./characters.ts";
import type { Keystroke } from "./keys.ts";
import type { Line } from "./line.ts";
import type { LineEditor } from "./line_editor.ts";
import type { Screen } from "./screen.ts";

const MOST_LISTED = 200;

/** How long the keys after a Tab wait for its answer. */
const PATIENCE_MS = 1_000;

/** Any of `words` can replace the line from `start` on. */
interface Candidates {
  start: number;
  words: string[];
}

interface CompleterOptions {
  editor: LineEditor;
  screen: Screen;
  /** Gets the keys that have waited, once the line is completed. */
  onDone(keys: Keystroke[]): void;
}

export class Completer {
  readonly #connection: ProtocolClient;
  readonly #options: CompleterOptions;
  #asked: { line: Line; keys: Keystroke[]; timer: ReturnType<typeof setTimeout> } | undefined;

  constructor(connection: ProtocolClient, options: CompleterOptions) {
    this.#connection = connection;
    this.#options = options;
  }

  ask(): void {
    const { line } = this.#options.editor;
    if (this.#connection.state.value !== "online" || whyTooLong(line.before)) return;
    const timer = setTimeout(() => this.#finish({ start: line.cursor, words: [] }), PATIENCE_MS);
    this.#asked = { line, keys: [], timer };
    this.#connection.send({ type: "complete", line: line.before });
  }

  /** Keeps the key back if an answer is awaited, and says whether it did. */
  holds(key: Keystroke): boolean {
    this.#asked?.keys.push(key);
    return this.#asked !== undefined;
  }

  receive(answer: Candidates & { line: string }): void {
    if (answer.line === this.#asked?.line.before) this.#finish(answer);
  }

  /** The keys that have waited are dropped. */
  cancel(): void {
    clearTimeout(this.#asked?.timer);
    this.#asked = undefined;
  }

  #finish(candidates: Candidates): void {
    const { editor, screen, onDone } = this.#options;
    const { line, keys } = this.#asked!;
    this.cancel();
    if (candidates.words.length > 0 && line.text === editor.line.text) {
      const completed = complete(line, candidates);
      if (completed) editor.line = completed;
      else screen.printLines({ text: tabulate(candidates.words, screen.columns), style: "muted" });
    }
    onDone(keys);
  }
}

/** The line with as much as is certain added, or undefined if nothing is. */
export function complete(line: Line, { start, words }: Candidates): Line | undefined {
  if (words.length === 1) {
    const from = line.after.startsWith(" ") ? line.moveTo(line.right) : line;
    return from.replaceTo(start, `${words[0]} `);
  }
  const prefix = commonPrefix(words);
  return prefix.length > line.cursor - start ? line.replaceTo(start, prefix) : undefined;
}

function commonPrefix([first = "", ...others]: string[]): string {
  let prefix = "";
  for (const { text } of characters(first)) {
    if (!others.every((word) => word.startsWith(prefix + text))) break;
    prefix += text;
  }
  // Half an escape would swallow the next character typed.
  return prefix.replace(/\\(.?)/gs, (escape, escaped) => escaped ? escape : "");
}

/** The words in columns, to be read downwards, as `ls` has them. */
export function tabulate(words: string[], width: number): string {
  const shown = words.slice(0, MOST_LISTED).map(escapeLine);
  const columnWidth = Math.max(...shown.map(widthOf)) + 2;
  const height = Math.ceil(shown.length / Math.max(1, Math.floor(width / columnWidth)));
  const rows = Array.from({ length: height }, () => "");
  shown.forEach((word, i) => rows[i % height] += word + " ".repeat(columnWidth - widthOf(word)));
  if (words.length > shown.length) rows.push(`and ${grouped(words.length - shown.length)} more`);
  return rows.map((row) => row.trimEnd()).join("\n");
}
