// Blocks that were just read get a ring, and those just written a solid flash. Both fade.
// In a moment of a timeline, those of its step get a mark that stays.

import type { Touches } from "../model.ts";
import type { Grid, Rectangle } from "./grid.ts";

const FADE_MS = 1200;
const FRAME_MS = 40;
const THICKEST_MARK_PX = 4;

export class Flashes {
  #pen: CanvasRenderingContext2D;
  #grid: Grid | undefined;
  #colour = "";
  #read = new Map<number, number>();
  #written = new Map<number, number>();
  #marks: Touches | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#pen = canvas.getContext("2d")!;
  }

  /** The flashes go on, because the write that causes one often unfolds a row too. */
  show({ grid, dark, marks }: { grid: Grid; dark: boolean; marks: Touches | undefined }): void {
    Object.assign(this.#pen.canvas, { width: grid.width, height: grid.height });
    this.#grid = grid;
    this.#colour = dark ? "#ffffff" : "#000000"; // files have all the hues
    this.#marks = marks;
    this.#draw();
  }

  add({ read, written }: Touches): void {
    const now = performance.now();
    for (const block of read) this.#read.set(block, now);
    for (const block of written) this.#written.set(block, now);
    if (this.#timer === undefined) this.#draw();
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #draw(): void {
    const [pen, grid] = [this.#pen, this.#grid];
    if (!grid) return;
    this.stop();
    pen.clearRect(0, 0, grid.width, grid.height);
    pen.fillStyle = pen.strokeStyle = this.#colour;
    pen.globalAlpha = 1;
    // A written block gets only a frame, so that what it now holds stays in sight.
    const line = Math.min(grid.cell / 4, THICKEST_MARK_PX * devicePixelRatio);
    for (const block of this.#marks?.read ?? []) this.#frame(grid.boxOf(block), line / 3);
    for (const block of this.#marks?.written ?? []) this.#frame(grid.boxOf(block), line);
    this.#fade(this.#read, (box) => this.#frame(box, line * 2 / 3));
    this.#fade(this.#written, ({ x, y, width, height }) => pen.fillRect(x, y, width - 1, height - 1));
    const isFading = this.#read.size + this.#written.size > 0;
    this.#timer = isFading ? setTimeout(() => this.#draw(), FRAME_MS) : undefined;
  }

  #fade(times: Map<number, number>, draw: (box: Rectangle) => void): void {
    const now = performance.now();
    const strengths = new Map<number, number>();
    for (const [block, time] of times) {
      const strength = 1 - ((now - time) / FADE_MS) ** 2;
      // A fold flashes once and faintly, however many of its blocks do.
      const fold = this.#grid!.foldOf(block);
      if (strength <= 0) times.delete(block);
      else strengths.set(fold?.first ?? block, fold ? strength / 3 : strength);
    }
    for (const [block, strength] of strengths) {
      const box = this.#grid!.boxOf(block);
      this.#pen.globalAlpha = strength;
      if (box) draw(box);
    }
  }

  #frame(box: Rectangle | undefined, thickness: number): void {
    if (!box) return;
    const line = this.#pen.lineWidth = Math.max(1, thickness);
    this.#pen.strokeRect(box.x + line / 2, box.y + line / 2, box.width - 1 - line, box.height - 1 - line);
  }
}
