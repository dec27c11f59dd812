// What the presented terminals have shown lately, without the keys and links in it.

import type { PresentedText } from "../../core/cards.ts";
import { secretsIn, textHider } from "../../core/timeline/secrets.ts";
import { looksLikeSecret } from "../secrets.ts";

/** In characters: about ten screens. The oldest text goes first. */
const MOST_KEPT = 24 * 1024;

/** What a piece costs beside its text. */
const SIZE_OF_PIECE = 48;

const MOST_SECRETS = 200;

export type Shown = Omit<PresentedText, "number">;

export class PresentedTexts {
  readonly #secrets: () => string[];
  /** The keys of the links that have gone by, such as those of a new room. A student's `#key=read` is none. */
  #learned: string[] = [];
  /** By tid. A line may stop in the middle of a key, so it waits for its end. */
  readonly #unfinished = new Map<number, Shown>();
  /** Hiding takes time, so a flood is first cut down to what will be kept. */
  #unchecked: Shown[] = [];
  #checked: PresentedText[] = [];
  #last = 0;

  constructor(secrets: () => string[]) {
    this.#secrets = secrets;
  }

  add(shown: Shown): void {
    if (this.#unfinished.get(shown.tid)?.style !== shown.style) this.finishLine(shown.tid);
    const text = (this.#unfinished.get(shown.tid)?.text ?? "") + shown.text;
    const end = text.lastIndexOf("\n") + 1;
    this.#keep({ ...shown, text: text.slice(0, end) });
    this.#unfinished.set(shown.tid, { ...shown, text: text.slice(end).slice(-MOST_KEPT) });
  }

  /** No more of that thread's line will come. */
  finishLine(tid: number): void {
    const rest = this.#unfinished.get(tid);
    this.#unfinished.delete(tid);
    if (rest) this.#keep(rest);
  }

  /** All that may be shown. */
  all(): PresentedText[] {
    const unchecked = this.#unchecked.splice(0);
    if (unchecked.length === 0) return this.#checked;
    const found = unchecked.flatMap(({ text }) => secretsIn(text)).filter(looksLikeSecret);
    this.#learned = [...new Set([...this.#learned, ...found])].slice(-MOST_SECRETS);
    const hide = textHider([...this.#secrets(), ...this.#learned]);
    const checked = unchecked.map((shown) => ({ ...shown, text: hide(shown.text), number: ++this.#last }));
    return this.#checked = latestOf([...this.#checked, ...checked]);
  }

  #keep(shown: Shown): void {
    if (shown.text !== "") this.#unchecked = latestOf([...this.#unchecked, shown]);
  }
}

/** The first that is left may lose its first lines. */
function latestOf<T extends Shown>(pieces: T[]): T[] {
  let room = MOST_KEPT;
  const first = pieces.findLastIndex(({ text }) => (room -= text.length + SIZE_OF_PIECE) < 0);
  if (first < 0) return pieces;
  const { text } = pieces[first];
  const lineEnd = text.indexOf("\n", -room);
  const rest = lineEnd < 0 ? "" : text.slice(lineEnd + 1);
  return [...rest ? [{ ...pieces[first], text: rest }] : [], ...pieces.slice(first + 1)];
}
