// One run of one command: where its input comes from, how it speaks to its user, and the memory that it holds.

import type { Key } from "../base/services.ts";
import { SystemError } from "../fs/errors.ts";
import { MAX_FILE_SIZE } from "../fs/inode.ts";
import type { KernelView } from "../inspect/kernel_view.ts";
import { readFile, type SystemCalls } from "../kernel/syslib.ts";
import { quote } from "../text/mod.ts";
import type { Action } from "./actions.ts";
import type { Chunk, Frame, ShellContext } from "./context.ts";
import { InputFailed, Status, UsageError } from "./errors.ts";
import { type Blame, labelOf, report } from "./language/failures.ts";
import type { Place } from "./language/syntax.ts";
import { bytesOf } from "./raw_text.ts";
import { ROOM, type ShellRoom } from "./room.ts";
import { Capture, collect } from "./streams/buffers.ts";
import { DEVICES, STDIN_DEVICE, TERMINAL } from "./streams/devices.ts";
import { type Streams, writeTo } from "./streams/streams.ts";
import type { Reservation } from "./terminal.ts";

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export class Invocation {
  readonly shell: ShellContext;
  readonly sys: SystemCalls;
  readonly view: KernelView;
  readonly place: Place;
  /** The streams as they are without the command's own redirections and pipes. */
  readonly surroundings: Streams;
  /** Set it to end without success, but without an error either, as `grep` does when nothing matches. */
  status: number = Status.ok;
  /** It reads no more than this much of its input. */
  wanted = Infinity;
  readonly #blame: Blame;
  readonly #reservations: Reservation[] = [];
  #latestFile: Reservation | undefined;
  #remark: string | undefined;

  constructor(readonly frame: Frame, blame: Blame & { surroundings: Streams }) {
    this.shell = frame.shell;
    this.sys = frame.shell.sys;
    this.view = frame.shell.view;
    this.place = blame.place;
    this.surroundings = blame.surroundings;
    this.#blame = blame;
  }

  /** What is printed goes to the terminal, not to a pipe or a file. */
  get toTerminal(): boolean {
    return this.frame.streams.stdout === TERMINAL.stdout;
  }

  /** And a person reads it there, not a program. */
  get toPerson(): boolean {
    return this.toTerminal && this.shell.audience !== undefined;
  }

  get fromTerminal(): boolean {
    return this.frame.streams.stdin === TERMINAL.stdin;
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
    const isStdin = name === undefined || name === STDIN_DEVICE || name === "-";
    const input = isStdin ? this.frame.streams.stdin : DEVICES.get(name);
    if (!input) return yield await this.readFile(name!);
    if (input === TERMINAL.stdin) this.shell.audience?.remark("reading the terminal; Ctrl-D ends the input");
    let size = 0;
    while (size < this.wanted) {
      const chunk = await input.read(Math.min(this.wanted - size, MAX_FILE_SIZE), this.shell);
      await this.shell.pace();
      if (chunk.length === 0) break;
      size += chunk.length;
      yield chunk;
    }
    // In `cat missing | wc`, a count of nothing would mislead. A program gets it all the same, as in sh.
    if (input.hasFailed && size === 0 && this.place.name === undefined) throw new InputFailed();
  }

  /** All of the input, if a file can hold it. It stops reading as soon as it cannot. */
  async wholeInput(device?: string): Promise<Uint8Array> {
    const bytes = await collect(this.input(device), this.reserve());
    if (device === undefined && this.frame.streams.stdin.hasFailed) throw new InputFailed();
    return bytes;
  }

  /** A whole file. It counts against the user's memory until the command reads another. */
  async readFile(name: string): Promise<Uint8Array> {
    if (DEVICES.has(name) || name === STDIN_DEVICE) return await this.wholeInput(name);
    const bytes = await readFile(this.sys, name);
    (this.#latestFile ??= this.reserve()).resize(bytes.length);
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

  releaseMemory(): void {
    for (const reservation of this.#reservations) reservation.resize(0);
  }

  print(chunk: Chunk): void | Promise<void> {
    if (chunk.length > 0) return writeTo(this.frame.streams.stdout, bytesOf(chunk), this.shell);
  }

  /** Prints on stderr, behind the command's name. */
  async warn(text: string): Promise<void> {
    await writeTo(this.frame.streams.stderr, bytesOf(`${labelOf(this.#blame)}${text}\n`), this.shell);
  }

  /** Reports an error after which the command goes on. It will end as one that failed. */
  async complain(error: SystemError | UsageError): Promise<void> {
    this.status = await report(error, this.frame, this.#blame);
  }

  /** A program and `$(…)` make no remarks. */
  get isQuiet(): boolean {
    return this.place.name !== undefined || this.surroundings.stdout instanceof Capture;
  }

  /** Says something dimly, after all that the command prints. */
  remark(text: string): void {
    this.#remark = text;
  }

  finish(): void {
    if (this.#remark !== undefined && !this.isQuiet) this.shell.audience?.remark(this.#remark);
  }

  act(action: Action): void {
    if (!this.shell.audience) throw new UsageError("this needs a terminal, in the foreground");
    this.shell.audience.act(action);
  }

  /** Throws unless the user agrees to `consequence`, such as "this erases 3 files". */
  async confirm(consequence: string): Promise<void> {
    if (!this.shell.audience) {
      throw new UsageError(`${consequence}; add -y to go ahead`, Status.failed);
    }
    const answer = this.sys.must(await this.sys.cin(`${consequence}. Go ahead? [y/N] `));
    if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) throw new UsageError("nothing was changed", Status.failed);
    // The question may have stood for any time.
    await this.shell.room?.checkKey();
    await this.shell.pace();
  }
}
