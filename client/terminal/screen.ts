// Writes to xterm: output that stays, and below it the line being edited, which is erased and drawn again.

import type { Terminal } from "@xterm/xterm";
import { Backlog } from "./backlog.ts";
import { MARK_PASTES } from "./keys.ts";
import { layOut, visible } from "./layout.ts";
import type { Line } from "./line.ts";
import { paint, type Span } from "./style.ts";

interface EditedLine {
  prompt: Span[];
  line: Line;
}

type Display = Pick<Terminal, "cols" | "rows" | "write" | "resize" | "buffer">;

/** What an xterm must be made with to serve as a screen. */
export const TERMINAL_OPTIONS = {
  allowProposedApi: true,
  drawBoldTextInBrightColors: false,
  reflowCursorLine: true,
  scrollback: 10_000,
  scrollOnEraseInDisplay: true,
};

/** In rows: more than any window has. */
const TALLEST = 1000;

/** The line as it is on the screen. */
interface Drawn extends EditedLine {
  height: number;
  /** The cursor's row, counted from the first one shown. */
  row: number;
  /** If the output above it ends in mid-line, the way back there. */
  backToOutput: string;
}

export class Screen {
  #terminal: Display;
  #backlog = new Backlog(TERMINAL_OPTIONS.scrollback + TALLEST);
  #isMidLine = false;
  #editing: EditedLine | undefined;
  #drawn: Drawn | undefined;
  /** The first row shown of a line that is taller than the window. */
  #top = 0;
  #wantedSize: { cols: number; rows: number } | undefined;
  #isStale = false;
  #writing: Promise<void> | undefined;

  constructor(terminal: Display) {
    this.#terminal = terminal;
    terminal.write(MARK_PASTES);
  }

  get columns(): number {
    return (this.#wantedSize ?? this.#terminal).cols;
  }

  /** Adds to the output. */
  print(span: Span): void {
    if (span.text === "") return;
    this.#backlog.add(paint(span));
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

  /** Forgets output that is not drawn yet, if there is much of it. */
  dropBacklog(): void {
    if (!this.#backlog.isLong) return;
    this.#backlog.clear();
    this.#backlog.add("\r\n");
    this.#isMidLine = false;
  }

  /** Shows this below the output. */
  edit(editing: EditedLine | undefined): void {
    this.#editing = editing;
    this.#refresh();
  }

  clear({ scrollback }: { scrollback: boolean }): void {
    this.#backlog.add(`\x1b[2J\x1b[H${scrollback ? "\x1b[3J" : ""}`);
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
        await this.#write(this.#breakLineFor(this.#wantedSize.cols));
        this.#terminal.resize(this.#wantedSize.cols, this.#wantedSize.rows);
        this.#wantedSize = undefined;
      }
      this.#isStale = false;
      await (this.#backlog.isEmpty ? this.#writeLine() : this.#writeOutput());
    }
    this.#writing = undefined;
  }

  /** xterm wraps an unfinished line anew but leaves the cursor in its column, where the rest would overwrite it. */
  #breakLineFor(cols: number): string {
    if (cols === this.#terminal.cols || this.#terminal.buffer.active.cursorX === 0) return "";
    if (this.#backlog.isEmpty) this.#isMidLine = false;
    return "\r\n";
  }

  #writeOutput(): Promise<void> {
    const output = this.#erase() + this.#backlog.takePiece();
    // Only xterm knows in which column a line that is not whole has ended, so it must have that first.
    this.#isStale = !this.#backlog.isEmpty || this.#isMidLine;
    return this.#write(this.#isStale ? output : output + this.#draw());
  }

  #writeLine(): Promise<void> {
    const change = this.#touchUp();
    if (change !== undefined) return this.#write(change);
    this.#isStale = this.#isMidLine && this.#drawn !== undefined;
    return this.#write(this.#isStale ? this.#erase() : this.#erase() + this.#draw());
  }

  #write(data: string): Promise<void> {
    return data === "" ? Promise.resolve() : new Promise((resolve) => this.#terminal.write(data, resolve));
  }

  #erase(): string {
    const drawn = this.#drawn;
    this.#drawn = undefined;
    return drawn ? `\r${up(drawn.row)}\x1b[J${drawn.backToOutput}` : "";
  }

  // Rows that scroll off the top cannot be erased, so no more are drawn than the window holds.
  #draw(): string {
    const editing = this.#editing;
    if (!editing || (this.#isMidLine && editing.line.text === "" && editing.prompt.length === 0)) return "";
    const backToOutput = this.#isMidLine ? this.#findWayBack() : "";
    const height = this.#terminal.rows - (this.#isMidLine ? 1 : 0);
    const { rows, cursor } = layOut(editing, this.#terminal.cols);
    this.#top = Math.max(0, cursor.row - height + 1, Math.min(this.#top, cursor.row, rows.length - height));
    const shown = rows.slice(this.#top, this.#top + height);
    const row = cursor.row - this.#top;
    this.#drawn = { ...editing, height: rows.length, row, backToOutput };
    const text = (this.#isMidLine ? "\r\n" : "") + shown.flat().map(paint).join("");
    return `${text}\r${up(shown.length - 1 - row)}${toColumn(cursor.column)}`;
  }

  /** From the start of the next row to where the cursor is now. Only writing can get it past the last column. */
  #findWayBack(): string {
    const { cursorX, cursorY, baseY } = this.#terminal.buffer.active;
    if (cursorX < this.#terminal.cols) return up(1) + toColumn(cursorX);
    const row = this.#terminal.buffer.active.getLine(baseY + cursorY)!;
    const last = cursorX - (row.getCell(cursorX - 1)!.getWidth() === 0 ? 2 : 1);
    return up(1) + toColumn(last) + (row.getCell(last)!.getChars() || " ");
  }

  /**
   * Follows a move, or a change at the end of the line, without drawing it all again: a screen reader speaks
   * whatever is written. Undefined if more has changed.
   */
  #touchUp(): string | undefined {
    const [drawn, editing] = [this.#drawn, this.#editing];
    if (!drawn || !editing || JSON.stringify(drawn.prompt) !== JSON.stringify(editing.prompt)) {
      return undefined;
    }
    const { rows, cursor } = layOut(editing, this.#terminal.cols);
    if (this.#top > 0 || rows.length !== drawn.height || cursor.row !== drawn.row) return undefined;
    const [old, { line }] = [drawn.line, editing];
    let change: string;
    if (line.text === old.text) change = toColumn(cursor.column);
    else if (continues(line, old)) change = visible(line.text.slice(old.cursor));
    else if (continues(old, line)) change = `${toColumn(cursor.column)}\x1b[K`;
    else return undefined;
    drawn.line = line;
    return change;
  }
}

/** Both cursors are at the end, and `long` only has more characters there. */
function continues(long: Line, short: Line): boolean {
  return long.after + short.after === "" && long.moveTo(short.cursor).before === short.text;
}

function toColumn(column: number): string {
  return `\x1b[${column + 1}G`;
}

function up(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : "";
}
