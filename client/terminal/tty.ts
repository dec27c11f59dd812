// Joins keys, screen and connection. Lines are edited even while a command runs; a finished one waits
// for its reader, which is the shell or a command that asked for input.

import { type Signal, signal } from "@preact/signals";
import { whyTooLong } from "../../core/protocol/checks.ts";
import type { ConnectionState, ProtocolClient } from "../../core/protocol/client.ts";
import type { ServerMessage } from "../../core/protocol/frames.ts";
import type { TerminalPast } from "../../core/protocol/transcriber.ts";
import type { Action } from "../../core/shell/actions.ts";
import { folded, LineJoiner, SECOND_PROMPT } from "../../core/shell/language/joiner.ts";
import { plural } from "../../core/text/mod.ts";
import { Completer } from "./completion.ts";
import type { LineHistory } from "./history.ts";
import type { Keystroke } from "./keys.ts";
import { visible } from "./layout.ts";
import { Line } from "./line.ts";
import { LineEditor } from "./line_editor.ts";
import { Printer } from "./printer.ts";
import type { Screen } from "./screen.ts";
import type { Span } from "./style.ts";
import type { Transcript } from "./transcript.ts";

interface TtyOptions {
  screen: Screen;
  history: LineHistory;
  transcript?: Transcript;
  /** Gets the actions that only a page can carry out. */
  onAction?: (action: Action) => void;
}

export class Tty {
  /** The line being edited. */
  readonly line: Signal<Line> = signal(Line.EMPTY);
  /** The prompt of a command that waits for input, if one does. */
  readonly question: Signal<string | undefined> = signal();

  #connection: ProtocolClient;
  #options: TtyOptions;
  #screen: Screen;
  #editor: LineEditor;
  #printer: Printer;
  #completer: Completer;
  #joiner = new LineJoiner();
  /** Lines that nobody has read yet. Null is the end of input. */
  #typedAhead: (string | null)[] = [];
  /** The first half of a character. Firefox may deliver an emoji as two keys. */
  #half = "";
  #state: ConnectionState | undefined;
  #unsubscribes: (() => void)[];

