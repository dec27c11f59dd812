// Blocks that were just read get a ring, and those just written a solid flash. Both fade.
// In a moment of a timeline, those of its step get a mark that stays.

import type { Touches } from "../model.ts";
import type { Grid } from "./grid.ts";
import { draw, type Shape } from "./shapes.ts";

const FADE_MS = 1200;
const FRAME_MS = 40;
const THICKEST_MARK_PX = 4;

interface Marking {
  grid: Grid;
  dark: boolean;
  marks: Touches | undefined;
}

/** A written block gets only a frame, so that what it now holds stays in sight. */
export function marksOn(marking: Marking): Shape[] {
  const { read = [], written = [] } = marking.marks ?? {};
  return [
    ...read.flatMap((block) => markOn(block, marking, 1 / 3)),
    ...written.flatMap((block) => markOn(block, marking, 1)),
  ];
}

/** `weight` is its frame's share of the thickest. With 0 it is solid. */
function markOn(block: number, { grid, dark }: Marking, weight: number): Shape[] {
  const cell = grid.boxOf(block);
  if (!cell) return [];
  const line = weight && Math.max(1, weight * Math.min(grid.cell / 4, THICKEST_MARK_PX * devicePixelRatio));
  const { x, y, width, height } = cell;
  const box = { x: x + line / 2, y: y + line / 2, width: width - 1 - line, height: height - 1 - line };
  return [{ box, line, colour: dark ? "#ffffff" : "#000000" }]; // files have all the hues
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
    const { width, height } = this.#marking.grid;
    this.stop();
    this.#pen.clearRect(0, 0, width, height);
    draw(this.#pen, [
      ...marksOn(this.#marking),
      ...this.#fading(this.#read, 2 / 3),
      ...this.#fading(this.#written, 0),
    ]);
    const isFading = this.#read.size + this.#written.size > 0;
    this.#timer = isFading ? setTimeout(() => this.#draw(), FRAME_MS) : undefined;
  }

  #fading(times: Map<number, number>, weight: number): Shape[] {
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
    return [...strengths].flatMap(([block, opacity]) =>
      markOn(block, this.#marking!, weight).map((mark) => ({ ...mark, opacity }))
    );
  }
}
