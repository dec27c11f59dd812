// A step is the record of one thing that happened in a kernel. It is plain data, and holds both the old and
// the new state of all that changed, so it can be applied forwards and backwards.

import { resized } from "../base/bytes.ts";
import type { BlockWrite } from "../disk/transaction.ts";
import type { ErrorCode } from "../fs/errors.ts";
import type { EntryRow } from "../fs/file_table.ts";
import type { Mode } from "../fs/modes.ts";
import { detached } from "../text/mod.ts";
import type { CallName } from "./call.ts";
import type { Role, Rules } from "./rules.ts";
import type { Wait } from "./wait.ts";

/** Of the bytes that a call was given, a step keeps only the first few. */
export type Argument = string | number | Uint8Array;

/** What can happen outside of any system call, such as the end of a thread whose connection is gone. */
export type KernelEvent =
  | "start"
  | "end"
  | "name"
  | "away"
  | "wait"
  | "wake"
  | "rules"
  | "remount"
  | "reclaim";

export interface Step {
  /** The thread and its name. They are -1 and "" for a step of the kernel as a whole. */
  tid: number;
  by: string;
  /** A `fold` and a `caption` are made for a timeline, and by no kernel. */
  call: CallName | KernelEvent | "fold" | "caption";
  isSystemCall: boolean;
  args: Argument[];
  /** The file that the call named, or that its descriptor led to. One that is deleted but still open is "". */
  file?: string;
  /** The pipe or the device that its descriptor led to. */
  channel?: string;
  /** What the call returned if that is a number, the count if it is bytes, and otherwise 0. */
  value: number;
  error?: { code: ErrorCode; message: string };
  /** The blocks that were read, in order. */
  read: number[];
  writes: BlockWrite[];
  /** Present if another image took the disk's place. That happened before the `writes`. */
  image?: { before: Uint8Array; after: Uint8Array };
  /** In the order in which they happened. */
  tables: TableChange[];
  /** What the writes mean for the files. */
  files: Omit<Change, "tid" | "by" | "rename">[];
  /** What everyone else should be told. */
  notice?: string;
}

export const CHANGE_KINDS = ["create", "write", "truncate", "delete", "format"] as const;

/** What the other users hear of a step. */
export interface Change {
  kind: typeof CHANGE_KINDS[number];
  file: string;
  size: number;
  tid: number;
  by: string;
  /** With `format`, what replaced the disk if it was no format: `restored the snapshot "a"`. */
  detail?: string;
  /** The rename that this `delete` or `create` is a part of. The `create` is its last part. */
  rename?: Rename;
}

export interface Rename {
  from: string;
  to: string;
  /** Another file was called `to`, and is gone. */
  replaces?: boolean;
}

export interface ThreadRow {
  readonly tid: number;
  /** -1 without a parent. */
  readonly pid: number;
  readonly name: string;
  readonly role: Role;
  readonly away: boolean;
  readonly endsWithParent: boolean;
  readonly wait?: Wait;
}

/** A standard stream has a row only while it is not as in a new thread. */
export interface DescriptorRow {
  readonly tid: number;
  readonly fd: number;
  /** The id of an entry or of a channel. It is negative for the terminal, and 0 for a standard stream that is closed. */
  readonly entry: number;
}

/** An entry that leads to a `device`, or to the `pipe` with that id. */
export interface ChannelRow {
  readonly id: number;
  readonly mode: Mode;
  readonly device?: string;
  readonly pipe?: number;
  readonly limit?: number;
}

/** Some of the bytes that wait in a pipe. Those with the lowest `place` are read first. */
export interface UnreadRow {
  readonly pipe: number;
  readonly place: number;
  readonly bytes: Uint8Array;
}

/** A child that has ended, and that neither `join` nor `wait` has returned yet. */
export interface ExitRow {
  readonly tid: number;
  readonly pid: number;
  readonly status: number;
  /** Of one parent's children, `join` returns the one with the lowest first. */
  readonly place: number;
}

/** The numbers of the newest thread and the newest entry. Like the rules, this table has only one row. */
export interface Counters {
  readonly lastTid: number;
  readonly lastId: number;
}

/** A new row has no `before`, and a row that is removed has no `after`. */
interface RowChange<Table extends string, Row> {
  table: Table;
  before?: Row;
  after?: Row;
}

export type TableChange =
  | RowChange<"threads", ThreadRow>
  | RowChange<"descriptors", DescriptorRow>
  | RowChange<"entries", EntryRow>
  | RowChange<"channels", ChannelRow>
  | RowChange<"unread", UnreadRow>
  | RowChange<"exits", ExitRow>
  | RowChange<"counters", Counters>
  | RowChange<"rules", Rules>;

/** The tids of the threads that ended in this step. */
export function threadsEndedIn({ tables }: Step): number[] {
  const tids = [];
  for (const { table, before, after } of tables) if (table === "threads" && !after) tids.push(before!.tid);
  return tids;
}

/** A rename deletes any file in its way, then deletes the old name and creates the new one. */
export function renameIn({ call, files }: Step): Rename | undefined {
  if (call !== "rename" || files.length === 0) return undefined;
  const [from, to] = files.slice(-2).map(({ file }) => file);
  return { from, to, ...files.length > 2 && { replaces: true } };
}

export function changesIn(step: Step): Change[] {
  const { tid, by, files } = step;
  const rename = renameIn(step);
  return files.map((change) => ({ ...change, tid, by, ...rename && { rename } }));
}

const BYTES_KEPT = 32;

/** More than any name has, however it is spelled. */
const CHARACTERS_KEPT = 256;

/** The start of some bytes, as an argument of a step. */
export function firstBytes(bytes: Uint8Array): Uint8Array {
  return resized(bytes, Math.min(bytes.length, BYTES_KEPT));
}

/** A call that fails may have been given any text for a name. */
export function firstCharacters(text: string): string {
  return detached(text.slice(0, CHARACTERS_KEPT));
}
