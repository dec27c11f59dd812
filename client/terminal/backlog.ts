// Output that xterm has not been given yet. It gets it in pieces, since it cannot be stopped within one.

const PIECE = 8 * 1024;

/** A screenful or two is drawn at once, and is not worth skipping or dropping. */
const LONG = 16 * 1024;

/** A hidden tab writes slowly, and must not hoard without end. */
const MOST_KEPT = 4_000_000;

/** Ends any colour, and any sequence that the last piece cut in two. */
const RESET = "\x18\x1b[0m";

export class Backlog {
  #text = "";
  readonly #mostLines: number;

  /** Lines before the last `mostLines` would only scroll out of the terminal, and are skipped. */
  constructor(mostLines: number) {
    this.#mostLines = mostLines;
  }

  get isEmpty(): boolean {
    return this.#text === "";
  }

  get isLong(): boolean {
    return this.#text.length > LONG;
  }

  add(text: string): void {
    this.#text += text;
    if (this.#text.length > MOST_KEPT) this.#keepFrom(this.#text.length - MOST_KEPT / 2);
  }

  /** xterm takes a character or a sequence that spans two pieces as one. */
  takePiece(): string {
    if (this.isLong) this.#skipWhatWouldScrollOut();
    const piece = this.#text.slice(0, PIECE);
    this.#text = this.#text.slice(PIECE);
    return piece;
  }

  clear(): void {
    this.#keepFrom(this.#text.length);
  }

  #skipWhatWouldScrollOut(): void {
    let at = this.#text.length;
    for (let lines = 0; lines < this.#mostLines && at > 0; lines++) {
      at = this.#text.lastIndexOf("\r\n", at - 1);
    }
    if (at > 0) this.#keepFrom(at);
  }

  #keepFrom(index: number): void {
    this.#text = RESET + this.#text.slice(index);
  }
}
