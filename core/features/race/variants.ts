// The errors and the return values that a race has printed so far. Orders that agree in them share one object.

import CRC32 from "crc-32";
import { keyOf, Numbering } from "./numbering.ts";
import type { Piece } from "./outcome.ts";

/** Equal bytes of one kind have the same number, whichever thread prints them. */
export type NumberedPiece = Piece & { number: number };

export interface Variant {
  /** A number for all the errors, in their order. */
  readonly errors: number;
  /** By tid, a number for all that the thread has printed of its return values. */
  readonly returned: Readonly<Record<number, number>>;
  /** A checksum of the different pieces, whatever their order and however often each has come. */
  readonly repertoire: number;
  /** In bytes. */
  readonly size: number;
  /** One way to get here. */
  readonly latest?: { piece: number; before: Variant };
  /** By a piece's tid and number. */
  readonly next: Map<string, Variant>;
}

const BYTES_PER_VARIANT = 400;
const BYTES_PER_THREAD = 40;
const BYTES_PER_LINK = 80;
const BYTES_PER_PIECE = 250;

export class Variants {
  readonly first: Variant = { errors: -1, returned: {}, repertoire: 0, size: 0, next: new Map() };
  readonly #numbering = new Numbering();
  readonly #variants = new Map<number, Variant>();
  #size = 0;

  /** About how much memory it takes. */
  get size(): number {
    return this.#size + this.#numbering.size;
  }

  numbered(piece: Piece): NumberedPiece {
    this.#size += BYTES_PER_PIECE + piece.bytes.length;
    return { ...piece, number: this.#numbering.numberOf(`${piece.kind} ${keyOf(piece.bytes)}`) };
  }

  after(before: Variant, piece: NumberedPiece): Variant {
    const link = `${piece.tid} ${piece.number}`;
    if (!before.next.has(link)) {
      before.next.set(link, this.#made(before, piece));
      this.#size += BYTES_PER_LINK;
    }
    return before.next.get(link)!;
  }

  #made(before: Variant, { kind, tid, bytes, number: piece }: NumberedPiece): Variant {
    const longer = (earlier: number | undefined) => this.#numbering.numberOf(`${earlier} ${piece}`);
    const { errors, returned } = kind === "error"
      ? { ...before, errors: longer(before.errors) }
      : { ...before, returned: { ...before.returned, [tid]: longer(before.returned[tid]) } };
    const number = this.#numbering.numberOfData([errors, returned]);
    if (!this.#variants.has(number)) {
      this.#variants.set(number, {
        errors,
        returned,
        repertoire: includes(before, piece) ? before.repertoire : (before.repertoire + CRC32.buf(bytes)) | 0,
        size: before.size + bytes.length,
        latest: { piece, before },
        next: new Map(),
      });
      this.#size += BYTES_PER_VARIANT + Object.keys(returned).length * BYTES_PER_THREAD;
    }
    return this.#variants.get(number)!;
  }
}

function includes({ latest }: Variant, piece: number): boolean {
  while (latest && latest.piece !== piece) latest = latest.before.latest;
  return latest !== undefined;
}
