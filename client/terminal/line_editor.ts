// Readline's editing keys, applied to one line. It knows neither the screen nor the server.

import type { History } from "./history.ts";
import { HistorySearch } from "./history_search.ts";
import type { Key, KeyName } from "./keys.ts";
import { Line } from "./line.ts";

const MOST_UNDOS = 100;

export class LineEditor {
  #history: History;
  #line = Line.EMPTY;
  #undos: Line[] = [];
  #previousKey: Key | undefined;
  #cutText = "";
  /** While stepping through the history: its lines as edited so far, and then the new line. */
  #recall: { lines: string[]; index: number } | undefined;
  #search: HistorySearch | undefined;
  #lastQuery = "";

  constructor(history: History) {
    this.#history = history;
  }

  get line(): Line {
    return this.#search?.line ?? this.#line;
  }

  set line(line: Line) {
    this.#endSearch();
    if (line.text !== this.#line.text) this.#undos = [...this.#undos, this.#line].slice(-MOST_UNDOS);
    this.#line = line;
  }

  /** Stands in for the prompt during a search. */
  get searchPrompt(): string | undefined {
    return this.#search?.prompt;
  }

  /** Gives the line away and starts an empty one. */
  take(): string {
    const { text } = this.line;
    this.line = Line.EMPTY;
    this.#undos = [];
    this.#recall = undefined;
    return text;
  }

  press(key: Key): void {
    if (this.#pressInSearch(key)) return;
    this.#endSearch();
    if (typeof key === "string") this.#command(key);
    // A run of typing is undone as one.
    else if (typeof this.#previousKey === "object" && this.#undos.length > 0) {
      this.#line = this.#line.insert(key.text);
    } else this.line = this.#line.insert(key.text);
    this.#previousKey = key;
  }

  #command(key: KeyName): void {
    const line = this.#line;
    switch (key) {
      case "left":
      case "right":
        return this.#move(line[key]);
      case "word-left":
        return this.#move(line.wordLeft);
      case "word-right":
        return this.#move(line.wordRight);
      case "home":
        return this.#move(0);
      case "end":
        return this.#move(line.text.length);
      case "backspace":
        this.line = line.replaceTo(line.left);
        return;
      case "delete":
      case "delete-or-end":
        this.line = line.replaceTo(line.right);
        return;
      case "cut-to-start":
        return this.#cut(0);
      case "cut-to-end":
        return this.#cut(line.text.length);
      case "cut-argument":
        return this.#cut(line.argumentLeft);
      case "cut-word-left":
        return this.#cut(line.wordLeft);
      case "cut-word-right":
        return this.#cut(line.wordRight);
      case "yank":
        this.line = line.insert(this.#cutText);
        return;
      case "transpose":
        this.line = line.transpose();
        return;
      case "last-argument":
        this.line = line.insert(
          this.#history.lines.at(-1)?.match(/(?:"[^"]*"|'[^']*'|\\.|\S)+/g)?.at(-1) ?? "",
        );
        return;
      case "undo":
        this.#line = this.#undos.pop() ?? line;
        return;
      case "older":
        return this.#step(-1);
      case "newer":
        return this.#step(1);
      case "search":
        this.#search = new HistorySearch(this.#history.lines, line);
        return;
    }
  }

  #move(index: number): void {
    this.#line = this.#line.moveTo(index);
  }

  /** Cuts in a row are yanked as one. */
  #cut(index: number): void {
    const text = this.#line.textTo(index);
    const follows = typeof this.#previousKey === "string" && this.#previousKey.startsWith("cut-");
    const earlier = follows ? this.#cutText : "";
    if (text) this.#cutText = index < this.#line.cursor ? text + earlier : earlier + text;
    this.line = this.#line.replaceTo(index);
  }

  #step(step: 1 | -1): void {
    const { lines } = this.#history;
    const recall = this.#recall ??= { lines: [...lines, ""], index: lines.length };
    if (!(recall.index + step in recall.lines)) return;
    recall.lines[recall.index] = this.#line.text;
    recall.index += step;
    this.#line = new Line(recall.lines[recall.index]);
    this.#undos = [];
  }

  /** False for a key that the search leaves to the line. */
  #pressInSearch(key: Key): boolean {
    const search = this.#search;
    if (!search) return false;
    if (typeof key === "object") search.type(key.text);
    else if (key === "backspace") search.backspace();
    else if (key === "search" && search.query === "") search.type(this.#lastQuery);
    else if (key === "search") search.older();
    else if (key === "abort") this.#search = undefined;
    else return false;
    return true;
  }

  #endSearch(): void {
    if (!this.#search) return;
    const { line, index, query } = this.#search;
    this.#recall = { lines: [...this.#history.lines, this.#line.text], index };
    this.#line = line;
    this.#lastQuery = query;
    this.#search = undefined;
  }
}
