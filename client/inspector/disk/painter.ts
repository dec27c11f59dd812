// What the blocks look like. Each role has a shape as well as a colour.

import { hueOf } from "../../ui/widgets.tsx";
import { type BlockMap, type BlockRole, ROLES } from "./block_map.ts";
import type { Grid } from "./grid.ts";
import { draw, type Shape } from "./shapes.ts";

export interface Look {
  role: BlockRole;
  owner: number;
  isFaulty?: boolean;
  isDimmed?: boolean;
}

const LETTERS: Partial<Record<BlockRole, string>> = { superblock: "S", inodes: "i", directory: "D" };
const SMALLEST_WITH_LETTERS = 10;
const SMALLEST_WITH_DOTS = 5;
const SMALLEST_NUMBER_PX = 8.5;

export function colourOf({ role, owner }: Look, dark: boolean): string {
  if (role === "free") return dark ? "#2b3240" : "#dadee6";
  if (role === "superblock") return dark ? "#f0f3f8" : "#1a2130";
  if (role === "inodes" || role === "unused") return dark ? "#a4aec0" : "#5d687d";
  if (owner === 0) return dark ? "#c9a876" : "#80602f";
  return `oklch(${dark ? 0.7 : 0.66} 0.125 ${hueOf(owner)})`;
}

interface PaintedCell {
  look: Look;
  x: number;
  y: number;
  size: number;
  number?: number;
}

export function shapesOf({ look, x, y, size, number }: PaintedCell, dark: boolean): Shape[] {
  const { role, isFaulty, isDimmed } = look;
  const hasNumber = number !== undefined;
  const side = size - Math.max(1, Math.round(size / (hasNumber ? 14 : 9)));
  const whole = { x, y, side };
  // A sign moves up to make room for a number.
  const sign = hasNumber ? { x: x + side / 4, y: y + side / 16, side: side / 2 } : whole;
  const square = ({ x, y, side }: typeof whole, inset: number, radius = side / 6) => (
    { x: x + inset, y: y + inset, width: side - 2 * inset, height: side - 2 * inset, radius }
  );
  const at = (across: number, down: number) => `${sign.x + across * sign.side} ${sign.y + down * sign.side}`;
  const isBold = !isDimmed && (role !== "free" || Boolean(isFaulty));
  const paper = dark ? "#11151c" : "#ffffff";
  const letter = side >= SMALLEST_WITH_LETTERS && LETTERS[role];
  const colour = isFaulty ? dark ? "#ff7880" : "#c8202f" : colourOf(look, dark);
  const thin = Math.max(1, sign.side / 8);

  const shapes: Shape[] = [];
  const add = (shape: Partial<Shape>) => shapes.push({ colour, opacity: isDimmed ? 0.25 : 1, ...shape });
  if (isFaulty) {
    add({ box: square(whole, 0, 0) });
    add({
      path: `M${at(0.25, 0.25)}L${at(0.75, 0.75)}M${at(0.75, 0.25)}L${at(0.25, 0.75)}`,
      line: thin,
      colour: paper,
    });
  } else if (role === "free") {
    add({ box: square(sign, side >= SMALLEST_WITH_DOTS ? Math.round(sign.side / 4.5) : 0) });
  } else {
    const line = role === "index" ? Math.max(1, sign.side / 4) : role === "unused" ? thin : 0;
    add({ box: square(whole, line / 2), line });
    if (role === "unused") add({ path: `M${at(0.1, 0.9)}L${at(0.9, 0.1)}`, line });
    if (letter) {
      const label = {
        text: letter,
        x: x + side / 2,
        y: sign.y + 0.77 * sign.side,
        size: 0.75 * sign.side,
        isBold,
      };
      add({ label, colour: isDimmed ? inkOf("index", dark) : paper });
    }
  }
  if (hasNumber) {
    const share = sizeOfNumber(number);
    const down = isFaulty || letter || role === "free" || role === "unused" ? 0.87 : 0.5 + 0.36 * share;
    shapes.push({
      label: { text: String(number), x: x + side / 2, y: y + side * down, size: side * share, isBold },
      colour: isDimmed ? inkOf("free", dark) : isFaulty || letter ? paper : inkOf(role, dark),
    });
  }
  return shapes;
}

/** As a share of the cell. */
function sizeOfNumber(number: number): number {
  return Math.min(0.44, 1.25 / String(number).length);
}

function inkOf(role: BlockRole, dark: boolean): string {
  if (role === "data") return "#0c0f15";
  if (role === "index") return dark ? "#e4e8f0" : "#1a2130";
  return dark ? "#9ba5b7" : "#566074";
}

/** With a `file`, the blocks of all other inodes are dimmed. */
export function* cellsOf(
  map: BlockMap,
  { cell: size, bands }: Grid,
  file: number | undefined,
): Generator<PaintedCell> {
  for (const { first, last, y } of bands.filter(({ isFold }) => !isFold)) {
    const hasNumbers = size / devicePixelRatio * sizeOfNumber(Math.max(last, 100)) >= SMALLEST_NUMBER_PX;
    for (let block = first; block <= last; block++) {
      const [role, owner, isFaulty] = [map.roleOf(block), map.ownerOf(block), map.isFaulty(block)];
      const isDimmed = file !== undefined && owner !== file && (role !== "free" || isFaulty);
      const look = { role, owner, isFaulty, isDimmed };
      yield { look, x: (block - first) * size, y, size, number: hasNumbers ? block : undefined };
    }
  }
}

/** The function paints all the cells of one grid, and after that only those that differ. */
export function painterOf(canvas: HTMLCanvasElement, dark: boolean): (cells: Iterable<PaintedCell>) => void {
  const pen = canvas.getContext("2d")!;
  const painted: number[] = [];
  return (cells) => {
    let place = 0;
    for (const cell of cells) {
      const { role, owner, isFaulty, isDimmed } = cell.look;
      const code = (owner + 1) << 5 | ROLES.indexOf(role) << 2 | Number(isFaulty) << 1 | Number(isDimmed);
      if (painted[place] !== code) {
        pen.clearRect(cell.x, cell.y, cell.size, cell.size);
        draw(pen, shapesOf(cell, dark));
      }
      painted[place++] = code;
    }
  };
}
