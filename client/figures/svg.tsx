// What the figures share. A slide program knows no style sheets and no oklch, so they use neither.

import type { ComponentChildren, JSX } from "preact";
import { escapeLine } from "../../core/text/mod.ts";

export const COLOURS = {
  paper: "#ffffff",
  text: "#1a2130",
  muted: "#566074",
  border: "#b4bcca",
  well: "#eaedf2",
};

const FONTS = {
  sans: "Helvetica, Arial, sans-serif",
  mono: "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
};

const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })!;

/** Any CSS colour as `#rrggbb`. */
export function plainColour(colour: string): string {
  pen.fillStyle = colour;
  pen.fillRect(0, 0, 1, 1);
  const [red, green, blue] = pen.getImageData(0, 0, 1, 1).data;
  return `#${(1 << 24 | red << 16 | green << 8 | blue).toString(16).slice(1)}`;
}

export interface Figure {
  width: number;
  height: number;
  title: string;
  content: ComponentChildren;
}

export function Sheet({ width, height, title, content }: Figure): JSX.Element {
  return (
    <svg width={width} height={height} viewBox={`0 0 ${width} ${height}`} role="img">
      <title>{title}</title>
      <rect width={width} height={height} fill={COLOURS.paper} />
      {content}
    </svg>
  );
}

interface LabelProps {
  /** `y` is the middle of the line. */
  x: number;
  y: number;
  text: string;
  size: number;
  /** A longer text is cut. */
  width?: number;
  colour?: string;
  anchor?: "middle" | "end";
  font?: keyof typeof FONTS;
  isBold?: boolean;
}

export function Label(
  { x, y, text, size, width = Infinity, colour, anchor, font, isBold }: LabelProps,
): JSX.Element {
  // XML has no way to hold these two, nor half a character.
  const letters = [...escapeLine(text).toWellFormed().replace(/[\ufffe\uffff]/g, "\ufffd")];
  let shown = letters.join("");
  while (letters.pop() && width < Infinity && widthOf(shown, { size, font, isBold }) > width) {
    shown = `${letters.join("")}…`;
  }
  return (
    <text
      x={x.toFixed(1)}
      y={(y + size * 0.35).toFixed(1)}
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

export function widthOf(
  text: string,
  { size, font, isBold }: Pick<LabelProps, "size" | "font" | "isBold">,
): number {
  pen.font = `${isBold ? "bold " : ""}${size}px ${FONTS[font ?? "sans"]}`;
  return pen.measureText(text).width;
}
