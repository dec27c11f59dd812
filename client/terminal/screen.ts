// Writes to xterm: output that stays, and below it the line being edited, which is erased and drawn again.

import type { Terminal } from "@xterm/xterm";
import { MARK_PASTES } from "./keys.ts";
import { layOut } from "./layout.ts";
import type { Line } from "./line.ts";
import { paint, type Span } from "./style.ts";

export interface Editing {
  prompt: Span[];
  line: Line;
}

export type Display = Pick<Terminal, "cols" | "rows" | "write" | "resize">;

/** What an xterm must be made with to serve as a screen. */
export const TERMINAL_OPTIONS = {
  allowProposedApi: true,
  drawBoldTextInBrightColors: false,
  reflowCursorLine: true,
  scrollback: 10_000,
  scrollOnEraseInDisplay: true,
};

/** More than the scrollback holds. A hidden tab writes slowly, and must not hoard without end. */
const MOST_UNWRITTEN = 4_000_000;

export class Screen {
  #terminal: Display;
  #unwritten = MARK_PASTES;
  #isMidLine = false;
  #editing: Editing | undefined;
  /** The rows of the line that are on the screen above the cursor. Undefined if none of it is. */
  #rowsAbove: number | undefined;
  /** The first row shown of a line that is taller than the window. */
  #top = 0;
  #wantedSize: { cols: number; rows: number } | undefined;
  #isStale = false;
  #writing: Promise<void> | undefined;

  constructor(terminal: Display) {
    this.#terminal = terminal;
  }

  get columns(): number {
    return (this.#wantedSize ?? this.#terminal).cols;
  }

  /** Adds to the output. */
  print(span: Span): void {
    if (span.text === "") return;
    this.#unwritten += paint(span);
    if (this.#unwritten.length > MOST_UNWRITTEN) {
      this.#unwritten = this.#unwritten.slice(this.#unwritten.indexOf("\n", MOST_UNWRITTEN / 2) + 1);
    }
    this.#isMidLine = !span.text.endsWith("\n");
    this.#refresh();
  }

  /** As `print`, on lines of its own. */
  printLines(...spans: Span[]): void {
    this.endLine();
    for (const span of spans) this.print(span);
    this.endLine();
  }

  endLine(): void {
    if (this.#isMidLine) this.print({ text: "\n", style: "plain" });
  }

  /** Shows this below the output, whenever the output's last line is whole. */
  edit(editing: Editing | undefined): void {
    this.#editing = editing;
    this.#refresh();
  }

  clear({ scrollback }: { scrollback: boolean }): void {
    this.#unwritten += `\x1b[2J\x1b[H${scrollback ? "\x1b[3J" : ""}`;
    this.#isMidLine = false;
    this.#refresh();
  }

  resize(cols: number, rows: number): void {
    this.#wantedSize = { cols, rows };
    this.#refresh();
  }

  /** Resolves once xterm has taken in all that there is to show. */
  async settled(): Promise<void> {
    while (this.#writing) await this.#writing;
  }

  #refresh(): void {
    this.#isStale = true;
    this.#writing ??= Promise.resolve().then(() => this.#writeAll());
  }

  // One write at a time: whatever happens meanwhile is drawn once, and the size cannot change under a write.
  async #writeAll(): Promise<void> {
    while (this.#isStale) {
      if (this.#wantedSize) {
        // xterm would wrap the line anew by rules of its own, and we would lose track of its start.
        await this.#write(this.#erase());
        this.#terminal.resize(this.#wantedSize.cols, this.#wantedSize.rows);
        this.#wantedSize = undefined;
      }
      const data = this.#erase() + this.#unwritten + this.#draw();
      this.#unwritten = "";
      this.#isStale = false;
      await this.#write(data);
    }
    this.#writing = undefined;
  }

  #write(data: string): Promise<void> {
    return data === "" ? Promise.resolve() : new Promise((resolve) => this.#terminal.write(data, resolve));
  }

  #erase(): string {
    const rowsAbove = this.#rowsAbove;
    this.#rowsAbove = undefined;
    return rowsAbove === undefined ? "" : `\r${up(rowsAbove)}\x1b[J`;
  }

  // Rows that scroll off the top cannot be erased, so no more are drawn than the window holds.
  #draw(): string {
    if (!this.#editing || this.#isMidLine) return "";
    const height = this.#terminal.rows;
    const { rows, cursor } = layOut(this.#editing, this.#terminal.cols);
    this.#top = Math.max(0, cursor.row - height + 1, Math.min(this.#top, cursor.row, rows.length - height));
    const shown = rows.slice(this.#top, this.#top + height);
    this.#rowsAbove = cursor.row - this.#top;
    return `${shown.flat().map(paint).join("")}\r${up(shown.length - 1 - this.#rowsAbove)}\x1b[${
      cursor.column + 1
    }G`;
  }
}

function up(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : "";
}
