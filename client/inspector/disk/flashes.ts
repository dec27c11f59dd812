// Blocks that were just read get a ring, and those just written a solid flash. Both fade.
// In a moment of a timeline, those of its step get a mark that stays.

import type { Touches } from "../model.ts";
import type { Grid } from "./painter.ts";

const FADE_MS = 1200;
const FRAME_MS = 40;

export class Flashes {
  #pen: CanvasRenderingContext2D;
  #grid: Grid;
  #colour: string;
  #read = new Map<number, number>();
  #written = new Map<number, number>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(canvas: HTMLCanvasElement, { grid, dark }: { grid: Grid; dark: boolean }) {
    canvas.width = grid.columns * grid.cell;
    canvas.height = grid.rows * grid.cell;
    this.#pen = canvas.getContext("2d")!;
    this.#grid = grid;
    this.#colour = dark ? "#ffffff" : "#000000"; // files have all the hues;
  }

  add({ read, written }: Touches): void {
    const now = performance.now();
    for (const block of read) this.#read.set(block, now);
    for (const block of written) this.#written.set(block, now);
    if (this.#timer === undefined) this.#draw();
  }

  /** A written block gets a frame, so that what it now holds stays in sight. A block that was read gets a thin one. */
  mark({ read, written }: Touches): void {
    const pen = this.#pen;
    const { cell, columns } = this.#grid;
    pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
    pen.strokeStyle = this.#colour;
    for (const [blocks, share] of [[read, 1 / 12], [written, 1 / 4]] as const) {
      const inset = (pen.lineWidth = Math.max(1, cell * share)) / 2;
      for (const block of blocks) {
        const [x, y] = [block % columns * cell, Math.floor(block / columns) * cell];
        pen.strokeRect(x + inset, y + inset, cell - 1 - 2 * inset, cell - 1 - 2 * inset);
      }
    }
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #draw(): void {
    const pen = this.#pen;
    const { cell, columns } = this.#grid;
    const now = performance.now();
    pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
    pen.fillStyle = pen.strokeStyle = this.#colour;
    pen.lineWidth = Math.max(1, cell / 6);
    for (const [times, draw] of [[this.#read, pen.strokeRect], [this.#written, pen.fillRect]] as const) {
      for (const [block, time] of times) {
        const strength = 1 - ((now - time) / FADE_MS) ** 2;
        if (strength <= 0) {
          times.delete(block);
          continue;
        }
        pen.globalAlpha = strength;
        draw.call(pen, block % columns * cell, Math.floor(block / columns) * cell, cell - 1, cell - 1);
      }
    }
    const isFading = this.#read.size + this.#written.size > 0;
    this.#timer = isFading ? setTimeout(() => this.#draw(), FRAME_MS) : undefined;
  }
}
