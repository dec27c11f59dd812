// Draws blocks on a canvas. Each role has a shape as well as a colour.

import { hueOf } from "../../widgets.tsx";
import { type BlockMap, type BlockRole, ROLES } from "./block_map.ts";

/** Square cells in rows. `cell` is in device pixels, so that edges are sharp. */
export interface Grid {
  cell: number;
  columns: number;
  rows: number;
}

export interface Look {
  role: BlockRole;
  owner: number;
  isFaulty?: boolean;
  isDimmed?: boolean;
}

export const LETTERS: Partial<Record<BlockRole, string>> = { superblock: "S", inodes: "i", directory: "D" };
const SMALLEST_WITH_LETTERS = 10;
const SMALLEST_WITH_DOTS = 5;

export function colourOf({ role, owner }: Look, dark: boolean): string {
  if (role === "free") return dark ? "#2b3240" : "#dadee6";
  if (role === "superblock") return dark ? "#f0f3f8" : "#1a2130";
  if (role === "inodes" || role === "unused") return dark ? "#a4aec0" : "#5d687d";
  if (owner === 0) return dark ? "#c9a876" : "#80602f";
  return `oklch(${dark ? 0.7 : 0.66} 0.125 ${hueOf(owner)})`;
}

/** Paints one cell whose corner is the context's origin. */
export function paintCell(
  pen: CanvasRenderingContext2D,
  { look, cell, dark }: { look: Look; cell: number; dark: boolean },
): void {
  const side = cell - Math.max(1, Math.round(cell / 9));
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
  const paper = dark ? "#11151c" : "#ffffff";

  pen.clearRect(0, 0, cell, cell);
  pen.globalAlpha = look.isDimmed && look.role !== "free" ? 0.25 : 1;
  pen.fillStyle = pen.strokeStyle = colourOf(look, dark);
  pen.lineWidth = Math.max(1, side / (look.role === "index" ? 4 : 8));
  if (look.isFaulty) {
    pen.fillStyle = dark ? "#ff7880" : "#c8202f";
    pen.fillRect(0, 0, side, side);
    pen.strokeStyle = paper;
    line([0.25, 0.25, 0.75, 0.75, 0.75, 0.25, 0.25, 0.75]);
  } else if (look.role === "index" || look.role === "unused") {
    square(pen.lineWidth / 2);
    pen.stroke();
    if (look.role === "unused") line([0.1, 0.9, 0.9, 0.1]);
  } else {
    square(look.role === "free" && side >= SMALLEST_WITH_DOTS ? Math.round(side / 4.5) : 0);
    pen.fill();
    const letter = LETTERS[look.role];
    if (!letter || side < SMALLEST_WITH_LETTERS) return;
    pen.fillStyle = paper;
    pen.font = `bold ${side * 0.75}px sans-serif`;
    pen.textAlign = "center";
    pen.fillText(letter, side / 2, side * 0.77);
  }
}

/** Paints a whole map, and after that only the cells that differ. */
export class MapPainter {
  #pen: CanvasRenderingContext2D;
  #grid: Grid;
  #dark: boolean;
  #painted: Int32Array;

  constructor(canvas: HTMLCanvasElement, { grid, dark }: { grid: Grid; dark: boolean }) {
    canvas.width = grid.columns * grid.cell;
    canvas.height = grid.rows * grid.cell;
    this.#pen = canvas.getContext("2d")!;
    this.#grid = grid;
    this.#dark = dark;
    this.#painted = new Int32Array(grid.columns * grid.rows).fill(-1);
  }

  /** With a `file`, the blocks of all other inodes are dimmed. */
  paint(map: BlockMap, file: number | undefined): void {
    const { cell, columns } = this.#grid;
    for (let block = 0; block < map.length; block++) {
      const [role, owner, isFaulty] = [map.roleOf(block), map.ownerOf(block), map.isFaulty(block)];
      const isDimmed = file !== undefined && owner !== file && (role !== "free" || isFaulty);
      const code = (owner + 1) << 5 | ROLES.indexOf(role) << 2 | Number(isFaulty) << 1 | Number(isDimmed);
      if (this.#painted[block] === code) continue;
      this.#painted[block] = code;
      this.#pen.setTransform(1, 0, 0, 1, block % columns * cell, Math.floor(block / columns) * cell);
      paintCell(this.#pen, { look: { role, owner, isFaulty, isDimmed }, cell, dark: this.#dark });
    }
  }
}
