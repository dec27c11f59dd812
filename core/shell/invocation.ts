// One run of one command: where its input comes from, how it speaks to its user, and the memory that it holds.

import { concat } from "../base/bytes.ts";
import type { Key } from "../base/services.ts";
import { SystemError } from "../fs/errors.ts";
import type { KernelView } from "../inspect/kernel_view.ts";
import { isDevice, isTerminal } from "../kernel/channels.ts";
import { readFile, type SystemCalls } from "../kernel/syslib.ts";
import { STDERR, STDIN, STDOUT } from "../kernel/terminal.ts";
import { quote } from "../text/mod.ts";
import type { Action, WantedFile } from "./actions.ts";
import type { Chunk, Frame, ShellContext } from "./context.ts";
import { Status, UsageError } from "./errors.ts";
import { printForCall, readFrom, STANDARD_NAMES, writeTo } from "./io.ts";
import { type Blame, labelOf, report } from "./language/failures.ts";
import { isTyped, type Place } from "./language/syntax.ts";
import { PIECE } from "./limits.ts";
import { collect } from "./lines.ts";
import { EmptiedFiles } from "./losses.ts";
import { bytesOf } from "./raw_text.ts";
import { ROOM, type ShellRoom } from "./room.ts";
import type { Reservation } from "./terminal.ts";

export class Invocation {
  readonly shell: ShellContext;
  readonly sys: SystemCalls;
  readonly view: KernelView;
  readonly place: Place;
  /** It is all that its thread was started for. */
  readonly isFinal: boolean;
  /** Set it to end without success, but without an error either, as `grep` does when nothing matches. */
  status: number = Status.ok;
  /** It reads no more than this much of its input. */
  wanted = Infinity;
  readonly #blame: Blame;
  readonly #reservations: Reservation[] = [];
  /** The descriptors that it has opened for itself. */
  readonly #opened: number[] = [];
  #emptied: EmptiedFiles | undefined;
  #latestInput: Reservation | undefined;
  #unprinted = { chunks: [] as Uint8Array[], size: 0 };
  #remark: string | undefined;

  constructor(readonly frame: Frame, blame: Blame & { isFinal: boolean }) {
    this.shell = frame.shell;
    this.sys = frame.shell.sys;
    this.view = frame.shell.view;
    this.place = blame.place;
    this.isFinal = blame.isFinal;
    this.#blame = blame;
  }

  /** What is printed goes to the terminal, not to a pipe or a file. */
  get toTerminal(): boolean {
    return isTerminal(this.view.slot(STDOUT));
  }

  /** And a person reads it there, not a program. */
  get toPerson(): boolean {
    return this.toTerminal && this.shell.audience !== undefined;
  }

  get fromTerminal(): boolean {
    return isTerminal(this.view.slot(STDIN));
  }

  /** The terminal's width, if that is where the output goes and it is known. */
  get columns(): number | undefined {
    return this.toTerminal ? this.shell.columns : undefined;
  }

  get room(): ShellRoom {
    return this.service(ROOM);
  }

  /** Throws unless the room around the shell provides it. */
  service<T>(key: Key<T>): T {
    const service = this.shell.services?.find(key);
    if (service) return service;
    const here = this.shell.isInBackground
      ? "a private copy has only a disk and threads"
      : "here there is only a disk";
    throw new SystemError("EINVAL", `this needs a room, and ${here}`);
  }

