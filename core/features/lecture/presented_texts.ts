// What the presented terminals have shown lately, without the links that were pasted into them.

import { withoutLinks } from "../../text/links.ts";
import { detached } from "../../text/mod.ts";
import type { PresentedText } from "./show.ts";

/** In characters: about ten screens. The oldest text goes first. */
const MOST_KEPT = 24 * 1024;

/** What a piece costs beside its text. */
const SIZE_OF_PIECE = 48;

export type Shown = Omit<PresentedText, "number">;

export class PresentedTexts {
  /** By tid. A line may stop in the middle of a link, so it waits for its end. */
  readonly #unfinished = new Map<number, Shown>();
  #texts: PresentedText[] = [];
  #last = 0;

  /** All that may be shown. */
  get all(): PresentedText[] {
    return this.#texts;
  }

  add(shown: Shown): void {
    if (this.#unfinished.get(shown.tid)?.style !== shown.style) this.finishLine(shown.tid);
    const text = (this.#unfinished.get(shown.tid)?.text ?? "") + shown.text;
    const end = text.lastIndexOf("\n") + 1;
    this.#keep({ ...shown, text: text.slice(0, end) });
    this.#unfinished.set(shown.tid, { ...shown, text: detached(text.slice(end).slice(-MOST_KEPT)) });
  }

  /** No more of that thread's line will come. */
  finishLine(tid: number): void {
    const rest = this.#unfinished.get(tid);
    this.#unfinished.delete(tid);
    if (rest) this.#keep(rest);
  }

  #keep(shown: Shown): void {
    if (shown.text === "") return;
    this.#texts = latestOf([...this.#texts, {
      ...shown,
      text: detached(withoutLinks(shown.text)),
      number: ++this.#last,
    }]);
  }
}

/** The first that is left may lose its first lines. */
function latestOf(pieces: PresentedText[]): PresentedText[] {
  let room = MOST_KEPT;
  const first = pieces.findLastIndex(({ text }) => (room -= text.length + SIZE_OF_PIECE) < 0);
  if (first < 0) return pieces;
  const { text } = pieces[first];
  const lineEnd = text.indexOf("\n", -room);
  const rest = lineEnd < 0 ? "" : text.slice(lineEnd + 1);
  return [...rest ? [{ ...pieces[first], text: detached(rest) }] : [], ...pieces.slice(first + 1)];
}
