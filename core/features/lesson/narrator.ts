// Notes what a lesson's timeline has beside its steps: where it stops, and what is said and shown there.

import { escapeLine, escapeText } from "../../text/mod.ts";
import type { History } from "../../timeline/history.ts";
import type { Chapter, Narration, Question, TerminalText, Timeline } from "../../timeline/timeline.ts";
import type { Card, Posed, Tally } from "../lecture/cards.ts";

export class Narrator {
  readonly transcript: TerminalText[] = [];
  /** Of the transcript, in characters. */
  printedLength = 0;
  readonly #history: History;
  readonly #stops: number[] = [];
  readonly #chapters: Chapter[] = [];
  readonly #notes: NonNullable<Narration["notes"]> = [];
  readonly #questions: Question<Posed, Tally>[] = [];
  /** The id of the latest question's card. */
  #card: string | undefined;
  #firstOfLine = 0;

  constructor(history: History) {
    this.#history = history;
  }

  get lastStop(): number {
    return this.#stops.at(-1) ?? 0;
  }

  heading(title: string): void {
    const step = this.#history.last + 1;
    // A heading with nothing under it gives way to the next.
    if (this.#chapters.at(-1)?.first === step) this.#chapters.pop();
    this.#chapters.push({ title: escapeLine(title), first: step, last: step });
    this.#notes.push({ step, text: "" });
  }

  note(text: string): void {
    this.#history.addCaption("");
    this.#notes.push({ step: this.#history.last, text: escapeText(text.trim()) });
    this.stop();
  }

  beginLine(): void {
    this.#firstOfLine = this.#history.last + 1;
  }

  show(shown: Omit<TerminalText, "step">): void {
    this.printedLength += shown.text.length;
    this.transcript.push({ ...shown, step: Math.max(this.#history.last, this.#firstOfLine) });
  }

  /** `card` is the room's question now. */
  endLine(card: Card | null): void {
    // A line that has made no step still needs a moment of its own.
    if (this.#history.last < this.#firstOfLine) this.#history.addCaption("That line made no system call.");
    this.stop();
    this.#followQuestions(card);
  }

  stop(): void {
    const { last } = this.#history;
    this.#stops.push(last);
    if (this.#chapters.length > 0) this.#chapters.at(-1)!.last = last;
  }

  timeline(title: string): Timeline {
    return this.#history.timeline({
      title: escapeLine(title),
      kind: "lesson",
      role: "operator",
      stops: this.#stops,
      chapters: this.#chapters.filter(({ first }) => first <= this.#history.last),
      notes: this.#notes,
      transcript: this.transcript,
      questions: this.#questions,
    });
  }

  /** A tally stays up until the next line is typed. */
  #followQuestions(card: Card | null): void {
    const step = this.#history.last;
    const latest = this.#questions.at(-1);
    const same = card?.id === this.#card ? latest : undefined;
    if (latest && (!same || latest.revealed)) latest.over ??= step;
    if (!card) return;
    this.#card = card.id;
    const revealed = card.tally && { step, tally: card.tally };
    if (!same) this.#questions.push({ posed: card.posed, asked: step, revealed });
    else if (!same.revealed) same.revealed = revealed;
    else if (same.revealed.tally.choice !== card.tally?.choice) {
      // The right choice is named after the chart has been shown, which stays up until then.
      same.over = step;
      this.#questions.push({ posed: same.posed, asked: same.asked, revealed });
    }
  }
}