  /** The named file or device, or else the standard input. `-` is that too, and `/-` is the file. */
  async *input(name?: string): AsyncGenerator<Uint8Array> {
    const isStdin = name === undefined || name === STANDARD_NAMES[STDIN] || name === "-";
    if (!isStdin && !isDevice(name)) return yield await this.readFile(name);
    const fd = isStdin ? STDIN : await this.open(name, "r");
    const slot = this.view.slot(fd);
    if (isTerminal(slot)) this.shell.audience?.remark("reading the terminal; Ctrl-D ends the input");
    if (!isDevice(slot.name ?? "")) this.shell.inputsRead++;
    for (let size = 0; size < this.wanted;) {
      await this.#flush();
      const chunk = await readFrom(this.shell, fd, this.wanted - size);
      await this.shell.pace();
      if (chunk.length === 0) break;
      (this.#latestInput ??= this.reserve()).resize(chunk.length);
      size += chunk.length;
      yield chunk;
    }
  }

  /** All of the input, if a file can hold it. It stops reading as soon as it cannot. */
  wholeInput(device?: string): Promise<Uint8Array> {
    return collect(this.input(device), this.reserve());
  }

  /** A file of the user's own computer, unless the standard input has been redirected. */
  async usersFile(wanted: WantedFile): Promise<Uint8Array> {
    if (!this.fromTerminal) return await this.wholeInput();
    const over = new AbortController();
    const bytes = this.shell.screen.readFile?.(wanted, { memory: this.reserve(), isOver: over.signal });
    if (!bytes) throw new UsageError("this needs a terminal, in the foreground");
    const whole = await this.sys.waitFor({ kind: "input" }, bytes).finally(() => over.abort());
    if (whole.length === 0) {
      throw new UsageError(`${wanted.what} is wanted, but the file or the standard input is empty`);
    }
    await this.#resume();
    return whole;
  }

  /** A whole file. It counts against the user's memory until the command reads another. */
  async readFile(name: string): Promise<Uint8Array> {
    if (isDevice(name) || name === STANDARD_NAMES[STDIN]) return await this.wholeInput(name);
    this.shell.inputsRead++;
    const bytes = await readFile(this.sys, name);
    (this.#latestInput ??= this.reserve()).resize(bytes.length);
    const doubt = this.view.doubtAbout(name);
    if (doubt) this.remark(`${quote(name)}: ${doubt}`);
    return bytes;
  }

  /** For what the command holds. It is given back when the command ends. */
  reserve(): Reservation {
    const reservation = this.shell.budget.reserve();
    this.#reservations.push(reservation);
    return reservation;
  }

  /** The descriptor is closed when the command ends. */
  async open(name: string, mode: string): Promise<number> {
    this.#emptied ??= new EmptiedFiles(this.shell);
    const open = () => this.sys.forShell({ call: "open", name, mode });
    const fd = this.sys.must(await this.#emptied.noteDuring(open));
    this.#opened.push(fd);
    return fd;
  }

  async close(): Promise<void> {
    for (const reservation of this.#reservations) reservation.resize(0);
    for (const fd of this.#opened) await this.sys.forShell({ call: "close", fd });
    this.#emptied?.tellIfLost(this.status);
  }

  print(chunk: Chunk): void | Promise<void> {
    if (chunk.length === 0) return;
    return this.frame.outlets
      ? printForCall(this.frame, { fd: STDOUT, chunk })
      : writeTo(this.frame, STDOUT, chunk);
  }

  /** Prints what the command gives, and then its remark. */
  async printAll(printed: Chunk | AsyncIterable<Chunk> | void, { isBuffered = false }): Promise<void> {
    if (typeof printed === "string" || printed instanceof Uint8Array) await this.print(printed);
    else if (printed) {
      try {
        for await (const chunk of printed) {
          await (isBuffered ? this.#printSoon(chunk) : this.print(chunk));
          await this.shell.pace();
        }
      } finally {
        await this.#flush();
      }
    }
    if (this.#remark !== undefined && !this.isQuiet) this.shell.audience?.remark(this.#remark);
  }

  /** Prints when a good piece has come together, or before the command reads on, warns or ends. */
  #printSoon(chunk: Chunk): void | Promise<void> {
    this.#unprinted.chunks.push(bytesOf(chunk));
    if ((this.#unprinted.size += chunk.length + 1) >= PIECE) return this.#flush();
  }

  #flush(): void | Promise<void> {
    const { chunks } = this.#unprinted;
    if (chunks.length === 0) return;
    this.#unprinted = { chunks: [], size: 0 };
    return this.print(concat(chunks));
  }

  /** Prints on stderr, behind the command's name. */
  async warn(text: string): Promise<void> {
    await this.#flush();
    await writeTo(this.frame, STDERR, `${labelOf(this.#blame)}${text}\n`);
  }

  /** Reports an error after which the command goes on. It will end as one that failed. */
  async complain(error: SystemError | UsageError): Promise<void> {
    await this.#flush();
    this.status = await report(error, this.frame, this.#blame);
  }

  /** A program and `$(…)` make no remarks. */
  get isQuiet(): boolean {
    return !isTyped(this.place) || Boolean(this.frame.isCaptured);
  }

  /** Says something dimly, after all that the command prints. */
  remark(text: string): void {
    this.#remark = text;
  }

  act(action: Action): void {
    if (!this.shell.audience) throw new UsageError("this needs a terminal, in the foreground");
    this.shell.audience.act(action);
  }

  /** Throws unless the user agrees to `consequence`, such as "this erases 3 files". */
  async confirm(consequence: string): Promise<void> {
    if (!this.shell.audience) throw new UsageError(`${consequence}; add -y to go ahead`, Status.failed);
    const answer = this.sys.must(await this.sys.cin(`${consequence}. Go ahead? [y/N] `));
    if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) throw new UsageError("nothing was changed", Status.failed);
    await this.#resume();
  }

  /** The user may have taken any time, in which their key may have been renewed. */
  async #resume(): Promise<void> {
    await this.shell.room?.checkKey();
    await this.shell.pace();
  }
}
