// One question to a class, "what will this command print?", with everyone's answer and then the tally.

import { randomId } from "../../base/ids.ts";
import { SystemError } from "../../fs/errors.ts";
import { bytesOfText } from "../../shell/limits.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { MAX_ANSWER_LENGTH, plainAnswer } from "../../text/answers.ts";
import { detached, grouped } from "../../text/mod.ts";
import type { Bar, Card, Revelation, Tally } from "./cards.ts";

const MAX_ANSWERS = 10_000;
const BYTES_PER_ANSWER = 120;

/** So many fit a projector. */
const MOST_BARS = 6;

/** A way to write the empty answer. */
const NOTHING = "nothing";

export interface Asker {
  tid: number;
  name: string;
  /** Its page plays a lesson, and it is the lesson's kernel that runs the command. */
  isOfLesson: boolean;
}

export class Poll {
  readonly id: string = randomId();
  /** While the command runs, its output may already be seen, so no answer is taken. */
  isRunning = false;
  tally: Tally | undefined;
  /** By seat. */
  readonly #answers = new Map<string, string>();
  readonly #memory: Reservation;
  #size = 0;

  /** `memory` pays for the answers, which outlast the threads that gave them. */
  constructor(readonly command: string, readonly asker: Asker, memory: Reservation) {
    this.#memory = memory;
  }

  /** It takes the place of that seat's earlier answer. */
  answer(seat: string, text: string): void {
    if (this.isRunning || this.tally) {
      throw new SystemError("EINVAL", "too late: the answer has been revealed");
    }
    if (text.length > MAX_ANSWER_LENGTH) {
      throw new SystemError("E2BIG", `the limit for an answer is ${MAX_ANSWER_LENGTH} characters`);
    }
    if (this.#answers.size >= MAX_ANSWERS && !this.#answers.has(seat)) {
      throw new SystemError("ENOSPC", `the limit for a question is ${grouped(MAX_ANSWERS)} answers`);
    }
    const answer = detached(plainAnswer(text));
    const size = this.#size + sizeOf(seat, answer) - sizeOf(seat, this.#answers.get(seat));
    this.#memory.resize(size);
    this.#size = size;
    this.#answers.set(seat, answer);
  }

  settle(revelation: Revelation): void {
    const accepted = rightAnswersTo(revelation);
    const answers = [...this.#answers.values()];
    const counts = new Map<string, number>();
    for (const answer of answers.filter((answer) => !accepted.includes(answer))) {
      const label = answer === NOTHING ? "" : answer;
      counts.set(label, (counts.get(label) ?? 0) + 1);
    }
    const right = answers.filter((answer) => accepted.includes(answer)).length;
    const wrong = [...counts].map(([answer, count]) => ({ answer, count, isRight: false })).sort(
      commonestFirst,
    );
    const others = wrong.splice(MOST_BARS - 1).reduce((sum, { count }) => sum + count, 0);
    const bars = [{ answer: accepted[0], count: right, isRight: true }, ...wrong].sort(commonestFirst);
    this.tally = { ...revelation, accepted, bars, others };
  }

  /** Bars are numbered from 1. A hidden one keeps its length, and loses its words. */
  hide(number: number): void {
    if (!this.tally) throw new SystemError("EINVAL", "nobody sees an answer until you type reveal");
    const bar = this.tally.bars[number - 1];
    if (!bar) throw new SystemError("EINVAL", `the bars are numbered from 1 to ${this.tally.bars.length}`);
    if (bar.isRight) throw new SystemError("EINVAL", `bar ${number} is the right answer`);
    bar.answer = null;
  }

  cardFor({ seat, isOperator }: { seat: string; isOperator: boolean }): Card {
    const { id, command, asker: { tid, name: by, isOfLesson }, tally } = this;
    const count = isOperator || tally ? this.#answers.size : undefined;
    return { id, command, tid, by, isOfLesson, count, answer: this.#answers.get(seat), tally };
  }
}

function sizeOf(seat: string, answer: string | undefined): number {
  return answer === undefined ? 0 : BYTES_PER_ANSWER + bytesOfText(seat.length + answer.length);
}

/** The first is the one to show. Nobody can know the words of an error, so it is enough to foresee one. */
function rightAnswersTo({ stdout, stderr, code }: Revelation): string[] {
  const printed = plainAnswer(stdout);
  const spelled = [stdout, stdout.trim()].map((text) => plainAnswer(text.replaceAll("\n", "\\n")));
  if (stderr === "") return printed === "" ? ["", NOTHING] : [...new Set([printed, ...spelled])];
  const errors = ["error", "an error", plainAnswer(stderr), code ?? []].flat();
  return printed === "" ? errors : printed === "-1" ? [printed, ...errors] : [printed];
}

/** Ties go by the alphabet, since the order of arrival could tell who said what. */
function commonestFirst(a: Bar, b: Bar): number {
  return b.count - a.count || Number(b.isRight) - Number(a.isRight) || (a.answer! < b.answer! ? -1 : 1);
}
