// Takes finished lines to their reader, which is the shell or a command that asked for input. Until it reads, they wait.

import { type Signal, signal } from "@preact/signals";
import { whyTooLong } from "../../core/protocol/checks.ts";
import type { ProtocolClient } from "../../core/protocol/client.ts";
import { folded, LineJoiner, SECOND_PROMPT } from "../../core/shell/language/joiner.ts";
import { plural } from "../../core/text/mod.ts";
import type { LineHistory } from "./history.ts";
import { visible } from "./layout.ts";
import type { Printer } from "./printer.ts";
import type { Screen } from "./screen.ts";
import type { Span } from "./style.ts";
import { transcript } from "./transcript.ts";

export class LineReader {
  /** The prompt of a command that waits for input, if one does. */
  readonly question: Signal<string | undefined> = signal();
  readonly joiner: LineJoiner = new LineJoiner();
  /** Lines that nobody has read yet. Null is the end of input. */
  readonly typedAhead: (string | null)[] = [];
  readonly #connection: ProtocolClient;
  readonly #screen: Screen;
  readonly #printer: Printer;
  readonly #history: LineHistory;

  constructor(connection: ProtocolClient, parts: { screen: Screen; printer: Printer; history: LineHistory }) {
    this.#connection = connection;
    this.#screen = parts.screen;
    this.#printer = parts.printer;
    this.#history = parts.history;
  }

  get isReading(): boolean {
    const { state, busy } = this.#connection;
    return state.value === "online" && (!busy.value || this.question.value !== undefined);
  }

  get prompt(): Span[] {
    const { busy, context, welcome, state, isOver } = this.#connection;
    if (this.question.value !== undefined) return [{ text: this.question.value, style: "plain" }];
    if (busy.value || isOver || state.value === "connecting") return [];
    if (this.joiner.isJoining) return [{ text: SECOND_PROMPT, style: "muted" }];
    const who = `${context.value.name}@${welcome.value?.tid}`;
    return [{ text: who, style: "prompt" }, { text: " $ ", style: "muted" }];
  }

  submit(text: string | null): void {
    if (text !== "" || !this.#connection.isOver) this.typedAhead.push(text);
    this.#connection.restart();
  }

  /** Hands on as many lines as are wanted now. */
  read(): void {
    while (this.typedAhead.length > 0 && this.isReading) this.#hand(this.typedAhead.shift()!);
    if (this.isReading) this.#screen.endLine();
  }

  /** For Ctrl-C, with the line that was being edited. */
  interrupt(line: string): void {
    this.#echo(`${line}^C`);
    this.typedAhead.length = 0;
    this.dropBegun();
    this.question.value = undefined;
    this.#connection.send({ type: "interrupt" });
  }

  /** Returns the unfinished command. It is remembered, so that its lines need not be typed again. */
  dropBegun(): string {
    return this.#remember(this.joiner.take());
  }

  dropTypedAhead(): void {
    const count = this.typedAhead.splice(0).filter((text) => text?.trim()).length;
    if (count > 0) this.#printer.notice(`Dropped ${plural(count, "line")} that you had typed ahead.`);
  }

  #hand(text: string | null): void {
    this.#printer.flush();
    if (text !== null || this.question.value) this.#echo(text ?? "");
    if (this.question.value !== undefined) this.#answer(text);
    else if (text !== null) this.#join(text);
    // Ctrl-D ends an unfinished command, so that the shell says what it lacks. One too many must not end the thread.
    else this.#run(this.joiner.takeUnfinished());
  }

  #answer(text: string | null): void {
    if (this.#isRefused(text ?? "")) return;
    this.question.value = undefined;
    this.#connection.send({ type: "input", text });
  }

  #join(line: string): void {
    const joined = this.joiner.add(line);
    if (joined) this.#run(joined.command);
    else if (this.joiner.hint) this.#screen.printLines({ text: this.joiner.hint, style: "muted" });
    if (joined?.isBrokenOff) this.dropTypedAhead();
  }

  #run(command: string): void {
    if (this.#remember(command).trim() && !this.#isRefused(command)) this.#connection.command(command);
  }

  #remember(command: string): string {
    if (command.trim()) this.#history.add(command.replace(/\n$/, ""));
    return command;
  }

  #isRefused(text: string): boolean {
    const problem = whyTooLong(text);
    if (!problem) return false;
    this.#printer.error(`Not sent: ${problem}.`);
    this.dropTypedAhead();
    return true;
  }

  #echo(text: string): void {
    const prompt = this.prompt.map((span) => ({ ...span, text: visible(span.text) }));
    this.#screen.printLines(...prompt, { text: `${visible(folded(text))}\n`, style: "plain" });
    const welcome = this.#connection.welcome.value;
    const own = this.question.value === undefined ? prompt.map(({ text }) => text).join("") : undefined;
    if (welcome) transcript.typed(welcome, { prompt: own, text });
  }
}
