// Shapes as an SVG file. A slide program knows no style sheets and no oklch, so it has neither.

import { type JSX, render } from "preact";
import { escapeLine, hex } from "../../core/text/mod.ts";
import type { Shape } from "../inspector/disk/shapes.ts";

export const FONTS = {
  sans: "Helvetica, Arial, sans-serif",
  mono: "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
};

export interface Figure {
  width: number;
  height: number;
  shapes: Shape[];
}

/** It is built as elements, so the browser escapes all text in it. */
export function svgOf({ width, height, shapes }: Figure, title: string): string {
  const holder = document.createElement("div");
  render(
    <svg width={width} height={height} viewBox={`0 0 ${width} ${height}`} role="img">
      <title>{title}</title>
      <rect width={width} height={height} fill="#ffffff" />
      {shapes.map(elementOf)}
    </svg>,
    holder,
  );
  const svg = new XMLSerializer().serializeToString(holder.firstChild!);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${svg}\n`;
}

function elementOf({ box, path, label, colour, opacity = 1, line, dashes }: Shape): JSX.Element {
  const paint = {
    ...line
      ? {
        fill: "none",
        stroke: plainColour(colour),
        "stroke-width": rounded(line),
        "stroke-dasharray": dashes,
      }
      : { fill: plainColour(colour) },
    opacity: opacity < 1 ? opacity : undefined,
  };
  if (box) {
    const [x, y, width, height, rx] = [box.x, box.y, box.width, box.height, box.radius ?? 0].map(rounded);
    return <rect {...{ x, y, width, height }} rx={rx || undefined} {...paint} />;
  }
  if (!label) return <path d={path!.replace(/[\d.]+/g, (length) => String(rounded(+length)))} {...paint} />;
  return (
    <text
      x={rounded(label.x)}
      y={rounded(label.y)}
      font-size={rounded(label.size)}
      font-family={label.isMono ? FONTS.mono : FONTS.sans}
      font-weight={label.isBold ? "bold" : undefined}
      text-anchor={label.startsAtX ? undefined : "middle"}
      {...paint}
    >
      {/* XML has no way to hold these two, nor half a character. */}
      {escapeLine(label.text).toWellFormed().replace(/[\ufffe\uffff]/g, "\ufffd")}
    </text>
  );
}

/** Short, since a map has thousands of shapes. */
function rounded(length: number): number {
  return Math.round(length * 100) / 100;
}

const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })!;

/** A map has thousands of cells in a few colours, and reading a pixel is slow. */
const plainColours = new Map<string, string>();

/** Any CSS colour as `#rrggbb`. */
function plainColour(colour: string): string {
  if (!plainColours.has(colour)) {
    pen.fillStyle = colour;
    pen.fillRect(0, 0, 1, 1);
    const [red, green, blue] = pen.getImageData(0, 0, 1, 1).data;
    plainColours.set(colour, `#${hex(red)}${hex(green)}${hex(blue)}`);
  }
  return plainColours.get(colour)!;
}
