// Types a lesson into a room of its own, and makes a timeline of it. Each typed line and each note is one stop.

import { Kernel } from "../../kernel/kernel.ts";
import { THE_KERNEL } from "../../kernel/recorder.ts";
import { USUAL_RULES } from "../../kernel/rules.ts";
import type { TCB } from "../../kernel/tcb.ts";
import { endsByItself, waitText } from "../../kernel/wait.ts";
import { credentialsIn } from "../../protocol/frames.ts";
import type { FeatureSet } from "../../room/feature.ts";
import type { ServerBudget } from "../../room/pacing/budget.ts";
import type { Clock } from "../../room/pacing/clock.ts";
import { privately } from "../../room/private_room.ts";
import type { Room } from "../../room/room.ts";
import type { Session } from "../../room/session.ts";
import { MAIN_ROOM } from "../../room/site.ts";
import { memoryStorage } from "../../room/storage.ts";
import { UsageError } from "../../shell/errors.ts";
import { grouped } from "../../text/mod.ts";
import { BYTES_KEPT, History, STEPS_KEPT } from "../../timeline/history.ts";
import type { Timeline } from "../../timeline/timeline.ts";
import { type Card, CardFrame } from "../lecture/cards.ts";
import { LessonClock } from "./clock.ts";
import { Narrator } from "./narrator.ts";
import { type LessonFile, type Part, readLesson, saysOutput, titleOf, type Typed } from "./script.ts";
import { LessonTerminal } from "./terminal.ts";

const MAX_LINE_MS = 10_000;
const MAX_TRANSCRIPT = 1024 * 1024;

export interface LessonOptions {
  features: FeatureSet;
  clock: Clock;
  lineMs?: number;
  /** On a server, what its threads hold counts against the server's memory. */
  memory?: ServerBudget;
  signal?: AbortSignal;
  /** Changes what is played. */
  edit?(parts: Part[]): Part[];
  /** Gets the share of the lesson that is played, from 0 to 1. */
  onProgress?(done: number): void;
}

/** A lesson's room at one of its stops, with all that runs in it. It is its user's from then on. */
export interface LessonMoment {
  room: Room;
  terminals: LessonTerminal[];
}

/** Throws a UsageError that names the line, if the lesson cannot be played. A command that fails is just shown. */
export async function playLesson(lesson: LessonFile, options: LessonOptions): Promise<Timeline> {
  const parts = readLesson(lesson.bytes);
  const play = new Play(lesson, options);
  try {
    await play.through(options.edit?.(parts) ?? parts);
    return play.narrator.timeline(titleOf(lesson, parts));
  } finally {
    await play.close();
  }
}

/** Plays it again, as far as the stop at that step. A timeline would not do: it has no programs and no variables. */
export async function playUpTo(
  step: number,
  lesson: LessonFile,
  options: LessonOptions,
): Promise<LessonMoment> {
  const play = new Play(lesson, options, step);
  try {
    await play.through(readLesson(lesson.bytes));
    return play.handOver();
  } catch (error) {
    await play.close();
    throw error;
  }
}

class Play {
  readonly narrator: Narrator;
  readonly #options: LessonOptions;
  readonly #lastStep: number;
  readonly #columns: number | undefined;
  readonly #clock: LessonClock;
  readonly #kernel: Kernel;
  #history!: LessonHistory;
  readonly #terminals = new Map<string, LessonTerminal>();
  #room: Room;
  #card: Card | null = null;
  /** What the next new terminal opens: the token of a fork link that was printed, or a room that was made. */
  #parent: string | undefined;
  #hasMadeRoom = false;
  #isRoomNew = true;

