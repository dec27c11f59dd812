// `threados shell` for a person: a prompt, history and completion, with notices above the line.

import process from "node:process";
import { createInterface, type Interface } from "node:readline";
import { styleText } from "node:util";
import { ChangeNotices } from "../../core/inspect/change_notices.ts";
import type { Output } from "../../core/protocol/frames.ts";
import { promptOf } from "../../core/protocol/transcriber.ts";
import { Status } from "../../core/shell/errors.ts";
import { folded, LineJoiner, SECOND_PROMPT, unfolded } from "../../core/shell/language/joiner.ts";
import { escapeLine, escapeText, plural, utf8 } from "../../core/text/mod.ts";
import { CommandRunner, type Console } from "./command_runner.ts";
import type { OpenTransport } from "./transports.ts";

const ERASE_LINE = "\r\x1b[J";
const ERASE_SCREEN = "\x1b[H\x1b[2J\x1b[3J";
const MOST_RECALLED = 1000;

/** Returns the last command's status. */
export async function converse(transport: OpenTransport, name: string | undefined): Promise<number> {
  let runner: CommandRunner | undefined;
  const tty = new LineTerminal(async (line) => await runner?.complete(line) ?? { start: 0, words: [] });
  const notices = new ChangeNotices((line) => tty.remark(line));
  const console: Console = {
    show: (output) => tty.show(output),
    ask: (prompt) => tty.ask(escapeLine(prompt)),
    async readAll({ what }) {
      tty.remark(`Paste ${what}, and end it with Ctrl-D.`);
      let text = "";
      for (let line; (line = await tty.ask("")) !== null;) text += `${line}\n`;
      return utf8(text);
    },
    changed: (changes) => notices.add(changes, runner?.client.context.value.following ?? []),
  };

  try {
    runner = await CommandRunner.start(transport, { console, name, hello: { terminal: true } });
    const { client } = runner;
    const { tid, role } = client.welcome.value!;
    client.columns = () => process.stdout.columns;
    tty.onInterrupt = () => client.send({ type: "interrupt" });
    tty.remark(`You are thread ${tid}, ${role}. Try tour or help; Ctrl-D leaves.`);
    const ended = client.next(() => false).then(() => null);
    let status: number = Status.ok;
    while (true) {
      const prompt = escapeLine(promptOf({ name: client.context.value.name, tid }));
      const line = await Promise.race([ended, tty.readCommand(prompt)]);
      if (line === null) return client.isOver && !client.hasExited ? Status.failed : status;
      status = await runner.run(line) ?? status;
    }
  } finally {
    notices.dispose();
    tty.close();
  }
}

class LineTerminal {
  onInterrupt = () => {};
  readonly #readline: Interface;
  readonly #close: () => void;
  readonly #typedAhead: string[] = [];
  readonly #joiner = new LineJoiner();
  /** Whole commands, the newest first. */
  #history: string[] = [];
  #firstPrompt = "";
  #isAsking = false;
  #reader: ((line: string | null) => void) | undefined;
  #isMidLine = false;

