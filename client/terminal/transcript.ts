// What this page's terminals have shown, and since which step of the room. A recording is made with it.

import { LEFT_OUT, type Output, styledTextsOf, type Welcome } from "../../core/protocol/frames.ts";
import { escapeText } from "../../core/text/mod.ts";
import type { TerminalText } from "../../core/timeline/timeline.ts";

/** In characters. The oldest text goes first. */
const MOST_KEPT = 1024 * 1024;

/** What a piece costs beside its text. */
const SIZE_OF_PIECE = 16;

/** A typed line has no step until its command says when it began. */
type Piece = Omit<TerminalText, "step"> & { step?: number; history: string | undefined };

export class Transcript {
  readonly #pieces = new Set<Piece>();
  /** By tid. */
  readonly #typed = new Map<number, Piece[]>();
  /** The threads whose latest output was private. What is typed there is an answer to it. */
  readonly #private = new Set<number>();
  #size = 0;

  typed({ tid, history }: Welcome, { prompt, text }: { prompt: string; text: string }): void {
    if (this.#private.has(tid)) return;
    const pieces = [
      this.#add({ tid, history, style: "prompt", text: prompt }),
      this.#add({ tid, history, style: "plain", text: `${escapeText(text)}\n` }),
    ];
    this.#typed.set(tid, [...this.#typed.get(tid) ?? [], ...pieces]);
  }

  printed({ tid, history }: Welcome, output: Output): void {
    const { id, step, began = step, isPrivate } = output;
    if (step === undefined) return;
    if (id !== undefined) {
      // A line appears with the first step that it makes, if it makes any.
      for (const piece of this.#typed.get(tid) ?? []) piece.step = Math.min(began! + 1, step);
      this.#typed.delete(tid);
    }
    if (isPrivate) {
      if (!this.#private.has(tid)) this.#add({ tid, history, step, style: "muted", text: LEFT_OUT });
      return void this.#private.add(tid);
    }
    this.#private.delete(tid);
    for (const { style, text } of styledTextsOf(output)) {
      this.#add({ tid, history, step, style, text: escapeText(text) });
    }
  }

  /** The lecturer's terminals count as shown here too. */
  presented({ history }: Welcome, texts: TerminalText[]): void {
    for (const { step, tid, style, text } of texts) this.#add({ history, step, tid, style, text });
  }

  /** What was shown during the steps of one history, but for the lines that are not answered yet. */
  of(history: string): TerminalText[] {
    return [...this.#pieces].flatMap(({ history: id, step, ...shown }) =>
      id === history && step !== undefined && shown.text !== "" ? [{ ...shown, step }] : []
    );
  }

  /** The threads whose terminals were shown during the steps of one history. */
  threadsOf(history: string): number[] {
    return this.of(history).map(({ tid }) => tid);
  }

  #add(piece: Piece): Piece {
    this.#pieces.add(piece);
    this.#size += piece.text.length + SIZE_OF_PIECE;
    for (const oldest of this.#pieces) {
      if (this.#size <= MOST_KEPT) break;
      this.#pieces.delete(oldest);
      this.#size -= oldest.text.length + SIZE_OF_PIECE;
    }
    return piece;
  }
}

export const transcript: Transcript = new Transcript();
