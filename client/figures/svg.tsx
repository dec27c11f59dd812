// What the figures share. A slide program knows no style sheets and no oklch, so they use neither.

import { type ComponentChildren, type JSX, render } from "preact";
import { escapeLine, hex } from "../../core/text/mod.ts";

export const COLOURS = {
  paper: "#ffffff",
  text: "#1a2130",
  muted: "#566074",
  border: "#b4bcca",
  well: "#eaedf2",
};

/** For text in the middle of a coloured shape. */
export const ON_COLOUR = { anchor: "middle", colour: COLOURS.paper, isBold: true } as const;

export const FONTS = {
  sans: "Helvetica, Arial, sans-serif",
  mono: "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
};

/** How far the baseline is below the middle of a line, in ems. */
export const BASELINE = 0.35;

const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })!;

/** A map has thousands of cells in a few colours, and reading a pixel is slow. */
const plainColours = new Map<string, string>();

/** Any CSS colour as `#rrggbb`. */
export function plainColour(colour: string): string {
  if (!plainColours.has(colour)) {
    pen.fillStyle = colour;
    pen.fillRect(0, 0, 1, 1);
    const [red, green, blue] = pen.getImageData(0, 0, 1, 1).data;
    plainColours.set(colour, `#${hex(red)}${hex(green)}${hex(blue)}`);
  }
  return plainColours.get(colour)!;
}

export interface Figure {
  width: number;
  height: number;
  title: string;
  content: ComponentChildren;
}

/** It is built as elements, so the browser escapes all text in it. */
export function svgOf({ width, height, title, content }: Figure): string {
  const holder = document.createElement("div");
  render(
    <svg width={width} height={height} viewBox={`0 0 ${width} ${height}`} role="img">
      <title>{title}</title>
      <rect width={width} height={height} fill={COLOURS.paper} />
      {content}
    </svg>,
    holder,
  );
  const svg = new XMLSerializer().serializeToString(holder.firstChild!);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${svg}\n`;
}

export function line(path: string, colour: string, width: number): JSX.Element {
  return <path d={path} stroke={colour} stroke-width={width} />;
}

/** Short, since a map has thousands of shapes. */
export function rounded(length: number): number {
  return Math.round(length * 100) / 100;
}

interface Lettering {
  size: number;
  font?: keyof typeof FONTS;
  isBold?: boolean;
}

interface LabelProps extends Lettering {
  /** `y` is the middle of the line. */
  x: number;
  y: number;
  text: string;
  /** A longer text is cut. */
  width?: number;
  colour?: string;
  anchor?: "middle" | "end";
}

export function Label({ x, y, text, size, width, colour, anchor, font, isBold }: LabelProps): JSX.Element {
  // XML has no way to hold these two, nor half a character.
  const letters = [...escapeLine(text).toWellFormed().replace(/[\ufffe\uffff]/g, "\ufffd")];
  let shown = letters.join("");
  while (letters.pop() && width !== undefined && widthOf(shown, { size, font, isBold }) > width) {
    shown = `${letters.join("")}…`;
  }
  return (
    <text
      x={x.toFixed(1)}
      y={(y + size * BASELINE).toFixed(1)}
      font-size={size}
      font-family={FONTS[font ?? "sans"]}
      font-weight={isBold ? "bold" : undefined}
      text-anchor={anchor}
      fill={colour ?? COLOURS.text}
    >
      {shown}
    </text>
  );
}

export function widthOf(text: string, { size, font, isBold }: Lettering): number {
  pen.font = `${isBold ? "bold " : ""}${size}px ${FONTS[font ?? "sans"]}`;
  return pen.measureText(text).width;
}