  constructor(complete: (line: string) => Promise<{ start: number; words: string[] }>) {
    this.#readline = createInterface({
      input: process.stdin,
      output: process.stdout,
      historySize: MOST_RECALLED,
      completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
        if (this.#joiner.isInDocument) return done(null, [[`${line}\t`], line]);
        complete(line).then(({ start, words }) => {
          const ending = words.length === 1 ? " " : "";
          done(null, [words.map((word) => escapeLine(word) + ending), line.slice(start)]);
        }, () => done(null, [[], line]));
      },
    });
    this.#readline.on("line", (typed) => {
      for (const line of unfolded(typed).split("\n")) {
        if (this.#reader) this.#answer(line);
        else this.#typedAhead.push(line);
      }
    });
    // Readline would keep each line by itself, and the answers to commands too.
    this.#readline.on("history", (history) => history.splice(0, Infinity, ...this.#history));
    this.#readline.on("SIGINT", () => this.#interrupt());
    // Ctrl-D would close readline for good, but it may only mean the end of one command's input.
    this.#close = this.#readline.close.bind(this.#readline);
    this.#readline.close = () => {
      process.stdout.write("\n");
      this.#answer(null);
    };
    process.stdin.on("end", () => this.#answer(null));
  }

  /** The lines of one whole command. Null after Ctrl-D, unless that only ends an unfinished one. */
  async readCommand(prompt: string): Promise<string | null> {
    const joiner = this.#joiner;
    this.#firstPrompt = prompt;
    this.#isAsking = false;
    while (true) {
      const line = await this.#readLine(joiner.isJoining ? SECOND_PROMPT : prompt);
      if (line === null) return joiner.isJoining ? this.#remember(joiner.takeUnfinished()) : null;
      const joined = joiner.add(line);
      if (joined?.isBrokenOff) this.#dropTypedAhead();
      if (joined) return this.#remember(joined.command);
      if (joiner.hint) this.remark(joiner.hint);
    }
  }

  /** A line for a command. Null after Ctrl-D, and never settled after Ctrl-C. */
  ask(prompt: string): Promise<string | null> {
    this.#isAsking = true;
    return this.#readLine(prompt);
  }

  #readLine(prompt: string): Promise<string | null> {
    if (this.#isMidLine) process.stdout.write("\n");
    this.#isMidLine = false;
    const typed = this.#typedAhead.shift();
    if (typed !== undefined) return Promise.resolve(typed);
    this.#readline.setPrompt(prompt);
    this.#readline.prompt(true);
    return new Promise((resolve) => this.#reader = resolve);
  }

  show({ stdout = "", stderr = "", remark = "", info, action }: Output): void {
    if (action?.kind === "clear") process.stdout.write(ERASE_SCREEN);
    if (stdout + stderr + remark === "") return;
    const { rows } = this.#readline.getCursorPos();
    if (this.#reader) process.stdout.write(`${rows > 0 ? `\x1b[${rows}A` : ""}${ERASE_LINE}`);
    this.#write(stdout);
    this.#write(stderr, info ? undefined : "red");
    this.#write(remark && (this.#isMidLine ? "\n" : "") + remark, "dim");
    if (!this.#reader) return;
    // Readline goes up by as many rows as the line had before it draws it again.
    process.stdout.write("\n".repeat(rows + (this.#isMidLine ? 1 : 0)));
    this.#isMidLine = false;
    this.#readline.prompt(true);
  }

  remark(text: string): void {
    this.show({ type: "output", remark: `${text}\n` });
  }

  close(): void {
    if (this.#isMidLine || this.#reader) process.stdout.write("\n");
    this.#close();
  }

  #write(text: string, style?: "red" | "dim"): void {
    if (text === "") return;
    const safe = escapeText(text);
    process.stdout.write(style && !Deno.noColor ? styleText(style, safe, { validateStream: false }) : safe);
    this.#isMidLine = !text.endsWith("\n");
  }

  #remember(command: string): string {
    const line = folded(command.replace(/\n$/, ""));
    if (line.trim() && line !== this.#history[0]) {
      this.#history = [line, ...this.#history].slice(0, MOST_RECALLED);
    }
    Object.assign(this.#readline, { history: [...this.#history] });
    return command;
  }

  #answer(line: string | null): void {
    const reader = this.#reader;
    this.#reader = undefined;
    this.#readline.setPrompt("");
    reader?.(line);
  }

  #dropTypedAhead(): void {
    const count = this.#typedAhead.splice(0).length;
    if (count > 0) this.remark(`Dropped ${plural(count, "line")} that you had typed ahead.`);
  }

  #interrupt(): void {
    this.#typedAhead.length = 0;
    this.#readline.write(null, { ctrl: true, name: "e" });
    this.#readline.write(null, { ctrl: true, name: "u" });
    if (this.#joiner.isJoining) {
      this.#remember(this.#joiner.take());
      this.#readline.setPrompt(this.#firstPrompt);
      this.#readline.prompt();
    } else if (this.#isAsking && this.#reader) {
      this.#reader = undefined;
      this.#readline.setPrompt("");
      process.stdout.write("^C\n");
    }
    this.onInterrupt();
  }
}