  constructor({ start, columns }: LessonFile, options: LessonOptions, lastStep = Infinity) {
    this.#options = options;
    this.#lastStep = lastStep;
    this.#clock = new LessonClock(options.clock);
    this.#columns = columns;
    this.#kernel = Kernel.boot(start);
    this.#room = this.#openRoom();
    this.narrator = new Narrator(this.#history);
  }

  async through(parts: Part[]): Promise<void> {
    for (const [i, part] of parts.entries()) {
      if (this.#isFarEnough) return;
      if (this.#parent) await this.#openChild(parts.slice(i));
      if (part.kind === "typed") await this.#type(part);
      else if (part.kind === "note") this.narrator.note(part.text);
      else this.narrator.heading(part.text);
      this.#options.onProgress?.(Math.max(i / parts.length, this.#history.last / this.#lastStep));
    }
  }

  handOver(): LessonMoment {
    this.#clock.letGo();
    this.#history.isTimeline = false;
    return {
      room: this.#room,
      terminals: [...this.#terminals.values()].filter(({ client }) => !client.isOver),
    };
  }

  close(): Promise<void> {
    return this.#room.close();
  }

  get #isFarEnough(): boolean {
    return this.narrator.lastStop >= this.#lastStep;
  }

  /** A child gets the descriptors that its parent has at the `fork`, so it cannot wait for its own first line. */
  async #openChild(rest: Part[]): Promise<void> {
    const first = rest.find((part): part is Part & Typed =>
      part.kind === "typed" && !this.#isOpen(part.terminal)
    );
    if (first && !this.#hasMadeRoom) await this.#terminalOf(first.terminal);
    this.#parent = undefined;
  }

  #isOpen(name: string): boolean {
    return this.#terminals.get(name)?.client.isOver === false;
  }

  async #type({ terminal: name, text, below, isFenced, line }: Typed & { line: number }): Promise<void> {
    const terminal = await this.#terminalOf(name);
    const before = this.narrator.transcript.length;
    await this.#enter(text, { terminal, name, line });
    const printed = () =>
      this.narrator.transcript.slice(before).map(({ style, text }) => style === "plain" ? text : `\n${text}`)
        .join(
          "",
        );
    const note = [];
    for (const each of below) {
      if (this.#isFarEnough) return;
      if (terminal.isReading || (terminal.isBusy && each.trim() === "^C")) {
        await this.#enter(each, { terminal, name, line, isInput: true });
      } else if (!isFenced && !saysOutput(each, printed())) note.push(each);
    }
    if (note.length > 0 && !this.#isFarEnough) this.narrator.note(note.join("\n"));
  }

  /** Types one line, and lets its threads run until they have ended or need another thread. */
  async #enter(
    text: string,
    { terminal, name, line, isInput }: {
      terminal: LessonTerminal;
      name: string;
      line: number;
      isInput?: boolean;
    },
  ): Promise<void> {
    const { kernel, history } = this.#room;
    const refuse = (problem: string) => new UsageError(`line ${line}: ${problem}`);
    if (terminal.isBusy && text.trim() !== "^C") {
      // It may wait for a job that will end by itself.
      const before = history.last;
      await this.#runWhile(() => terminal.isBusy && this.#working().length > 0, refuse);
      if (history.last > before) this.narrator.stop();
      if (this.#isFarEnough) return;
      const wait = kernel.threads.find(terminal.tid)?.waiting;
      if (terminal.isBusy) {
        throw refuse(`${name} still waits in ${wait ? waitText(wait) : "its command"}; type ^C there first`);
      }
    }
    if (terminal.isReading && !isInput && !/^\^[CD]$/.test(text.trim())) {
      throw refuse(
        `${name}'s last command still reads its terminal; put its input right below it, such as y, or text and then ^D`,
      );
    }
    this.narrator.beginLine();
    terminal.type(text);
    await this.#runWhile(
      () =>
        this.#working().some(([thread, { shell, tcb }]) => thread === tcb || shell.isPartOfLine(thread.tid)),
      refuse,
    );
    this.narrator.endLine(this.#card);
  }

  /** Afterwards the terminals have heard of all that has happened. */
  async #runWhile(goesOn: () => boolean, refuse: (problem: string) => Error): Promise<void> {
    const { clock: realClock, lineMs = MAX_LINE_MS } = this.#options;
    const [clock, deadline] = [this.#clock, realClock.now() + lineMs];
    await clock.nextRound();
    while (true) {
      this.#options.signal?.throwIfAborted();
      const problem = this.#problem(deadline);
      if (problem) throw refuse(problem);
      if (!goesOn()) break;
      if (this.#working().every(([{ waiting }]) => waiting?.kind === "sleep")) clock.skipToAlarm();
      await clock.inputPolled();
    }
    await this.#room.broadcaster.flush();
    await clock.nextRound();
  }

  /** The threads that will go on by themselves, as after a sleep, each with its user's session. */
  #working(): [TCB, Session][] {
    const sessions = new Map(this.#room.sessions().map((session) => [session.tcb, session]));
    return this.#kernel.threads.all().flatMap((thread): [TCB, Session][] => {
      const session = sessions.get(thread.owner);
      const isAtPrompt = session?.tcb === thread && !session.queue.isWorking;
      return session && !isAtPrompt && (!thread.waiting || endsByItself(thread.waiting))
        ? [[thread, session]]
        : [];
    });
  }

  #problem(deadline: number): string | undefined {
    if (!this.#room.history.isWhole) {
      return `the lesson does too much; the limit is ${grouped(STEPS_KEPT)} steps, of ${
        grouped(BYTES_KEPT)
      } bytes in all`;
    }
    if (this.narrator.printedLength > MAX_TRANSCRIPT) {
      return `the lesson prints too much; the limit is ${grouped(MAX_TRANSCRIPT)} characters`;
    }
    if (this.#options.clock.now() > deadline) {
      return `the command does not end; the limit is ${MAX_LINE_MS / 1000} s`;
    }
  }

  /** A new one is opened as a lecturer would: by a link that was just printed. The first in a room is its operator. */
  async #terminalOf(name: string): Promise<LessonTerminal> {
    if (this.#isOpen(name)) return this.#terminals.get(name)!;
    if (this.#hasMadeRoom) await this.#moveToNewRoom();
    const { keys } = this.#room.settings;
    const terminal = new LessonTerminal(this.#room, {
      name,
      credentials: { key: this.#isRoomNew ? keys.operator : keys.member, parent: this.#parent },
      show: (shown) => this.narrator.show(shown),
    });
    terminal.client.columns = () => this.#columns;
    [this.#parent, this.#isRoomNew] = [undefined, false];
    terminal.client.listen((message) => {
      const action = message.type === "output" ? message.action : undefined;
      if (action?.kind === "forkLink") this.#parent = credentialsIn(action.url).parent;
      if (message.type === "room") this.#hasMadeRoom = true;
    });
    terminal.client.on(CardFrame, ({ card }) => this.#card = card);
    // A fork link is void once its parent has ended.
    if (!await terminal.client.next(({ type }) => type === "welcome")) return await this.#terminalOf(name);
    this.#terminals.set(name, terminal);
    return terminal;
  }

  #openRoom(): Room {
    return this.#options.features.openRoom(MAIN_ROOM, {
      ...privately(this.#clock, this.#options.memory),
      storage: memoryStorage(this.#kernel),
      historyOf: (kernel) => this.#history ??= new LessonHistory(kernel),
    });
  }

  /** A timeline has one kernel, so the new room gets that of the old, with a new disk. */
  async #moveToNewRoom(): Promise<void> {
    const kernel = this.#kernel;
    await this.#room.close();
    this.#terminals.clear();
    [this.#card, this.#hasMadeRoom, this.#isRoomNew] = [null, false, true];
    kernel.recorder.event("remount", THE_KERNEL, () => {
      kernel.setRules(USUAL_RULES);
      kernel.replaceImage(Kernel.boot().image);
      kernel.mountAfresh();
      kernel.recorder.announce("The lesson goes on in the new room, which has a new disk.");
    });
    this.#room = this.#openRoom();
  }
}

class LessonHistory extends History {
  /** While it is the lesson's timeline, `calls --clear` must leave it alone. */
  isTimeline = true;

  override clear(): void {
    if (!this.isTimeline) super.clear();
  }
}
