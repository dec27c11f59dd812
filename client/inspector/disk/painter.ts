// Draws blocks on a canvas or in a figure. Each role has a shape as well as a colour.

import { hueOf } from "../../ui/widgets.tsx";
import { type BlockMap, type BlockRole, ROLES } from "./block_map.ts";
import type { Grid } from "./grid.ts";
import type { Pen } from "./pen.ts";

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

/** Paints one cell whose corner is the context's origin. With a `number`, its sign moves up to make room. */
export function paintCell(
  pen: Pen,
  { look, cell, dark, number }: { look: Look; cell: number; dark: boolean; number?: number },
): void {
  const side = cell - Math.max(1, Math.round(cell / (number === undefined ? 9 : 14)));
  const square = (inset: number) => {
    pen.beginPath();
    pen.roundRect(inset, inset, side - 2 * inset, side - 2 * inset, side / 6);
  };
  const line = (points: number[]) => {
    pen.beginPath();
    for (let i = 0; i < points.length; i += 4) {
      pen.moveTo(points[i] * side, points[i + 1] * side);
      pen.lineTo(points[i + 2] * side, points[i + 3] * side);
    }
    pen.stroke();
  };
  const write = (text: string, { size, y, colour }: { size: number; y: number; colour: string }) => {
    pen.fillStyle = colour;
    pen.font = `${isFaint ? "" : "bold "}${side * size}px sans-serif`;
    pen.textAlign = "center";
    pen.fillText(text, side / 2, side * y);
  };
  const paper = dark ? "#11151c" : "#ffffff";
  const { role, isFaulty } = look;
  const letter = side >= SMALLEST_WITH_LETTERS && LETTERS[role];
  const isFaint = look.isDimmed || (role === "free" && !isFaulty);
  const hasSign = isFaulty || letter || role === "free" || role === "unused";

  pen.clearRect(0, 0, cell, cell);
  pen.globalAlpha = look.isDimmed ? 0.25 : 1;
  pen.fillStyle = pen.strokeStyle = isFaulty ? dark ? "#ff7880" : "#c8202f" : colourOf(look, dark);
  pen.lineWidth = Math.max(1, side / (role === "index" ? 4 : 8) / (number === undefined ? 1 : 2));
  if (isFaulty) pen.fillRect(0, 0, side, side);
  else if (role === "index" || role === "unused") {
    square(pen.lineWidth / 2);
    pen.stroke();
  } else if (role !== "free") {
    square(0);
    pen.fill();
  }

  pen.save();
  if (number !== undefined) pen.transform(0.5, 0, 0, 0.5, side / 4, side / 16);
  pen.lineWidth = Math.max(1, side / 8);
  if (isFaulty) {
    pen.strokeStyle = paper;
    line([0.25, 0.25, 0.75, 0.75, 0.75, 0.25, 0.25, 0.75]);
  } else if (role === "unused") line([0.1, 0.9, 0.9, 0.1]);
  else if (letter) {
    write(letter, { size: 0.75, y: 0.77, colour: look.isDimmed ? inkOf("index", dark) : paper });
  } else if (role === "free") {
    square(side >= SMALLEST_WITH_DOTS ? Math.round(side / 4.5) : 0);
    pen.fill();
  }
  pen.restore();

  if (number === undefined) return;
  const size = sizeOfNumber(number);
  const colour = look.isDimmed ? inkOf("free", dark) : isFaulty || letter ? paper : inkOf(role, dark);
  pen.globalAlpha = 1;
  write(String(number), { size, y: hasSign ? 0.87 : 0.5 + 0.36 * size, colour });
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

/** Paints a whole map, and after that only the cells that differ. */
export class MapPainter {
  #pen: Pen;
  #grid: Grid;
  #dark: boolean;
  #painted: Int32Array;

  constructor(pen: Pen, { grid, dark }: { grid: Grid; dark: boolean }) {
    this.#pen = pen;
    this.#grid = grid;
    this.#dark = dark;
    this.#painted = new Int32Array(grid.bands.at(-1)!.last + 1).fill(-1);
  }

  /** With a `file`, the blocks of all other inodes are dimmed. */
  paint(map: BlockMap, file: number | undefined): void {
    const { cell, bands } = this.#grid;
    for (const { first, last, y } of bands.filter(({ isFold }) => !isFold)) {
      const hasNumbers = cell / devicePixelRatio * sizeOfNumber(Math.max(last, 100)) >= SMALLEST_NUMBER_PX;
      for (let block = first; block <= last; block++) {
        const [role, owner, isFaulty] = [map.roleOf(block), map.ownerOf(block), map.isFaulty(block)];
        const isDimmed = file !== undefined && owner !== file && (role !== "free" || isFaulty);
        const code = (owner + 1) << 5 | ROLES.indexOf(role) << 2 | Number(isFaulty) << 1 | Number(isDimmed);
        if (this.#painted[block] === code) continue;
        this.#painted[block] = code;
        this.#pen.setTransform(1, 0, 0, 1, (block - first) * cell, y);
        const look = { role, owner, isFaulty, isDimmed };
        paintCell(this.#pen, { look, cell, dark: this.#dark, number: hasNumbers ? block : undefined });
      }
    }
  }
}
