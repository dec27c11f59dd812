// The entries of the file table that lead to no inode: the ends of pipes, the terminal and the other devices.
// They are shared, counted and numbered as a file's entries are. They have no seek pointer.

import type { FileTable, FileTableEntry, Holder } from "../fs/file_table.ts";
import type { Mode } from "../fs/modes.ts";
import { Pipe } from "./pipe.ts";
import type { Recorder } from "./recorder.ts";
import type { ChannelRow } from "./step.ts";
import type { Reservation } from "./terminal.ts";

/** What a descriptor leads to. */
export type Entry = FileTableEntry | Channel;

export const TTY = "/dev/tty";

/** The names that `open` understands although no file has them. */
const DEVICES = ["/dev/null", "/dev/zero", TTY] as const;
export type Device = typeof DEVICES[number];

export function isDevice(name: string): name is Device {
  return DEVICES.includes(name as Device);
}

export class Channel {
  /** How many descriptors lead here, and whose those are. The terminal's are not counted. */
  count = 0;
  readonly holders: Set<Holder> = new Set();

  constructor(readonly row: ChannelRow, readonly pipe?: Pipe) {}

  get id(): number {
    return this.row.id;
  }

  get mode(): Mode {
    return this.row.mode;
  }

  /** Such as `/dev/null` or `pipe:3`. */
  get name(): string {
    return this.row.device ?? this.pipe!.name;
  }
}

/**
 * The keyboard, the screen, the screen for errors, and all three as `open` gives them. For each thread they mean its
 * own terminal. They are always there, so their ids are below those of the table.
 */
export const TERMINAL: readonly Channel[] = (["r", "w", "w", "r+"] as const)
  .map((mode, i) => new Channel({ id: -1 - i, mode, device: TTY }));

export function isTerminal(entry: Pick<Entry, "id"> | null | undefined): boolean {
  return entry ? entry.id < 0 : false;
}

/** What the table needs from the kernel around it. */
interface ChannelHost {
  readonly recorder: Recorder;
  readonly fs: { readonly fileTable: FileTable };
}

export class ChannelTable {
  readonly #kernel: ChannelHost;
  readonly #channels = new Map<number, Channel>();
  readonly #pipes = new Map<number, Pipe>();

  constructor(kernel: ChannelHost) {
    this.#kernel = kernel;
  }

  all(): Channel[] {
    return [...this.#channels.values()];
  }

  pipe(id: number): Pipe | undefined {
    return this.#pipes.get(id);
  }

  openDevice(device: Device, mode: Mode): Channel {
    if (device === TTY) return TERMINAL.at(-1)!;
    return this.add({ id: ++this.#kernel.fs.fileTable.lastId, mode, device });
  }

  /** Returns its read end and its write end. Throws a SystemError if the `memory` cannot be had. */
  openPipe({ limit, memory }: { limit?: number; memory?: Reservation }): Channel[] {
    const { recorder, fs: { fileTable } } = this.#kernel;
    const pipe = fileTable.lastId + 1;
    this.#pipes.set(pipe, new Pipe(pipe, limit, { recorder, memory }));
    return (["r", "w"] as const).map((mode) => this.add({ id: ++fileTable.lastId, mode, pipe, limit }));
  }

  /** Enters a row as it is given, such as one from another table. */
  add(row: ChannelRow): Channel {
    const { recorder } = this.#kernel;
    const pipe = row.pipe === undefined
      ? undefined
      : this.pipe(row.pipe) ?? new Pipe(row.pipe, row.limit, { recorder });
    const channel = new Channel(row, pipe);
    if (pipe) this.#pipes.set(pipe.id, pipe);
    if (pipe) pipe.ends[row.mode === "r" ? "read" : "write"] = channel;
    this.#channels.set(row.id, channel);
    recorder.rowChanged({ table: "channels", after: row });
    return channel;
  }

  free({ row, pipe }: Channel): void {
    pipe?.close(row.mode === "r" ? "read" : "write");
    if (pipe && !pipe.ends.read && !pipe.ends.write) this.#pipes.delete(pipe.id);
    this.#channels.delete(row.id);
    this.#kernel.recorder.rowChanged({ table: "channels", before: row });
  }
}
