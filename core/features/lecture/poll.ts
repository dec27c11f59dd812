// One question to a class, with everyone's answer and then the tally.

import { randomId } from "../../base/ids.ts";
import { SystemError } from "../../fs/errors.ts";
import { bytesOfText } from "../../shell/limits.ts";
import type { Reservation } from "../../shell/terminal.ts";
import { choiceForm, letterOf, listingOf, mark, MAX_ANSWER_LENGTH, plainAnswer } from "../../text/answers.ts";
import { detached, grouped } from "../../text/mod.ts";
import {
  type Bar,
  type Card,
  keyOf,
  MOST_BARS,
  type Posed,
  type Revelation,
  type Tally,
  timeAfter,
} from "./cards.ts";

const MAX_ANSWERS = 10_000;
/** With its marks, and without its answer. */
const BYTES_PER_BALLOT = 400;

export interface Asker {
  tid: number;
  name: string;
  /** Its page plays a lesson, and it is the lesson's kernel that runs the command. */
  isOfLesson: boolean;
}

/** One person's answer. */
export interface Ballot {
  answer: string;
  at: number;
}

export class Poll {
  readonly id: string = randomId();
  /** While the command runs, its output may already be seen, so no answer is taken. */
  isRunning = false;
  tally: Tally | undefined;
  readonly steps: Pick<Card, "asked" | "revealed"> = {};
  readonly #ballots: Ballot[] = [];
  readonly #ballotsByMark = new Map<string, Ballot>();
  readonly #memory: Reservation;
  #size = 0;

  /** `memory` pays for the answers, which outlast the threads that gave them. */
  constructor(readonly posed: Posed, readonly asker: Asker, memory: Reservation) {
    this.#memory = memory;
  }

  /** That of the person who has any of these marks. */
  ballotOf(marks: string[]): Ballot | undefined {
    return marks.map((mark) => this.#ballotsByMark.get(mark)).find(Boolean);
  }

  /** It takes the place of that person's earlier answer. */
  answer(marks: string[], text: string, at?: number): Ballot {
    const ballot = this.ballotOf(marks);
    at ??= timeAfter(ballot?.at);
    if (ballot && at < ballot.at) return ballot;
    if (this.isRunning || this.tally) {
      throw new SystemError("EINVAL", "too late: the answer has been revealed");
    }
    if (text.length > MAX_ANSWER_LENGTH) {
      throw new SystemError("E2BIG", `the limit for an answer is ${MAX_ANSWER_LENGTH} characters`);
    }
    if (this.#ballots.length >= MAX_ANSWERS && !ballot) {
      throw new SystemError("ENOSPC", `the limit for a question is ${grouped(MAX_ANSWERS)} answers`);
    }
    const answer = detached(this.posed.choices ? choiceIn(text, this.posed.choices) : plainAnswer(text));
    const size = this.#size + bytesOfText(answer.length) +
      (ballot ? -bytesOfText(ballot.answer.length) : BYTES_PER_BALLOT);
    this.#memory.resize(size);
    this.#size = size;
    if (ballot) return Object.assign(ballot, { answer, at });
    const first = { answer, at };
    this.#ballots.push(first);
    for (const mark of marks) this.#ballotsByMark.set(mark, first);
    return first;
  }

  settle(revelation: Revelation): void {
    const key = keyOf(this.posed, revelation);
    const counts = new Map<string, number>();
    for (const { answer } of this.#ballots) {
      const given = mark(answer, key)?.given ?? answer;
      counts.set(given, (counts.get(given) ?? 0) + 1);
    }
    const barOf = (given: string, answer = given): Bar => ({
      answer,
      count: counts.get(given) ?? 0,
      isRight: given === key.answer,
    });
    if (this.posed.choices) {
      const bars = listingOf(this.posed.choices).map((choice, i) => barOf(letterOf(i), choice));
      this.tally = { ...revelation, bars, others: 0 };
      return;
    }
    const wrong = [...counts.keys()].map((given) => barOf(given)).filter(({ isRight }) => !isRight);
    const others = wrong.sort(commonestFirst).splice(MOST_BARS - 1).reduce(
      (sum, { count }) => sum + count,
      0,
    );
    this.tally = { ...revelation, bars: [barOf(key.answer!), ...wrong].sort(commonestFirst), others };
  }

  /** The right one may also be named once the class has seen the chart. */
  choose(right: string | undefined): void {
    const choice = right === undefined ? this.tally?.choice : choiceIn(right, this.posed.choices!);
    this.settle({ printed: "", stderr: "", why: [], choice });
  }

  /** Bars are numbered from 1. A hidden one keeps its length, and loses its words. */
  hide(number: number): void {
    if (!this.tally) throw new SystemError("EINVAL", "nobody sees an answer until you type reveal");
    const bar = this.tally.bars[number - 1];
    if (!bar) throw new SystemError("EINVAL", `the bars are numbered from 1 to ${this.tally.bars.length}`);
    if (bar.isRight) throw new SystemError("EINVAL", `bar ${number} is the right answer`);
    bar.answer = null;
  }

  cardFor({ marks, isOperator }: { marks: string[]; isOperator: boolean }): Card {
    const { id, posed, asker: { tid, name: by, isOfLesson }, tally } = this;
    const count = isOperator || tally ? this.#ballots.length : undefined;
    const { answer, at: answeredAt } = this.ballotOf(marks) ?? {};
    return { id, posed, tid, by, isOfLesson, count, answer, answeredAt, tally, ...this.steps };
  }
}

/** Its letter. */
function choiceIn(text: string, choices: string[]): string {
  const form = choiceForm(choices);
  const marked = mark(text, { form });
  if (marked) return marked.given;
  throw new SystemError("EINVAL", `that is none of the choices; give ${form.wanted}`);
}

/** Ties go by the alphabet, since the order of arrival could tell who said what. */
function commonestFirst(a: Bar, b: Bar): number {
  return b.count - a.count || Number(b.isRight) - Number(a.isRight) || (a.answer! < b.answer! ? -1 : 1);
}
