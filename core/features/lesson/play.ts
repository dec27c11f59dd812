// Runs a lesson on a new disk, and makes a timeline of it. Each typed line and each note is one stop.

import type { CommandTable } from "../../shell/command_table.ts";
import { UsageError } from "../../shell/errors.ts";
import { escapeLine, escapeText, grouped } from "../../text/mod.ts";
import { BYTES_KEPT, STEPS_KEPT } from "../../timeline/history.ts";
import {
  captionStep,
  type Chapter,
  type Presentation,
  type Question,
  type TerminalText,
  type Timeline,
} from "../../timeline/timeline.ts";
import type { Poll } from "../lecture/poll.ts";
import { LessonRoom } from "./room.ts";
import { type Part, readLesson, saysOutput, type Typed } from "./script.ts";
import { LessonTerminal } from "./terminal.ts";

const MAX_LINE_MS = 10_000;
const MAX_TRANSCRIPT = 1024 * 1024;

/** After this much work a page gets to draw and to hear its user. */
const TURN_MS = 20;

export interface LessonOptions {
  /** The title, unless the lesson starts with a heading. */
  name: string;
  commands: CommandTable;
  lineMs?: number;
}

/** Throws a UsageError that names the line, if the lesson cannot be played. A command that fails is just shown. */
export async function playLesson(bytes: Uint8Array, options: LessonOptions): Promise<Timeline> {
  const parts = readLesson(bytes);
  const play = new Play(options);
  try {
    for (const part of parts) await play.add(part);
    return play.timeline(parts[0].kind === "heading" ? parts[0].text : options.name);
  } finally {
    play.close();
  }
}

class Play {
  readonly #options: LessonOptions;
  readonly #room = new LessonRoom();
  readonly #terminals = new Map<string, LessonTerminal>();
  readonly #stops: number[] = [];
  readonly #chapters: Chapter[] = [];
  readonly #notes: NonNullable<Presentation["notes"]> = [];
  readonly #transcript: TerminalText[] = [];
  readonly #questions = new Map<Poll, Question>();
  #firstOfLine = 0;
  #printedLength = 0;
  #turnEnds = 0;
  /** The threads that have had their turn wait for this. */
  #pause: Promise<void> | undefined;

  constructor(options: LessonOptions) {
    this.#options = options;
  }

  async add(part: Part): Promise<void> {
    const step = this.#room.history.last + 1;
    if (part.kind === "typed") return await this.#type(part);
    if (part.kind === "note") return this.#note(part.text);
    // A heading with nothing under it gives way to the next.
    if (this.#chapters.at(-1)?.first === step) this.#chapters.pop();
    this.#chapters.push({ title: escapeLine(part.text), first: step, last: step });
    this.#notes.push({ step, text: "" });
  }

  timeline(title: string): Timeline {
    const { history } = this.#room;
    const chapters = this.#chapters.filter(({ first }) => first <= history.last);
    const [stops, notes, transcript] = [this.#stops, this.#notes, this.#transcript];
    const questions = [...this.#questions.values()];
    const presentation = {
      title: escapeLine(title),
      kind: "lesson" as const,
      stops,
      chapters,
      notes,
      transcript,
      questions,
    };
    return history.timeline({ ...presentation, role: "operator" });
  }

  close(): void {
    this.#room.endAllThreads();
  }

  #note(text: string): void {
    this.#room.kernel.steps.emit(captionStep(""));
    this.#notes.push({ step: this.#room.history.last, text: escapeText(text.trim()) });
    this.#stop();
  }

  async #type({ terminal: name, text, below, isFenced, line }: Typed & { line: number }): Promise<void> {
    const terminal = this.#terminalOf(name);
    const before = this.#transcript.length;
    await this.#enter(text, { terminal, name, line });
    const printed = () =>
      this.#transcript.slice(before).map(({ style, text }) => style === "plain" ? text : `\n${text}`).join(
        "",
      );
    const note = [];
    for (const each of below) {
      if (terminal.isReading || (terminal.blockedIn !== undefined && each.trim() === "^C")) {
        await this.#enter(each, { terminal, name, line, isInput: true });
      } else if (!isFenced && !saysOutput(each, printed())) note.push(each);
    }
    if (note.length > 0) this.#note(note.join("\n"));
  }

  /** Types one line, and lets every thread run until it waits. */
  async #enter(
    text: string,
    { terminal, name, line, isInput }: {
      terminal: LessonTerminal;
      name: string;
      line: number;
      isInput?: boolean;
    },
  ): Promise<void> {
    const refuse = (problem: string) => new UsageError(`line ${line}: ${problem}`);
    if (terminal.isReading && !isInput && !/^\^[CD]$/.test(text.trim())) {
      throw refuse(
        `${name}'s last command still reads its terminal; put its input right below it, such as y, or text and then ^D`,
      );
    }
    if (terminal.blockedIn !== undefined && text.trim() !== "^C") {
      throw refuse(`${name} still waits in ${terminal.blockedIn}; type ^C there first`);
    }
    const { kernel, history } = this.#room;
    this.#firstOfLine = history.last + 1;
    terminal.type(text);
    const deadline = performance.now() + (this.#options.lineMs ?? MAX_LINE_MS);
    do {
      await nextTask();
      const problem = this.#problem(deadline);
      if (problem) throw refuse(problem);
    } while (this.#pause || terminal.isWorking);
    // A line that has made no step still needs a moment of its own.
    if (history.last < this.#firstOfLine) kernel.steps.emit(captionStep("That line made no system call."));
    this.#stop();
    this.#followQuestions(history.last);
  }

  /** A tally stays up until the next line is typed. */
  #followQuestions(step: number): void {
    const { current } = this.#room.polls;
    for (const [poll, question] of this.#questions) {
      if (poll !== current || question.revealed) question.over ??= step;
    }
    if (!current) return;
    const question = this.#questions.get(current) ?? { command: current.command, asked: step };
    if (current.tally) question.revealed ??= { step, tally: current.tally };
    this.#questions.set(current, question);
  }

  #problem(deadline: number): string | undefined {
    if (!this.#room.history.isWhole) {
      return `the lesson does too much; the limit is ${grouped(STEPS_KEPT)} steps, of ${
        grouped(BYTES_KEPT)
      } bytes in all`;
    }
    if (this.#printedLength > MAX_TRANSCRIPT) {
      return `the lesson prints too much; the limit is ${grouped(MAX_TRANSCRIPT)} characters`;
    }
    if (performance.now() > deadline) return `the command does not end; the limit is ${MAX_LINE_MS / 1000} s`;
  }

  #stop(): void {
    const { last } = this.#room.history;
    this.#stops.push(last);
    if (this.#chapters.length > 0) this.#chapters.at(-1)!.last = last;
  }

  #terminalOf(name: string): LessonTerminal {
    if (this.#terminals.get(name)?.hasEnded === false) return this.#terminals.get(name)!;
    const terminal = new LessonTerminal(name, {
      room: this.#room,
      commands: this.#options.commands,
      pace: () => this.#pace(),
      show: (shown) => {
        this.#printedLength += shown.text.length;
        this.#transcript.push({ ...shown, step: Math.max(this.#room.history.last, this.#firstOfLine) });
      },
    });
    this.#terminals.set(name, terminal);
    return terminal;
  }

  #pace(): Promise<void> | undefined {
    if (performance.now() < this.#turnEnds) return this.#pause;
    return this.#pause ??= nextTask().then(() => {
      this.#pause = undefined;
      this.#turnEnds = performance.now() + TURN_MS;
    });
  }
}

/** By then every thread has run until it waits. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}
