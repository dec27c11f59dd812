// A client's screen and keyboard, as its thread and its jobs see them.

import type { Timer } from "../base/timer.ts";
import { SystemError } from "../fs/errors.ts";
import type { Output } from "../protocol/frames.ts";
import type { Action, Replay, WantedFile } from "../shell/actions.ts";
import { type Audience, type Reservation, type ShellTerminal, unattended } from "../shell/terminal.ts";
import { FileSlot } from "./file_slot.ts";
import { Keyboard } from "./keyboard.ts";
import { type LastFields, OutputBuffer } from "./output_buffer.ts";
import type { Account, Pace } from "./pacing/pacer.ts";

/** About what a job's thread, shell and output buffer take, with all its descriptors in use. */
const BYTES_PER_JOB = 20 * 1024;

export interface RemoteTerminalOptions {
  account: Account;
  /** That of the room. A person's terminal is told at which step each thing was printed. */
  history: { readonly last: number };
  /** A promise while the client is too far behind with reading for more to be printed. */
  catchingUp(): Promise<void> | undefined;
  /** Makes the function that sends output which belongs to no request. */
  newSender(): (frame: Output) => void;
}

/** What appears on a terminal: a command line, a line for a command that reads, or output. */
export type TerminalEvent = { type: "command" | "input"; line: string } | Output;

export class RemoteTerminal implements ShellTerminal, Audience {
  /** A person's terminal, as opposed to a program. */
  interactive = false;
  /** It gets what is printed as exact bytes, and not as text that is safe to show. */
  wantsBytes = false;
  /** Present while a copy of the terminal is kept. */
  watcher: ((event: TerminalEvent) => void) | undefined;
  /** Present while a command waits for a file. */
  fileSlot: FileSlot | undefined;
  readonly keyboard: Keyboard;
  readonly after: Timer;
  readonly #options: RemoteTerminalOptions;
  #output: OutputBuffer | undefined;
  /** It goes out with the last frame of the command. */
  #replay: Replay | undefined;
  /** While any runs, the output of jobs is private too, since one that is interrupted prints as a job does. */
  #privateCommands = 0;
  #offered: { packed: Uint8Array; memory: Reservation } | undefined;

  constructor(options: RemoteTerminalOptions) {
    this.#options = options;
    this.after = options.account.clock.after;
    this.keyboard = new Keyboard(options.account.memory.reserve());
  }

  get audience(): Audience | undefined {
    return this.interactive ? this : undefined;
  }

  /** What is printed from now on is the reply to this command. */
  beginCommand({ id, line }: { id?: number; line: string }, send?: (frame: Output) => void): void {
    this.watcher?.({ type: "command", line });
    this.#output = this.#newBuffer(id, send);
  }

  /** Sends what is left. A command's last frame has its status. */
  endRequest(last?: LastFields): void {
    this.#output?.end(last && { ...last, replay: this.#replay });
    this.#output = this.#replay = undefined;
  }

  keepPrivate(): () => void {
    this.#privateCommands++;
    return () => void this.#privateCommands--;
  }

  /** The timeline of the latest offer, for the page to fetch. */
  get offered(): Uint8Array | undefined {
    return this.#offered?.packed;
  }

  offer(replay: Replay, packed?: Uint8Array): void {
    this.withdrawOffer();
    try {
      if (packed) {
        const memory = this.reserve();
        memory.resize(packed.length);
        this.#offered = { packed, memory };
      }
      this.#replay = replay;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      this.remark(`this run cannot be stepped through: ${error.message}`);
    }
  }

  withdrawOffer(): void {
    this.#offered?.memory.resize(0);
    this.#offered = this.#replay = undefined;
  }

  write(fd: number, bytes: Uint8Array): void {
    this.#buffer.write(fd, bytes);
  }

  inform(text: string): void {
    this.#buffer.inform(text);
  }

  remark(text: string): void {
    this.#buffer.remark(text);
  }

  act(action: Action): void {
    if (action.kind !== "show") return this.#buffer.act(action);
    if (this.#replay) this.#buffer.act(action, this.#replay);
    this.#replay = undefined;
  }

  readFile(
    wanted: WantedFile,
    { memory, isOver }: { memory: Reservation; isOver: AbortSignal },
  ): Promise<Uint8Array> {
    this.fileSlot = new FileSlot(wanted, memory);
    isOver.addEventListener("abort", () => this.fileSlot = undefined);
    this.act({ kind: "file", ...wanted });
    return this.fileSlot.bytes;
  }

  readLine(prompt: string): Promise<string | null> {
    if (this.keyboard.isEmpty) this.act({ kind: "input", prompt });
    const line = this.keyboard.readLine();
    if (this.watcher && this.#privateCommands === 0) {
      line.then((text) => this.watcher?.({ type: "input", line: text ?? "" }));
    }
    return line;
  }

  pace(holdsOthersUp = false): Promise<void> | undefined {
    return this.#catchingUp(holdsOthersUp) ?? this.#options.account.pace();
  }

  reserve(): Reservation {
    return this.#options.account.memory.reserve();
  }

  forJob(): ReturnType<ShellTerminal["forJob"]> {
    const { account } = this.#options;
    const memory = this.reserve();
    memory.resize(BYTES_PER_JOB);
    const output = this.#newBuffer();
    const paceOfJob: Pace = account.newTask({ startsNow: true });
    const terminal = unattended({
      write: (fd, bytes) => output.write(fd, bytes),
      pace: (holdsOthersUp = false) => this.#catchingUp(holdsOthersUp) ?? paceOfJob(),
      reserve: () => this.reserve(),
      after: this.after,
    });
    const end = () => {
      output.end();
      memory.resize(0);
    };
    return { ...terminal, end };
  }

  #catchingUp(holdsOthersUp: boolean): Promise<void> | undefined {
    return holdsOthersUp ? undefined : this.#options.catchingUp();
  }

  /** What a `syscall` frame prints belongs to no command, so it goes out without an id. */
  get #buffer(): OutputBuffer {
    return this.#output ??= this.#newBuffer();
  }

  #newBuffer(id?: number, send = this.#options.newSender()): OutputBuffer {
    const { history, account } = this.#options;
    const began = history.last;
    const sendWithSteps = (frame: Output) =>
      send({ ...frame, step: history.last, began: frame.part === 0 ? began : undefined });
    const forPerson = this.interactive;
    return new OutputBuffer(id, {
      send: (frame) => {
        this.watcher?.(frame);
        (forPerson ? sendWithSteps : send)(frame);
      },
      clock: account.clock,
      forPerson,
      asBytes: this.wantsBytes,
      isPrivate: () => this.#privateCommands > 0,
    });
  }
}
