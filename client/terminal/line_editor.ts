// Readline's editing keys, applied to one line. It knows neither the screen nor the server.

import type { LineHistory } from "./history.ts";
import type { KeyName, Keystroke } from "./keys.ts";
import { Line } from "./line.ts";

const MOST_UNDOS = 100;

/** Where a key leads the cursor, or up to where it deletes or cuts. */
type Reaches = Partial<Record<KeyName, (line: Line) => number>>;

const MOVES: Reaches = {
  "left": (line) => line.left,
  "right": (line) => line.right,
  "word-left": (line) => line.wordLeft,
  "word-right": (line) => line.wordRight,
  "home": () => 0,
  "end": (line) => line.text.length,
};
const DELETIONS: Reaches = { "backspace": MOVES.left, "delete": MOVES.right, "delete-or-end": MOVES.right };
const CUTS: Reaches = {
  "cut-to-start": MOVES.home,
  "cut-to-end": MOVES.end,
  "cut-argument": (line) => line.argumentLeft,
  "cut-word-left": MOVES["word-left"],
  "cut-word-right": MOVES["word-right"],
};

const ARGUMENT = /(?:"[^"]*"|'[^']*'|\\.|\S)+/g;

export class LineEditor {
  #history: LineHistory;
  #line = Line.EMPTY;
  #undos: Line[] = [];
  #previousKey: Keystroke | undefined;
  #cutText = "";
  /** While stepping through the history: its lines as edited so far, and then the new line. */
  #recall: { lines: string[]; index: number } | undefined;
  #search: HistorySearch | undefined;
  #lastQuery = "";

  constructor(history: LineHistory) {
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

  press(key: Keystroke): void {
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
    const [line, { lines }] = [this.#line, this.#history];
    if (MOVES[key]) this.#line = line.moveTo(MOVES[key](line));
    else if (DELETIONS[key]) this.line = line.replaceTo(DELETIONS[key](line));
    else if (CUTS[key]) this.#cut(CUTS[key](line));
    else if (key === "yank") this.line = line.insert(this.#cutText);
    else if (key === "transpose") this.line = line.transpose();
    else if (key === "last-argument") this.line = line.insert(lines.at(-1)?.match(ARGUMENT)?.at(-1) ?? "");
    else if (key === "undo") this.#line = this.#undos.pop() ?? line;
    else if (key === "older" || key === "newer") this.#step(key === "older" ? -1 : 1);
    else if (key === "search") this.#search = new HistorySearch(lines, line);
  }

  /** Cuts in a row are yanked as one. */
  #cut(index: number): void {
    const text = this.#line.textTo(index);
    const follows = typeof this.#previousKey === "string" && this.#previousKey in CUTS;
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
  #pressInSearch(key: Keystroke): boolean {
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

/** Ctrl-R: looks back through the history while the query is typed. */
class HistorySearch {
  /** The latest match, with the cursor on it. */
  line: Line;
  /** Where in the history that match is; at first, past the end. */
  index: number;
  query = "";
  #lines: readonly string[];
  #failed = false;

  constructor(lines: readonly string[], start: Line) {
    this.#lines = lines;
    this.line = start;
    this.index = lines.length;
  }

  get prompt(): string {
    return `(${this.#failed ? "failed " : ""}reverse-i-search)'${this.query}': `;
  }

  type(text: string): void {
    this.query += text;
    this.#find((_, index) => index <= this.index);
  }

  backspace(): void {
    const query = new Line(this.query);
    this.query = query.replaceTo(query.left).text;
    this.#find(() => true);
  }

  older(): void {
    this.#find((text, index) => index < this.index && text !== this.line.text);
  }

  #find(mayMatch: (text: string, index: number) => boolean): void {
    const index = this.#lines.findLastIndex((text, i) => mayMatch(text, i) && text.includes(this.query));
    this.#failed = index < 0;
    if (this.#failed) return;
    this.index = index;
    this.line = new Line(this.#lines[index], this.#lines[index].lastIndexOf(this.query));
  }
}
