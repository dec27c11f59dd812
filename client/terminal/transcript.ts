// What this page's terminals have shown, and since which step of the room. A recording is made with it.

import type { Output, Welcome } from "../../core/protocol/frames.ts";
import { Transcriber } from "../../core/protocol/transcriber.ts";
import type { Question, TerminalText } from "../../core/timeline/timeline.ts";

/** In characters. The oldest text goes first. */
const MOST_KEPT = 1024 * 1024;

/** What a piece costs beside its text. */
const SIZE_OF_PIECE = 16;

/** A typed line has no step until its command says when it began. */
type Noted = Omit<TerminalText, "step"> & { step?: number; history: string | undefined };

export class Transcript {
  readonly #pieces = new Set<Noted>();
  /** By tid. */
  readonly #typed = new Map<number, Noted[]>();
  readonly #transcribers = new Map<number, Transcriber>();
  /** By the id of its card. */
  readonly #questions = new Map<string, Question & { history: string | undefined }>();
  #size = 0;

  typed({ tid, history }: Welcome, { prompt, text }: { prompt?: string; text: string }): void {
    const pieces = this.#transcriberOf(tid).typed(text, prompt).map((piece) =>
      this.#add({ ...piece, tid, history })
    );
    this.#typed.set(tid, [...this.#typed.get(tid) ?? [], ...pieces]);
  }

  printed({ tid, history }: Welcome, output: Output): void {
    const { id, step, began = step } = output;
    if (step === undefined) return;
    if (id !== undefined) {
      // A line appears with the first step that it makes, if it makes any.
      for (const piece of this.#typed.get(tid) ?? []) piece.step = Math.min(began! + 1, step);
      this.#typed.delete(tid);
    }
    for (const piece of this.#transcriberOf(tid).output(output)) this.#add({ ...piece, tid, history, step });
  }

  /** Others' terminals that this page has shown count too. */
  shown({ history }: Welcome, texts: TerminalText[]): void {
    for (const { step, tid, style, text } of texts) this.#add({ history, step, tid, style, text });
  }

  /** A question that the class has had the answer to. */
  asked({ history }: Welcome, id: string, question: Question): void {
    this.#questions.set(id, { ...question, history });
  }

  questionsOf(history: string): Question[] {
    return [...this.#questions.values()].flatMap(({ history: id, ...question }) =>
      id === history ? question : []
    );
  }

  /** What was shown during the steps of one history, but for the lines that are not answered yet. */
  of(history: string): TerminalText[] {
    const reveals = new Set(this.questionsOf(history).map(({ revealed }) => revealed!.step));
    return [...this.#pieces].flatMap(({ history: id, step, ...shown }) => {
      if (id !== history || step === undefined || shown.text === "") return [];
      // A presented line comes before its first step, and this one may name the right choice.
      const isEarly = reveals.has(step + 1) && /^\s*reveal\b/.test(shown.text);
      return [{ ...shown, step: isEarly ? step + 1 : step }];
    });
  }

  #transcriberOf(tid: number): Transcriber {
    if (!this.#transcribers.has(tid)) this.#transcribers.set(tid, new Transcriber());
    return this.#transcribers.get(tid)!;
  }

  #add(piece: Noted): Noted {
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
