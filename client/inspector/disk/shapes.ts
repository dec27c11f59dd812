// Shapes as plain data, which a canvas and a saved figure can both draw.

import type { Rectangle } from "./grid.ts";

/** It is one of a box, a path and a label. */
export interface Shape {
  box?: Rectangle & { radius?: number };
  /** As in SVG, but only with absolute points, each written `x y`. */
  path?: string;
  /** `y` is its baseline, and `x` its middle unless it `startsAtX`. */
  label?: {
    text: string;
    x: number;
    y: number;
    size: number;
    isBold: boolean;
    isMono?: boolean;
    startsAtX?: boolean;
  };
  colour: string;
  opacity?: number;
  /** The width of its outline. Without one, it is filled. */
  line?: number;
  dashes?: string;
}

/** For each canvas, what it shows, in the light theme. Its pixels are of no use to an SVG. */
export const lightShapes = new WeakMap<HTMLCanvasElement, () => Shape[]>();

export function draw(pen: CanvasRenderingContext2D, shapes: Shape[]): void {
  for (const { box, path, label, colour, opacity = 1, line } of shapes) {
    pen.fillStyle = pen.strokeStyle = colour;
    pen.globalAlpha = opacity;
    if (label) {
      pen.font = `${label.isBold ? "bold " : ""}${label.size}px sans-serif`;
      pen.textAlign = "center";
      pen.fillText(label.text, label.x, label.y);
      continue;
    }
    const outline = new Path2D(path);
    if (box) outline.roundRect(box.x, box.y, box.width, box.height, box.radius);
    pen.lineWidth = line ?? 1;
    if (line) pen.stroke(outline);
    else pen.fill(outline);
  }
}
