// Blocks that were just read get a ring, and those just written a solid flash. Both fade.
// In a moment of a timeline, those of its step get a mark that stays.

import type { Touches } from "../model.ts";
import type { Grid, Rectangle } from "./grid.ts";
import type { Pen } from "./pen.ts";

const FADE_MS = 1200;
const FRAME_MS = 40;
const THICKEST_MARK_PX = 4;

interface Marking {
  grid: Grid;
  dark: boolean;
  marks: Touches | undefined;
}

/** A written block gets only a frame, so that what it now holds stays in sight. */
export function paintMarks(pen: Pen, { grid, dark, marks }: Marking): void {
  pen.fillStyle = pen.strokeStyle = dark ? "#ffffff" : "#000000"; // files have all the hues
  pen.globalAlpha = 1;
  for (const block of marks?.read ?? []) frame(pen, grid.boxOf(block), thickestIn(grid) / 3);
  for (const block of marks?.written ?? []) frame(pen, grid.boxOf(block), thickestIn(grid));
}

function thickestIn({ cell }: Grid): number {
  return Math.min(cell / 4, THICKEST_MARK_PX * devicePixelRatio);
}

function frame(pen: Pen, box: Rectangle | undefined, thickness: number): void {
  if (!box) return;
  const line = pen.lineWidth = Math.max(1, thickness);
  pen.strokeRect(box.x + line / 2, box.y + line / 2, box.width - 1 - line, box.height - 1 - line);
}

export class Flashes {
  #pen: CanvasRenderingContext2D;
  #marking: Marking | undefined;
  #read = new Map<number, number>();
  #written = new Map<number, number>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#pen = canvas.getContext("2d")!;
  }

  /** The flashes go on, because the write that causes one often unfolds a row too. */
  show(marking: Marking): void {
    Object.assign(this.#pen.canvas, { width: marking.grid.width, height: marking.grid.height });
    this.#marking = marking;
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
    if (!this.#marking) return;
    const [pen, { grid }] = [this.#pen, this.#marking];
    this.stop();
    pen.clearRect(0, 0, grid.width, grid.height);
    paintMarks(pen, this.#marking);
    this.#fade(this.#read, (box) => frame(pen, box, thickestIn(grid) * 2 / 3));
    this.#fade(this.#written, ({ x, y, width, height }) => pen.fillRect(x, y, width - 1, height - 1));
    const isFading = this.#read.size + this.#written.size > 0;
    this.#timer = isFading ? setTimeout(() => this.#draw(), FRAME_MS) : undefined;
  }

  #fade(times: Map<number, number>, draw: (box: Rectangle) => void): void {
    const now = performance.now();
    const { grid } = this.#marking!;
    const strengths = new Map<number, number>();
    for (const [block, time] of times) {
      const strength = 1 - ((now - time) / FADE_MS) ** 2;
      // A fold flashes once and faintly, however many of its blocks do.
      const fold = grid.foldOf(block);
      if (strength <= 0) times.delete(block);
      else strengths.set(fold?.first ?? block, fold ? strength / 3 : strength);
    }
    for (const [block, strength] of strengths) {
      const box = grid.boxOf(block);
      this.#pen.globalAlpha = strength;
      if (box) draw(box);
    }
  }
}
