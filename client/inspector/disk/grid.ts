// Where each block is on the map. Blocks stand in rows, and a run of rows with nothing to show can be folded.
// All measures are in device pixels, so that edges are sharp.

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The blocks from `first` to `last`: one row of cells, or one fold. */
interface Band {
  first: number;
  last: number;
  y: number;
  height: number;
  isFold: boolean;
}

interface GridShape {
  blocks: number;
  columns: number;
  cell: number;
  foldHeight: number;
}

interface MapSpace {
  width: number;
  /** What the map should not exceed, if its cells can be small enough. */
  height: number;
  smallestCell: number;
  largestCell: number;
  foldHeight: number;
}

/** Few sizes, so that the cells seldom change theirs while the disk fills. */
const NEXT_SIZE = 1.15;

/** The largest cells with which the `shown` blocks fit. */
export function shapeFor(blocks: number, { room, shown }: { room: MapSpace; shown?: number[] }): GridShape {
  const { width, height, smallestCell, largestCell, foldHeight } = room;
  const most = Math.max(1, Math.floor(width / smallestCell));
  for (let wanted = Math.max(1, Math.ceil(width / largestCell));; wanted = Math.ceil(wanted * NEXT_SIZE)) {
    const cell = Math.max(smallestCell, Math.floor(width / wanted));
    const shape = { blocks, cell, columns: Math.max(1, Math.floor(width / cell)), foldHeight };
    if (wanted >= most || new Grid(shape, shown).height <= height) return shape;
  }
}

export class Grid {
  readonly columns: number;
  readonly cell: number;
  readonly bands: Band[] = [];
  readonly width: number;
  readonly height: number = 0;
  readonly #bandOfRow: number[] = [];

  /** The blocks in `shown` are never folded. Without it, none are. */
  constructor({ blocks, columns, cell, foldHeight }: GridShape, shown?: number[]) {
    [this.columns, this.cell, this.width] = [columns, cell, columns * cell];
    const isShown = new Uint8Array(Math.ceil(blocks / columns)).fill(shown ? 0 : 1);
    for (const block of shown ?? []) isShown[Math.floor(block / columns)] = 1;
    const leastFolded = Math.max(2, Math.ceil(2 * foldHeight / cell));
    for (let row = 0; row < isShown.length;) {
      const next = isShown.indexOf(1, row);
      const hidden = (next < 0 ? isShown.length : next) - row;
      const isFold = hidden >= leastFolded;
      const [end, height] = isFold ? [row + hidden, foldHeight] : [row + 1, cell];
      const [first, last] = [row * columns, Math.min(blocks, end * columns) - 1];
      while (row < end) this.#bandOfRow[row++] = this.bands.length;
      this.bands.push({ first, last, y: this.height, height, isFold });
      this.height += height;
    }
  }

  get folds(): Band[] {
    return this.bands.filter(({ isFold }) => isFold);
  }

  foldOf(block: number): Band | undefined {
    const band = this.#bandOf(block);
    return band?.isFold ? band : undefined;
  }

  /** A block's cell, or the fold that it is in. */
  boxOf(block: number): Rectangle | undefined {
    const band = this.#bandOf(block);
    if (!band || block > band.last) return undefined;
    const { first, y, height, isFold } = band;
    return isFold
      ? { x: 0, y, width: this.width, height }
      : { x: (block - first) * this.cell, y, width: this.cell, height };
  }

  /** A fold stands for its first block. */
  blockAt(x: number, y: number): number | undefined {
    const band = this.bands.find((band) => y >= band.y && y < band.y + band.height);
    if (!band || x < 0 || x >= this.width) return undefined;
    const block = band.first + (band.isFold ? 0 : Math.floor(x / this.cell));
    return block <= band.last ? block : undefined;
  }

  /** The block that is so many cells further on. Folds are passed over. */
  after(block: number, cells: number): number {
    const rows = this.bands.filter(({ isFold }) => !isFold);
    const row = rows.findLastIndex(({ first }) => first <= block);
    const place = Math.max(0, row * this.columns + block % this.columns + cells);
    const target = rows[Math.floor(place / this.columns)];
    return target ? Math.min(target.last, target.first + place % this.columns) : rows.at(-1)!.last;
  }

  #bandOf(block: number): Band | undefined {
    return this.bands[this.#bandOfRow[Math.floor(block / this.columns)]];
  }
}
