// All of a kernel as plain data: its disk and its tables. A step takes a state forwards or backwards, and `kernelIn`
// makes a kernel of any state. What lies outside of a kernel is not in it: its programs, terminals and store.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import type { EntryRow } from "../fs/file_table.ts";
import { Channel, isTerminal } from "./channels.ts";
import { FIRST_ASIDE } from "./descriptor_table.ts";
import type { KernelInternals } from "./internals.ts";
import type { Rules } from "./rules.ts";
import type {
  ChannelRow,
  Counters,
  DescriptorRow,
  ExitRow,
  Step,
  TableChange,
  ThreadRow,
  UnreadRow,
} from "./step.ts";
import type { TCB } from "./tcb.ts";
import { STDERR, STDOUT } from "./terminal.ts";

export interface State {
  image: Uint8Array;
  /** By tid. */
  threads: Record<number, ThreadRow>;
  /** By tid and fd. */
  descriptors: Record<string, DescriptorRow>;
  /** By id. */
  entries: Record<number, EntryRow>;
  channels: Record<number, ChannelRow>;
  /** By pipe and place. */
  unread: Record<string, UnreadRow>;
  /** By tid. */
  exits: Record<number, ExitRow>;
  counters: Counters;
  rules: Rules;
}

/** It shares nothing with the kernel that can change, unless it is given the kernel's own `image`. */
export function stateOf(
  kernel: KernelInternals,
  { image = kernel.image.slice(), threads = kernel.threads.all() }: { image?: Uint8Array; threads?: TCB[] } =
    {},
): State {
  const state = { ...idleState(image, kernel.rules), counters: kernel.counters };
  for (const thread of threads) {
    state.threads[thread.tid] = thread.row;
    for (const row of thread.fds.rows()) {
      const entry = thread.fds.at(row.fd);
      state.descriptors[keyOf(row)] = row;
      if (!entry || isTerminal(entry) || entry.id in state.channels) continue;
      if (!(entry instanceof Channel)) state.entries[entry.id] = entry.row;
      else {
        state.channels[entry.id] = entry.row;
        if (entry.mode === "r") {
          for (const piece of entry.pipe?.pieces ?? []) state.unread[keyOf(piece)] = piece;
        }
      }
    }
    for (const row of thread.unjoined.values()) state.exits[row.tid] = row;
  }
  return state;
}

/** The state with only some of its descriptors, and only what those lead to. */
export function withDescriptors(state: State, keeps: (row: DescriptorRow) => boolean): State {
  const only = <Row>(rows: Record<string, Row>, holds: (row: Row) => boolean) =>
    Object.fromEntries(Object.entries(rows).filter(([, row]) => holds(row)));
  const descriptors = only(state.descriptors, keeps);
  const held = new Set(Object.values(descriptors).map(({ entry }) => entry));
  return {
    ...state,
    descriptors,
    entries: only(state.entries, ({ id }) => held.has(id)),
    channels: only(state.channels, ({ id }) => held.has(id)),
    unread: only(state.unread, ({ pipe }) => held.has(pipe)),
  };
}

/** For a command that runs in a copy. Its output is passed on, so it must not follow the redirections around it. */
export function withOwnScreen(state: State, own: number): State {
  return withDescriptors(
    state,
    ({ tid, fd }) => tid !== own || (fd !== STDOUT && fd !== STDERR && fd < FIRST_ASIDE),
  );
}

/** A disk that no thread has used. */
export function idleState(image: Uint8Array, rules: Rules): State {
  return {
    image,
    threads: {},
    descriptors: {},
    entries: {},
    channels: {},
    unread: {},
    exits: {},
    counters: { lastTid: 0, lastId: 0 },
    rules,
  };
}

/** Each row, as the change that makes it if `side` is "after", and otherwise as the change that removes it. */
export function rowsOf({ image: _, ...tables }: State, side: "before" | "after"): TableChange[] {
  return Object.entries(tables).flatMap(([table, rows]) =>
    (hasOneRow(table) ? [rows] : Object.values(rows)).map((row) => ({ table, [side]: row }) as TableChange)
  );
}

export function redo(state: State, { image, writes, tables }: Step): void {
  if (image) state.image = image.after.slice();
  for (const { block, offset, after } of writes) state.image.set(after, block * BLOCK_SIZE + offset);
  for (const change of tables) setRow(state, change, "after");
}

export function undo(state: State, { image, writes, tables }: Step): void {
  for (const change of tables.toReversed()) setRow(state, change, "before");
  for (const { block, offset, before } of writes.toReversed()) {
    state.image.set(before, block * BLOCK_SIZE + offset);
  }
  if (image) state.image = image.before.slice();
}

function setRow(state: State, change: TableChange, side: "before" | "after"): void {
  if (hasOneRow(change.table)) return void Object.assign(state, { [change.table]: change[side] });
  const rows: Record<string, unknown> = state[change.table];
  const key = keyOf(change.before ?? change.after!);
  if (change[side]) rows[key] = change[side];
  else delete rows[key];
}

function hasOneRow(table: string): table is "counters" | "rules" {
  return table === "counters" || table === "rules";
}

/** The same for all changes to one row, and for no others. */
export function keyOfChange({ table, before, after }: TableChange): string {
  return hasOneRow(table) ? table : `${table} ${keyOf(before ?? after!)}`;
}

function keyOf(row: object): string | number {
  const { id, tid, fd, pipe, place } = row as Partial<EntryRow & DescriptorRow & UnreadRow>;
  return id ?? (tid === undefined ? `${pipe} ${place}` : fd === undefined ? tid : `${tid} ${fd}`);
}
