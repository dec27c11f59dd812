// Traces elements of the page as plain shapes and text, where the browser has laid them out.
// It knows only the CSS that the Disk view uses: backgrounds, borders, rings of box-shadow, and polygons.

import type { ComponentChildren, JSX } from "preact";
import { lightPaintings } from "../inspector/disk/pen.ts";
import { Label, plainColour, rounded } from "./svg.tsx";
import { SvgPen } from "./svg_pen.tsx";

const TRANSPARENT = "rgba(0, 0, 0, 0)";
const RING = /(\w+\([^)]*\)) 0px 0px 0px ([\d.]+)px( inset)?/g;

/** The window's corner is the figure's. */
export function trace(element: Element): ComponentChildren {
  const [box, style] = [element.getBoundingClientRect(), getComputedStyle(element)];
  if (element instanceof HTMLCanvasElement) {
    const pen = new SvgPen(new DOMMatrix().translate(box.x, box.y).scale(box.width / element.width));
    lightPaintings.get(element)!(pen);
    return pen.shapes;
  }
  const inner = [...element.childNodes]
    .map((node) => node instanceof Text ? linesOf(node, style) : trace(node as Element));
  return [backgroundOf(box, style), borderOf(box, style), ringsOf(box, style), inner];
}

function rectOf(box: DOMRect, style: CSSStyleDeclaration, inset: number): Record<string, number> {
  const [x, y, width, height, rx] = [
    box.x + inset,
    box.y + inset,
    box.width - 2 * inset,
    box.height - 2 * inset,
    Math.max(0, pixelsOf(style.borderTopLeftRadius, Math.min(box.width, box.height)) - inset),
  ].map(rounded);
  return { x, y, width, height, rx };
}

/** For a computed length: `3px`, `40%` or `calc(100% - 3px)`. */
function pixelsOf(length: string, whole: number): number {
  const terms = [...length.matchAll(/(- )?([\d.]+)(%?)/g)];
  return terms.reduce(
    (sum, [, minus, n, percent]) => sum + +n * (minus ? -1 : 1) * (percent ? whole / 100 : 1),
    0,
  );
}

function backgroundOf(box: DOMRect, style: CSSStyleDeclaration): JSX.Element | undefined {
  if (style.backgroundColor === TRANSPARENT) return;
  const fill = plainColour(style.backgroundColor);
  if (style.clipPath === "none") return <rect {...rectOf(box, style, 0)} fill={fill} />;
  const corners = style.clipPath.split(",").map((corner) => {
    const [x, y] = corner.match(/calc\(.*?\)|[\d.]+%?/g)!;
    return [box.x + pixelsOf(x, box.width), box.y + pixelsOf(y, box.height)].map(rounded);
  });
  return <path d={`M${corners.join("L")}z`} fill={fill} />;
}

/** The sides that have a border all have the same, and only the upper corners may be round. */
function borderOf(box: DOMRect, style: CSSStyleDeclaration): JSX.Element | undefined {
  const sides = (["Top", "Right", "Bottom", "Left"] as const).filter((side) =>
    style[`border${side}Width`] !== "0px"
  );
  if (sides.length === 0) return;
  const thickness = parseFloat(style[`border${sides[0]}Width`]);
  const { x, y, width, height, rx } = rectOf(box, style, thickness / 2);
  const [right, bottom, below, start, end] = [x + width, y + height, y + rx, x + rx, x + width - rx].map(
    rounded,
  );
  const strokes = {
    Top: `M${x} ${below}Q${x} ${y} ${start} ${y}H${end}Q${right} ${y} ${right} ${below}`,
    Right: `M${right} ${below}V${bottom}`,
    Bottom: `M${x} ${bottom}H${right}`,
    Left: `M${x} ${below}V${bottom}`,
  };
  const isDotted = style[`border${sides[0]}Style`] === "dotted";
  return (
    <path
      d={sides.map((side) => strokes[side]).join("")}
      fill="none"
      stroke={plainColour(style[`border${sides[0]}Color`])}
      stroke-width={thickness}
      stroke-linecap={isDotted ? undefined : "square"}
      stroke-dasharray={isDotted ? thickness : undefined}
    />
  );
}

function ringsOf(box: DOMRect, style: CSSStyleDeclaration): JSX.Element[] {
  return [...style.boxShadow.matchAll(RING)].map(([, colour, thickness, isInside], i) => {
    const rect = rectOf(box, style, +thickness / (isInside ? 2 : -2));
    return <rect key={i} {...rect} fill="none" stroke={plainColour(colour)} stroke-width={thickness} />;
  });
}

/** SVG does not wrap, so each line is a text of its own. */
function linesOf(node: Text, style: CSSStyleDeclaration): JSX.Element[] {
  const lines: Range[] = [];
  for (const { 0: letter, index } of node.data.matchAll(/\S/gu)) {
    const range = new Range();
    range.setStart(node, index);
    range.setEnd(node, index + letter.length);
    const line = lines.at(-1);
    const isOnLine = line && range.getBoundingClientRect().top < middleOf(line.getBoundingClientRect());
    if (isOnLine) line.setEnd(node, range.endOffset);
    else lines.push(range);
  }
  const isCentred = style.textAlign === "center";
  return lines.map((line, i) => {
    const box = line.getBoundingClientRect();
    return (
      <Label
        key={i}
        text={String(line)}
        x={box.x + (isCentred ? box.width / 2 : 0)}
        y={middleOf(box)}
        anchor={isCentred ? "middle" : undefined}
        size={rounded(parseFloat(style.fontSize))}
        font={style.fontFamily.endsWith("monospace") ? "mono" : "sans"}
        isBold={Number(style.fontWeight) >= 600}
        colour={plainColour(style.color)}
      />
    );
  });
}

function middleOf({ y, height }: DOMRect): number {
  return y + height / 2;
}
