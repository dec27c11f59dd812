// What the inspector shows, as plain data. The kernel makes it and the protocol carries it.

import { RULE_SETS } from "../fs/modes.ts";
import { ROLES, SHARINGS } from "../kernel/rules.ts";
import * as z from "zod/mini";

const int = z.number();
const text = z.string();

export const ThreadView = z.object({
  tid: int,
  /** -1 without a parent. */
  pid: int,
  name: text,
  role: z.enum(ROLES),
  /** Its connection dropped, and may come back. */
  away: z.boolean(),
  /**
   * `entry` is the id of an entry or of a channel. From 32 up, the shell has set the descriptor aside during a
   * redirection. Those, and 0 to 2, are left out while they lead to the terminal.
   */
  descriptors: z.array(z.object({ fd: int, entry: int })),
  /** Those of 0, 1 and 2 that are closed, if any is. */
  closed: z.optional(z.array(int)),
  /**
   * `what` is such as `open notes w`, `join` or `sleep`, and `file` is the one that an `open` waits for, and
   * `pipe` the one that a `read` or a `write` does. `on` lists the first of the `count` threads that it waits for.
   */
  waiting: z.optional(
    z.object({ what: text, file: z.optional(text), pipe: z.optional(int), on: z.array(int), count: int }),
  ),
});
export type ThreadView = z.infer<typeof ThreadView>;

export const EntryView = z.object({ id: int, inode: int, mode: text, seekPtr: int, count: int });
export type EntryView = z.infer<typeof EntryView>;

/** An entry that leads to a pipe or a device. The terminal is one channel, with the id -1. */
export const ChannelView = z.object({
  id: int,
  mode: text,
  count: int,
  /** Such as `pipe:3`, `/dev/null` or `/dev/tty`. */
  name: text,
  /** Both ends have the same. `start` is the first of the `unread` bytes, made safe to show, with `…` if more follow. */
  pipe: z.optional(z.object({ id: int, unread: int, start: text })),
});
export type ChannelView = z.infer<typeof ChannelView>;

/**
 * Inode 0, the directory, is among the files, under the name "/".
 * On a damaged disk, the length and the pointers are what the disk holds, however wrong.
 */
export const FileView = z.object({
  inode: int,
  name: text,
  length: int,
  count: int,
  /** The data blocks in order: the first 11 are direct, the rest are listed in the index block. */
  blocks: z.array(int),
  /** The index block, or -1. Other people's programs also write 0 for none. */
  indirect: int,
  /** The 11 direct pointers and the index's entries, where `blocks` may not tell them. */
  direct: z.optional(z.array(int)),
  index: z.optional(z.array(int)),
  /** How the name or the bytes that can be read are fsck's work, and not what the disk holds. */
  doubt: z.optional(text),
  /** It was deleted while it was open, and lives on until its last close. Its `name` is only a label. */
  isDeleted: z.optional(z.boolean()),
  /** A short file that is open has one character here for each of its bytes. */
  glyphs: z.optional(text),
  /** Differs whenever the bytes may differ. */
  revision: int,
});
export type FileView = z.infer<typeof FileView>;

/** The pointer for each 512 bytes of a file: the direct ones, and then the entries of its index. */
export function pointersOf(
  { blocks, direct, index }: Pick<FileView, "blocks" | "direct" | "index">,
): number[] {
  return direct ? [...direct, ...index ?? blocks.filter((block) => !direct.includes(block))] : blocks;
}

/** Block 0 is the superblock and the inodes follow. What neither they, a file nor `unused` take is free. */
export const DiskView = z.object({
  totalBlocks: int,
  totalInodes: int,
  firstDataBlock: int,
  freeBlocks: int,
  /** Neither free nor in a file: the gap after the inodes, and leaked blocks. */
  unused: z.array(int),
  sharing: z.enum(SHARINGS),
  rules: z.enum(RULE_SETS),
  /** Why members cannot write, if they cannot. */
  readOnly: z.optional(text),
  findings: z.array(
    z.object({ kind: text, message: text, cost: text, guess: z.optional(text), blocks: z.array(int) }),
  ),
});
export type DiskView = z.infer<typeof DiskView>;

/** How a call changed the names. A new file has no `from`, and a deleted one no `to`. With neither, all files went. */
export const Naming = z.object({ from: z.optional(text), to: z.optional(text) });
export type Naming = z.infer<typeof Naming>;

export const CallView = z.object({
  tid: int,
  by: text,
  /** Such as `write(3, "hello", 5)`. */
  call: text,
  /** Its number in the room's history. */
  step: z.optional(int),
  /** The file that it named, or that its descriptor led to. */
  file: z.optional(text),
  /** The same, if that is a pipe or a device. */
  channel: z.optional(text),
  naming: z.optional(Naming),
  value: int,
  error: z.optional(z.object({ code: text, message: text })),
  read: z.array(int),
  written: z.array(int),
  /** How many blocks it touched, if the two lists have only the first of them. */
  totals: z.optional(z.object({ read: int, written: int })),
});
export type CallView = z.infer<typeof CallView>;

/** Which steps a room still has. With none, `first` is one more than `last`. */
export const HistoryView = z.object({
  /** A history that counts from 1 again has another id. */
  id: text,
  first: int,
  last: int,
  /** The steps up to this one were cleared on purpose, so a copy of them should go too. */
  cleared: int,
});
export type HistoryView = z.infer<typeof HistoryView>;

/** A snapshot lists everything, and replaces what the client had. An update lists what is new or changed. */
export const Inspection = z.object({
  snapshot: z.boolean(),
  disk: z.optional(DiskView),
  threads: z.array(ThreadView),
  entries: z.array(EntryView),
  channels: z.array(ChannelView),
  files: z.array(FileView),
  /** By tid, id and inode number. */
  gone: z.object({
    threads: z.array(int),
    entries: z.array(int),
    channels: z.array(int),
    files: z.array(int),
  }),
  /** The latest calls, oldest first, and how many before them were left out. */
  calls: z.array(CallView),
  skippedCalls: int,
  /** Blocks touched since the last update, by skipped calls too. */
  read: z.array(int),
  written: z.array(int),
  history: z.optional(HistoryView),
});
export type Inspection = z.infer<typeof Inspection>;

export const BlockView = z.object({
  block: int,
  role: z.enum(["superblock", "inodes", "directory", "index", "data", "free", "unused"]),
  /** Such as `index block of "notes"`. */
  title: text,
  /** The block decoded, as pairs of a label and a value. */
  fields: z.array(z.tuple([text, text])),
  /** The lines of a hex dump. Only the operator gets those of block 0. */
  hex: z.optional(z.array(text)),
});
export type BlockView = z.infer<typeof BlockView>;

/** Steps of the room's history. Those of thread `tid` and of its children are one command's. */
export const Stretch = z.object({ first: int, last: int, tid: int });
export type Stretch = z.infer<typeof Stretch>;

/** Whether a thread still has the name that the kernel gave it. */
export function isMadeUp(name: string): boolean {
  return /^guest-\d+$/.test(name);
}
