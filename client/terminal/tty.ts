// Joins keys, screen and connection. Lines are edited even while a command runs.

import { type Signal, signal } from "@preact/signals";
import type { ConnectionState, ProtocolClient } from "../../core/protocol/client.ts";
import type { Output, ServerMessage } from "../../core/protocol/frames.ts";
import type { TerminalPast } from "../../core/protocol/transcriber.ts";
import type { Action } from "../../core/shell/actions.ts";
import { plural } from "../../core/text/mod.ts";
import { Completer } from "./completion.ts";
import type { LineHistory } from "./history.ts";
import type { Keystroke } from "./keys.ts";
import { Line } from "./line.ts";
import { LineEditor } from "./line_editor.ts";
import { LineReader } from "./line_reader.ts";
import { Printer } from "./printer.ts";
import type { Screen } from "./screen.ts";
import type { Span } from "./style.ts";
import { transcript } from "./transcript.ts";

interface TtyOptions {
  screen: Screen;
  history: LineHistory;
  /** Gets the actions that only a page can carry out. */
  onAction(action: Action): void;
}

export class Tty {
  /** The line being edited. */
  readonly line: Signal<Line> = signal(Line.EMPTY);
  readonly printer: Printer;
  readonly reader: LineReader;

  #connection: ProtocolClient;
  #onAction: TtyOptions["onAction"];
  #screen: Screen;
  #editor: LineEditor;
  #completer: Completer;
  /** The first half of a character. Firefox may deliver an emoji as two keys. */
  #half = "";
  #state: ConnectionState | undefined;
  #unsubscribes: (() => void)[];

  constructor(connection: ProtocolClient, { screen, history, onAction }: TtyOptions) {
    this.#connection = connection;
    this.#onAction = onAction;
    this.#screen = screen;
    const editor = this.#editor = new LineEditor(history);
    const printer = this.printer = new Printer(screen);
    this.reader = new LineReader(connection, { screen, printer, history });
    this.#completer = new Completer(connection, { editor, screen, onDone: (keys) => this.press(keys) });
    connection.columns = () => screen.columns;
    // Later, so that the connection has finished with the frame that changed the signal.
    const updateSoon = () => queueMicrotask(() => this.#update());
    this.#unsubscribes = [
      connection.listen((message) => this.#receive(message)),
      connection.state.subscribe((state) => this.#enter(state)),
      ...[connection.state, connection.busy, connection.context].map((value) => value.subscribe(updateSoon)),
    ];
  }

  get hasUnsentText(): boolean {
    const { typedAhead, joiner } = this.reader;
    return this.#editor.line.text.trim() !== "" || typedAhead.length > 0 || joiner.isJoining;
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
    if (!this.reader.isReading || this.#connection.busy.value || this.reader.joiner.isJoining) return false;
    this.reader.submit(text);
    this.#update();
    return true;
  }

  goOnFrom({ shown, question }: TerminalPast): void {
    this.printer.goOnFrom(shown);
    this.reader.question.value = question;
    this.#update();
  }

  dispose(): void {
    for (const unsubscribe of this.#unsubscribes) unsubscribe();
    this.#completer.cancel();
    this.printer.dispose();
  }

  #joinHalves(key: Keystroke): Keystroke[] {
    const text = typeof key === "string" ? "" : this.#half + key.text;
    this.#half = text.match(/[\ud800-\udbff]$/)?.[0] ?? "";
    if (typeof key === "string") return [key];
    return text === this.#half ? [] : [{ text: text.slice(0, text.length - this.#half.length) }];
  }

  #press(key: Keystroke): void {
    const { reader } = this;
    const isEmpty = this.#editor.line.text === "";
    this.#editor.press(key);
    // A command of several lines that was recalled is typed again, line by line.
    if (key === "enter") this.#editor.take().split("\n").forEach((line) => reader.submit(line));
    else if (key === "delete-or-end" && isEmpty && !this.#connection.isOver) {
      reader.submit(this.#connection.busy.value || reader.joiner.isJoining ? null : "exit");
    } else if (key === "complete") this.#pressTab();
    else if (key === "clear-screen") this.#screen.clear({ scrollback: false });
  }

  /** In a command's input or a here-document, Tab is a character. */
  #pressTab(): void {
    const { question, joiner } = this.reader;
    if (question.value !== undefined || joiner.isInDocument) this.#editor.press({ text: "\t" });
    else this.#completer.ask();
  }

  #interrupt(): void {
    this.#completer.cancel();
    this.printer.dropFlood();
    this.reader.interrupt(this.#editor.take());
  }

  #update(): void {
    if (!this.#connection.busy.value) {
      this.reader.question.value = undefined;
      this.printer.endCommand();
    }
    this.reader.read();
    const { line, searchPrompt } = this.#editor;
    const prompt: Span[] = searchPrompt ? [{ text: searchPrompt, style: "muted" }] : this.reader.prompt;
    this.#screen.edit({ prompt: [...this.#status(), ...prompt], line });
    this.line.value = line;
  }

  #status(): Span[] {
    const [state, waiting] = [this.#connection.state.value, this.reader.typedAhead.length];
    const notes = [];
    if (state === "connecting" || state === "reconnecting") notes.push(state);
    if (waiting > 0) notes.push(`${plural(waiting, "line")} waiting`);
    return notes.length > 0 ? [{ text: `(${notes.join(", ")}) `, style: "muted" }] : [];
  }

  #enter(state: ConnectionState): void {
    const [{ welcome, reason }, { printer, reader }] = [this.#connection, this];
    if (state === "online") {
      // They were meant for the old thread's descriptors.
      if (this.#state === "reconnecting" && !welcome.value!.resumed) {
        if (reader.dropBegun()) printer.notice("Dropped the command that you had begun.");
        reader.dropTypedAhead();
      }
      printer.welcome(welcome.value!, { hasCommand: reader.typedAhead.length > 0 });
    } else if (state === "ended" || state === "refused") {
      if (state === "ended") printer.ending(reason.value!);
      else printer.error(reason.value!);
      reader.dropBegun();
      reader.dropTypedAhead();
      const next = state === "ended" ? "start a new thread" : "try again";
      this.#screen.printLines({ text: `Press Enter to ${next}.`, style: "muted" });
    }
    this.#state = state;
  }

  #receive(message: ServerMessage): void {
    switch (message.type) {
      case "output":
        return this.#output(message);
      case "changes":
        return this.printer.changes(message.changes, this.#connection.context.value.following);
      case "notice":
        return this.printer.notice(message.text);
      case "error":
        return this.printer.error(message.message);
      case "completions":
        return this.#completer.receive(message);
    }
  }

  #output(output: Output): void {
    const { status, action } = output;
    this.printer.output(output);
    transcript.printed(this.#connection.welcome.value!, output);
    if (status !== undefined) this.reader.question.value = undefined;
    if (action?.kind === "clear") this.#screen.clear({ scrollback: true });
    else if (action?.kind === "input") {
      this.reader.question.value = action.prompt;
      this.#update();
    } else if (action) this.#onAction(action);
  }
}
