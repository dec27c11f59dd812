// Ctrl-R: looks back through the history while the query is typed.

import { Line } from "./line.ts";

export class HistorySearch {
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
