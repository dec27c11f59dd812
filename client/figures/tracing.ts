// Traces elements of the page as plain shapes and text, where the browser has laid them out.
// It knows only the CSS that the two drawings use: backgrounds, borders, rings of box-shadow, and polygons.

import { lightShapes, type Shape } from "../inspector/disk/shapes.ts";

const TRANSPARENT = "rgba(0, 0, 0, 0)";
const RING = /(\w+\([^)]*\)) 0px 0px 0px ([\d.]+)px( inset)?/g;

/** How far the baseline is below the middle of a line, in ems. */
const BASELINE = 0.35;

/** The window's corner is the figure's. Text is cut at `edge`. */
export function trace(element: Element, edge = Infinity): Shape[] {
  const [box, style] = [element.getBoundingClientRect(), getComputedStyle(element)];
  if (style.display === "none") return [];
  if (element instanceof HTMLCanvasElement) {
    const place = new DOMMatrix().translate(box.x, box.y).scale(box.width / element.width);
    return lightShapes.get(element)!().map((shape) => moved(shape, place));
  }
  if (element instanceof SVGPathElement) {
    const { path } = moved(
      { path: element.getAttribute("d")!, colour: style.stroke },
      element.getScreenCTM()!,
    );
    const dashes = style.strokeDasharray.replace(/px|none/g, "") || undefined;
    return [{ path, colour: style.stroke, line: parseFloat(style.strokeWidth), dashes }];
  }
  const isCut = style.textOverflow === "ellipsis" && element.scrollWidth > element.clientWidth;
  if (isCut) edge = box.right - parseFloat(style.fontSize);
  const depthOf = (node: Node) => node instanceof Element && Number(getComputedStyle(node).zIndex) || 0;
  const inner = [...element.childNodes].sort((a, b) => depthOf(a) - depthOf(b))
    .flatMap((node) => node instanceof Text ? linesOf(node, style, edge) : trace(node as Element, edge));
  return [...backgroundOf(box, style), ...borderOf(box, style), ...ringsOf(box, style), ...inner];
}

/** `place` may move and scale, but not turn. */
function moved({ box, path, label, line = 0, ...paint }: Shape, place: DOMMatrix): Shape {
  const point = ({ x, y }: { x: number; y: number }) => ({
    x: place.e + x * place.a,
    y: place.f + y * place.d,
  });
  const scale = place.a;
  return {
    ...paint,
    line: line * scale,
    box: box &&
      {
        ...point(box),
        width: box.width * scale,
        height: box.height * scale,
        radius: (box.radius ?? 0) * scale,
      },
    path: path?.replace(/([\d.]+) ([\d.]+)/g, (_, x, y) => Object.values(point({ x: +x, y: +y })).join(" ")),
    label: label && { ...label, ...point(label), size: label.size * scale },
  };
}

function inside(
  { x, y, width, height }: DOMRect,
  style: CSSStyleDeclaration,
  inset: number,
): Required<Shape["box"] & object> {
  const side = Math.min(width, height);
  const radius = Math.max(0, Math.min(side / 2, pixelsOf(style.borderTopLeftRadius, side)) - inset);
  return { x: x + inset, y: y + inset, width: width - 2 * inset, height: height - 2 * inset, radius };
}

/** For a computed length: `3px`, `40%` or `calc(100% - 3px)`. */
function pixelsOf(length: string, whole: number): number {
  const terms = [...length.matchAll(/(- )?([\d.]+)(%?)/g)];
  return terms.reduce(
    (sum, [, minus, n, percent]) => sum + +n * (minus ? -1 : 1) * (percent ? whole / 100 : 1),
    0,
  );
}

function backgroundOf(box: DOMRect, style: CSSStyleDeclaration): Shape[] {
  const { backgroundColor: colour, clipPath } = style;
  if (colour === TRANSPARENT) return [];
  if (clipPath === "none") return [{ box: inside(box, style, 0), colour }];
  const corners = clipPath.split(",").map((corner) => {
    const [x, y] = corner.match(/calc\(.*?\)|[\d.]+%?/g)!;
    return `${box.x + pixelsOf(x, box.width)} ${box.y + pixelsOf(y, box.height)}`;
  });
  return [{ path: `M${corners.join("L")}z`, colour }];
}

/** The sides that have a border all have the same. Where there is none below, the next box has it. */
function borderOf(whole: DOMRect, style: CSSStyleDeclaration): Shape[] {
  const side = (["Right", "Top", "Left"] as const).find((side) => style[`border${side}Width`] !== "0px");
  if (!side) return [];
  const line = parseFloat(style[`border${side}Width`]);
  const dashes = style[`border${side}Style`] === "solid" ? undefined : "2";
  const paint = { colour: style[`border${side}Color`], line, dashes };
  const box = inside(whole, style, line / 2);
  if (style.borderBottomWidth === "0px") Object.assign(box, { height: box.height + line, radius: 0 });
  if (side === "Right") return [{ box, ...paint }];
  const end = side === "Top" ? `${whole.right} ${box.y}` : `${box.x} ${whole.bottom}`;
  return [{ path: `M${box.x} ${box.y}L${end}`, ...paint }];
}

function ringsOf(box: DOMRect, style: CSSStyleDeclaration): Shape[] {
  return [...style.boxShadow.matchAll(RING)]
    .map(([, colour, line, isInset]) => ({
      box: inside(box, style, +line / (isInset ? 2 : -2)),
      colour,
      line: +line,
    }));
}

/** SVG does not wrap, so each line is a text of its own. */
function linesOf(node: Text, style: CSSStyleDeclaration, edge: number): Shape[] {
  if (style.color === TRANSPARENT) return [];
  const lines: Range[] = [];
  let ending = "";
  for (const { 0: letter, index } of node.data.matchAll(/\S/gu)) {
    const range = new Range();
    range.setStart(node, index);
    range.setEnd(node, index + letter.length);
    const [line, { top, right }] = [lines.at(-1), range.getBoundingClientRect()];
    if (right > edge) ending = "…";
    else if (line && top < middleOf(line.getBoundingClientRect())) line.setEnd(node, range.endOffset);
    else lines.push(range);
  }
  const [size, startsAtX] = [parseFloat(style.fontSize), style.textAlign !== "center"];
  const font = {
    size,
    isBold: Number(style.fontWeight) >= 600,
    isMono: style.fontFamily.endsWith("monospace"),
  };
  return lines.map((line) => {
    const box = line.getBoundingClientRect();
    const place = {
      x: box.x + (startsAtX ? 0 : box.width / 2),
      y: middleOf(box) + size * BASELINE,
      startsAtX,
    };
    return { label: { text: line + ending, ...place, ...font }, colour: style.color };
  });
}

function middleOf({ y, height }: DOMRect): number {
  return y + height / 2;
}
