// All of a kernel as plain data: its disk and its tables. A step takes a state forwards or backwards, and `kernelIn`
// makes a kernel of any state. What lies outside of a kernel is not in it: its programs, terminals and store.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import type { EntryRow } from "../fs/file_table.ts";
import type { KernelInternals } from "./internals.ts";
import type { Rules } from "./rules.ts";
import type { Counters, DescriptorRow, ExitRow, Step, TableChange, ThreadRow } from "./step.ts";
import type { TCB } from "./tcb.ts";

export interface State {
  image: Uint8Array;
  /** By tid. */
  threads: Record<number, ThreadRow>;
  /** By tid and fd. */
  descriptors: Record<string, DescriptorRow>;
  /** By id. */
  entries: Record<number, EntryRow>;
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
    const { tid } = state.threads[thread.tid] = thread.row;
    for (const { fd, entry } of thread.descriptors()) {
      state.descriptors[keyOf({ tid, fd })] = { tid, fd, entry: entry.id };
      state.entries[entry.id] = entry.row;
    }
    for (const row of thread.unjoined.values()) state.exits[row.tid] = row;
  }
  return state;
}

/** A disk that no thread has used. */
export function idleState(image: Uint8Array, rules: Rules): State {
  return {
    image,
    threads: {},
    descriptors: {},
    entries: {},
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
  const { id, tid, fd } = row as Partial<EntryRow & DescriptorRow>;
  return id ?? (fd === undefined ? tid! : `${tid} ${fd}`);
}
