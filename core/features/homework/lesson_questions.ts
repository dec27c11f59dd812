// Cuts each question out of a lesson's timeline. Before the answer a student gets only the notes and what the
// terminals showed, and after it the steps up to there.

import type { RuleSet } from "../../fs/modes.ts";
import { UsageError } from "../../shell/errors.ts";
import { bytesOfText } from "../../shell/limits.ts";
import { listingOf, type Marked } from "../../text/answers.ts";
import { escapeText, quote } from "../../text/mod.ts";
import {
  moveTo,
  packTimeline,
  type Question,
  stretchOf,
  type TerminalText,
  type Timeline,
  unpackTimeline,
} from "../../timeline/timeline.ts";
import { keyOf, type Posed, type Tally } from "../lecture/cards.ts";
import type { LessonPassage, Passage } from "./frames.ts";
import { ECHO_OF_ASK, onlyAsks, revealIn } from "./lesson_lines.ts";
import type { Problem } from "./questions.ts";

type Revealed = Required<Omit<Question<Posed, Tally>, "over">>;

interface Said {
  step: number;
  text: string;
}

export class PlayedLesson {
  readonly #packed: Uint8Array;
  readonly #questions: Revealed[];
  readonly #stops: number[];
  readonly #headings: Said[];
  readonly #notes: Said[];
  readonly #transcript: TerminalText[];
  /** Those of the terminals that ask. */
  readonly #prompts: TerminalText[];
  readonly #rules: RuleSet;

  constructor(timeline: Timeline, rules: RuleSet) {
    this.#packed = packTimeline({ ...timeline, notes: [], transcript: [], chapters: [], questions: [] });
    this.#questions = timeline.questions as Revealed[];
    this.#stops = timeline.stops!;
    this.#headings = timeline.chapters!.map(({ first, title }) => ({ step: first, text: `# ${title}` }));
    this.#notes = timeline.notes!.filter(({ text }) => text !== "");
    const shown = timeline.transcript!.filter(({ style }) => style !== "muted"); // those tell where pointers are
    this.#prompts = this.#questions.map(({ asked }) => this.#lineAt(asked, shown)[0]);
    this.#transcript = this.#withoutCards(shown);
    this.#rules = rules;
  }

  get titles(): string[] {
    return this.#questions.map(({ posed }) => posed.text);
  }

  get bytes(): number {
    const texts = JSON.stringify([this.#transcript, this.#headings, this.#notes, this.#questions]);
    return this.#packed.length + bytesOfText(2 * texts.length);
  }

  problem(index: number): Problem {
    const { posed, revealed: { step, tally } } = this.#questions[index];
    const start = index > 0 ? this.#endOf(index - 1) : 0;
    const notes = this.#scenes(step, this.#endOf(index)).filter((scene) => typeof scene === "string");
    const note = notes.join("\n\n");
    return {
      shown: {
        earlier: this.#scenes(0, start),
        latest: this.#scenes(start, this.#stopBefore(step)),
        posed,
        prompt: this.#prompts[index],
        rules: this.#rules,
      },
      key: keyOf(posed, tally),
      judge: (marked) => ({ isRight: marked.isRight, feedback: feedbackOn(marked, posed, tally), note }),
      picture: () => {
        const timeline = stretchOf(unpackTimeline(this.#packed), { first: 1, last: step });
        moveTo(timeline, this.#stops.find((stop) => stop >= (tally.cause ?? step))!);
        return timeline;
      },
    };
  }

  /** In place of `ask` and `reveal` stands the command that ran. A line that does more than ask stays. */
  #withoutCards(shown: TerminalText[]): TerminalText[] {
    const changed = new Map<TerminalText, TerminalText[]>();
    for (const { posed, asked, revealed } of this.#questions) {
      const [asking, revealing] = [this.#lineAt(asked, shown), this.#lineAt(revealed.step, shown)];
      if (!revealIn(revealing[1]?.text ?? "")) {
        const advice = "ask it behind that line";
        throw new UsageError(`the question ${quote(posed.text)} waits for a later line; ${advice}`);
      }
      const isAlone = onlyAsks(asking[1].text);
      for (const piece of asking) {
        changed.set(piece, isAlone ? [] : [{ ...piece, text: piece.text.replace(ECHO_OF_ASK, "") }]);
      }
      changed.set(revealing[1], [{ ...revealing[1], text: `${escapeText(posed.text)}\n` }]);
      for (const piece of posed.choices ? revealing : []) changed.set(piece, []);
    }
    return shown.flatMap((piece) => changed.get(piece) ?? piece);
  }

  /** The prompt, the typed text and the output of the line that ends at that stop. */
  #lineAt(stop: number, shown: TerminalText[]): TerminalText[] {
    const pieces = within(shown, this.#stopBefore(stop), stop);
    const start = pieces.findIndex(({ style }) => style === "prompt");
    return pieces.slice(start).filter(({ tid }) => tid === pieces[start].tid);
  }

  #stopBefore(step: number): number {
    return this.#stops.findLast((stop) => stop < step) ?? 0;
  }

  /** The note right behind an answer explains it. Further ones lead up to the next question, if there is one. */
  #endOf(index: number): number {
    const isAt = (said: Said[], at: number) => said.some(({ step }) => step === at);
    let { step: end } = this.#questions[index].revealed;
    if (index < this.#questions.length - 1) {
      return isAt(this.#notes, end + 1) && !isAt(this.#headings, end + 1) ? end + 1 : end;
    }
    while (isAt(this.#notes, end + 1)) end++;
    return end;
  }

  #scenes(after: number, last: number): LessonPassage[] {
    const scenes: LessonPassage[] = [];
    const all: (Said | TerminalText)[] = [...this.#headings, ...this.#notes, ...this.#transcript];
    for (const said of within(all, after, last).sort((a, b) => a.step - b.step)) {
      const latest = scenes.at(-1);
      if (!("style" in said)) scenes.push(said.text);
      else if (Array.isArray(latest)) latest.push(said);
      else scenes.push([said]);
    }
    return scenes;
  }
}

function within<T extends Said>(said: T[], after: number, last: number): T[] {
  return said.filter(({ step }) => step > after && step <= last);
}

function feedbackOn({ isRight }: Marked, { choices }: Posed, tally: Tally): Passage[] {
  const verdict = isRight ? "Right." : "Not right.";
  if (choices) {
    return [`${verdict} The answer is ${listingOf(choices).find(([letter]) => letter === tally.choice)}`];
  }
  const printed = tally.printed.trim() ? tally.printed.trimEnd().split("\n") : [];
  const why = tally.why.length > 0 ? [tally.why.join(" ")] : [];
  if (printed.length === 0) return [`${verdict} It prints nothing.`, ...why];
  return [`${verdict} It prints:`, printed, ...why];
}