  constructor(connection: ProtocolClient, options: TtyOptions) {
    this.#connection = connection;
    this.#options = options;
    this.#screen = options.screen;
    this.#editor = new LineEditor(options.history);
    this.#printer = new Printer(options.screen);
    this.#completer = new Completer(connection, {
      editor: this.#editor,
      screen: this.#screen,
      onDone: (keys) => this.press(keys),
    });
    connection.columns = () => this.#screen.columns;
    // Later, so that the connection has finished with the frame that changed the signal.
    const updateSoon = () => queueMicrotask(() => this.#update());
    this.#unsubscribes = [
      connection.listen((message) => this.#receive(message)),
      connection.state.subscribe((state) => this.#enter(state)),
      ...[connection.state, connection.busy, connection.context].map((value) => value.subscribe(updateSoon)),
    ];
  }

  /** The operator links that it does not show, since it is presented. */
  get withheldLinks(): Signal<string[]> {
    return this.#printer.operatorLinks.withheld;
  }

  get hasUnsentText(): boolean {
    return this.#editor.line.text.trim() !== "" || this.#typedAhead.length > 0 || this.#joiner.isJoining;
  }

  press(keys: Keystroke[]): void {
    for (const key of keys.flatMap((key) => this.#joinHalves(key))) {
      if (key === "interrupt") this.#interrupt();
      else if (!this.#completer.holds(key)) this.#press(key);
    }
    this.#update();
  }

  /** For a text box, which does its own editing. */
  setLine(line: Line): void {
    this.#editor.line = line;
    this.#update();
  }

  /** Runs a command as if it were typed, and keeps the line being edited. False unless the shell is waiting. */
  run(text: string): boolean {
    if (!this.#hasReader() || this.#connection.busy.value || this.#joiner.isJoining) return false;
    this.#submit(text);
    this.#update();
    return true;
  }

  goOnFrom({ shown, question }: TerminalPast): void {
    this.#printer.goOnFrom(shown);
    this.question.value = question;
    this.#update();
  }

  setProjected(isProjected: boolean): void {
    this.#printer.setProjected(isProjected);
  }

  announce(text: string): void {
    this.#printer.notice(text);
  }

  dispose(): void {
    for (const unsubscribe of this.#unsubscribes) unsubscribe();
    this.#completer.cancel();
    this.#printer.dispose();
  }

  #joinHalves(key: Keystroke): Keystroke[] {
    const text = typeof key === "string" ? "" : this.#half + key.text;
    this.#half = text.match(/[\ud800-\udbff]$/)?.[0] ?? "";
    if (typeof key === "string") return [key];
    return text === this.#half ? [] : [{ text: text.slice(0, text.length - this.#half.length) }];
  }

  #press(key: Keystroke): void {
    const isEmpty = this.#editor.line.text === "";
    this.#editor.press(key);
    // A command of several lines that was recalled is typed again, line by line.
    if (key === "enter") this.#editor.take().split("\n").forEach((line) => this.#submit(line));
    else if (key === "delete-or-end" && isEmpty && !this.#connection.isOver) {
      this.#submit(this.#connection.busy.value || this.#joiner.isJoining ? null : "exit");
    } else if (key === "complete") this.#pressTab();
    else if (key === "clear-screen") this.#screen.clear({ scrollback: false });
  }

  #submit(text: string | null): void {
    if (text !== "" || !this.#connection.isOver) this.#typedAhead.push(text);
    this.#connection.restart();
  }

  #interrupt(): void {
    this.#completer.cancel();
    this.#printer.dropFlood();
    this.#echo(`${this.#editor.take()}^C`);
    this.#typedAhead = [];
    this.#remember(this.#joiner.take());
    this.question.value = undefined;
    this.#connection.send({ type: "interrupt" });
  }

  #update(): void {
    if (!this.#connection.busy.value) {
      this.question.value = undefined;
      this.#printer.endCommand();
    }
    while (this.#typedAhead.length > 0 && this.#hasReader()) this.#hand(this.#typedAhead.shift()!);
    if (this.#hasReader()) this.#screen.endLine();
    const { line, searchPrompt } = this.#editor;
    const prompt: Span[] = searchPrompt ? [{ text: searchPrompt, style: "muted" }] : this.#prompt();
    this.#screen.edit({ prompt: [...this.#status(), ...prompt], line });
    this.line.value = line;
  }

  #hasReader(): boolean {
    const { state, busy } = this.#connection;
    return state.value === "online" && (!busy.value || this.question.value !== undefined);
  }

  #hand(text: string | null): void {
    this.#printer.flush();
    if (text !== null || this.question.value) this.#echo(text ?? "");
    if (this.question.value !== undefined) this.#answer(text);
    else if (text !== null) this.#join(text);
    // Ctrl-D ends an unfinished command, so that the shell says what it lacks. One too many must not end the thread.
    else this.#run(this.#joiner.takeUnfinished());
  }

  #answer(text: string | null): void {
    if (this.#isRefused(text ?? "")) return;
    this.question.value = undefined;
    this.#connection.send({ type: "input", text });
  }

  #join(line: string): void {
    const joiner = this.#joiner;
    const joined = joiner.add(line);
    if (joined) this.#run(joined.command);
    else if (joiner.hint) this.#screen.printLines({ text: joiner.hint, style: "muted" });
    if (joined?.isBrokenOff) this.#dropTypedAhead();
  }

  /** One that was given up too, so that its lines need not be typed again. */
  #remember(command: string): string {
    if (command.trim()) this.#options.history.add(command.replace(/\n$/, ""));
    return command;
  }

  #run(command: string): void {
    this.#remember(command);
    if (command.trim() && !this.#isRefused(command)) this.#connection.command(command);
  }

  #isRefused(text: string): boolean {
    const problem = whyTooLong(text);
    if (problem) {
      this.#printer.error(`Not sent: ${problem}.`);
      this.#dropTypedAhead();
    }
    return problem !== undefined;
  }

  #dropTypedAhead(): void {
    const count = this.#typedAhead.splice(0).filter((text) => text?.trim()).length;
    if (count > 0) this.#printer.notice(`Dropped ${plural(count, "line")} that you had typed ahead.`);
  }

  #echo(text: string): void {
    const prompt = this.#prompt().map((span) => ({ ...span, text: visible(span.text) }));
    this.#screen.printLines(...prompt, { text: `${visible(folded(text))}\n`, style: "plain" });
    const welcome = this.#connection.welcome.value;
    const own = this.question.value === undefined ? prompt.map(({ text }) => text).join("") : undefined;
    if (welcome) this.#options.transcript?.typed(welcome, { prompt: own, text });
  }

  #prompt(): Span[] {
    const { busy, context, welcome, state, isOver } = this.#connection;
    if (this.question.value !== undefined) return [{ text: this.question.value, style: "plain" }];
    if (busy.value || isOver || state.value === "connecting") return [];
    if (this.#joiner.isJoining) return [{ text: SECOND_PROMPT, style: "muted" }];
    const who = `${context.value.name}@${welcome.value?.tid}`;
    return [{ text: who, style: "prompt" }, { text: " $ ", style: "muted" }];
  }

  #status(): Span[] {
    const state = this.#connection.state.value;
    const notes = [];
    if (state === "connecting" || state === "reconnecting") notes.push(state);
    if (this.#typedAhead.length > 0) notes.push(`${plural(this.#typedAhead.length, "line")} waiting`);
    return notes.length > 0 ? [{ text: `(${notes.join(", ")}) `, style: "muted" }] : [];
  }

  #enter(state: ConnectionState): void {
    const { welcome, reason } = this.#connection;
    if (state === "online") {
      // They were meant for the old thread's descriptors.
      if (this.#state === "reconnecting" && !welcome.value!.resumed) {
        if (this.#remember(this.#joiner.take())) {
          this.#printer.notice("Dropped the command that you had begun.");
        }
        this.#dropTypedAhead();
      }
      this.#printer.welcome(welcome.value!, { hasCommand: this.#typedAhead.length > 0 });
    } else if (state === "ended" || state === "refused") {
      if (state === "ended") this.#printer.ending(reason.value!);
      else this.#printer.error(reason.value!);
      this.#remember(this.#joiner.take());
      this.#dropTypedAhead();
      const next = state === "ended" ? "start a new thread" : "try again";
      this.#screen.printLines({ text: `Press Enter to ${next}.`, style: "muted" });
    }
    this.#state = state;
  }

  #receive(message: ServerMessage): void {
    switch (message.type) {
      case "output":
        this.#printer.output(message);
        this.#options.transcript?.printed(this.#connection.welcome.value!, message);
        if (message.status !== undefined) this.question.value = undefined;
        if (message.action) this.#act(message.action);
        return;
      case "changes":
        return this.#printer.changes(message.changes, this.#connection.context.value.following);
      case "notice":
        return this.#printer.notice(message.text);
      case "error":
        return this.#printer.error(message.message);
      case "completions":
        return this.#completer.receive(message);
    }
  }

  #act(action: Action): void {
    if (action.kind === "clear") this.#screen.clear({ scrollback: true });
    else if (action.kind === "input") {
      this.question.value = action.prompt;
      this.#update();
    } else this.#options.onAction?.(action);
  }

  /** In a command's input or a here-document, Tab is a character. */
  #pressTab(): void {
    if (this.question.value !== undefined || this.#joiner.isInDocument) this.#editor.press({ text: "\t" });
    else this.#completer.ask();
  }
}
