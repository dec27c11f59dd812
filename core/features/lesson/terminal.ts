// One terminal of a lesson: a thread with a real shell, at which the lesson's lines are typed.

import type { SysLib } from "../../kernel/syslib.ts";
import { STDOUT } from "../../kernel/terminal.ts";
import { endsByItself, waitText } from "../../kernel/wait.ts";
import type { CommandTable } from "../../shell/command_table.ts";
import { Shell } from "../../shell/shell.ts";
import { type ShellTerminal, unattended } from "../../shell/terminal.ts";
import { escapeLines, escapeText, StreamEscaper } from "../../text/mod.ts";
import type { TerminalText } from "../../timeline/timeline.ts";
import type { LessonRoom } from "./room.ts";

export interface LessonTerminalOptions {
  room: LessonRoom;
  commands: CommandTable;
  pace: ShellTerminal["pace"];
  show(text: Omit<TerminalText, "step">): void;
}

export class LessonTerminal {
  readonly #sys: SysLib;
  readonly #shell: Shell;
  readonly #show: (style: TerminalText["style"], text: string) => void;
  readonly #escaper = new StreamEscaper(escapeLines);
  /** Of the bytes that were written last. */
  #style: TerminalText["style"] = "plain";
  #isBusy = false;
  /** Present while a command waits for a line. */
  #reader: { withoutPrompt(line: string): string; answer(line: string | null): void } | undefined;

  constructor(name: string, { room, commands, pace, show }: LessonTerminalOptions) {
    this.#show = (style, text) => text && show({ tid: this.#sys.tcb.tid, style, text });
    const screen = unattended({
      write: (fd, bytes) => this.#write(fd === STDOUT ? "plain" : "error", bytes),
      inform: (text) => this.#say("muted", text),
      pace,
    });
    const terminal: ShellTerminal = {
      ...screen,
      interactive: true,
      remark: (text) => this.#say("muted", `${text}\n`),
      readLine: (prompt) => {
        this.#say("plain", prompt);
        // A pasted session has the question in front of its answer.
        const withoutPrompt = (line: string) => line.startsWith(prompt) ? line.slice(prompt.length) : line;
        return new Promise((resolve) => this.#reader = { withoutPrompt, answer: resolve });
      },
    };
    this.#sys = room.kernel.spawn({ ...room.admit(), name, terminal });
    this.#shell = new Shell(this.#sys, { commands, terminal, room: room.servicesFor(this.#sys.tcb) });
  }

  get hasEnded(): boolean {
    return this.#sys.tcb.terminated;
  }

  get isReading(): boolean {
    return this.#reader !== undefined;
  }

  /** What its command waits in, unless that command has ended or waits for a line. */
  get blockedIn(): string | undefined {
    const { waiting } = this.#sys.tcb;
    return this.#isBusy && !this.#reader ? waiting ? waitText(waiting) : "its command" : undefined;
  }

  /** Its command will go on by itself, as after a sleep. */
  get isWorking(): boolean {
    const { kernel, tcb } = this.#sys;
    const ofLine = kernel.threads.all().filter((thread) =>
      thread === tcb || this.#shell.isPartOfLine(thread.tid)
    );
    return this.#isBusy &&
      ofLine.some(({ waiting }) => !waiting || endsByItself(waiting));
  }

  /** `^C` and `^D` stand for those keys. */
  type(given: string): void {
    const { tcb } = this.#sys;
    const line = this.#reader?.withoutPrompt(given) ?? given;
    const [answer, key] = [this.#reader?.answer, line.trim()];
    this.#reader = undefined;
    if (!this.#isBusy) this.#show("prompt", `${tcb.name}@${tcb.tid} $ `);
    this.#show("plain", `${escapeText(line).replaceAll("\n", "\n> ")}\n`);
    if (key === "^C") tcb.interrupt();
    else if (answer) answer(key === "^D" ? null : line);
    else {
      tcb.interrupted = false;
      this.#isBusy = true;
      this.#shell.run(key === "^D" ? "exit" : line).finally(() => {
        this.#endBytes();
        this.#isBusy = false;
      });
    }
  }

  #write(style: TerminalText["style"], bytes: Uint8Array): void {
    if (style !== this.#style) this.#endBytes();
    this.#style = style;
    this.#show(style, this.#escaper.push(bytes));
  }

  #say(style: TerminalText["style"], text: string): void {
    this.#endBytes();
    this.#show(style, escapeText(text));
  }

  /** The start of a character must not wait for its rest behind other text. */
  #endBytes(): void {
    this.#show(this.#style, this.#escaper.end());
  }
}
