// A kernel's state as plain data: its disk and its tables. A step takes a state forwards or backwards, and a
// kernel can be made of any state.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import type { EntryRow } from "../fs/file_table.ts";
import { Kernel } from "../kernel/kernel.ts";
import { THE_KERNEL } from "../kernel/recorder.ts";
import type { Rules } from "../kernel/rules.ts";
import type { StateOptions } from "../kernel/state.ts";
import type { DescriptorRow, Step, TableChange, ThreadRow } from "../kernel/step.ts";
import type { ThreadOptions } from "../kernel/tcb.ts";

export interface State {
  image: Uint8Array;
  /** By tid. */
  threads: Record<number, ThreadRow>;
  /** By tid and fd. */
  descriptors: Record<string, DescriptorRow>;
  /** By id. */
  entries: Record<number, EntryRow>;
  rules: Rules;
}

/** It shares nothing with the kernel that can change, unless it is given the kernel's own `image`. */
export function stateOf(kernel: Kernel, image: Uint8Array = kernel.image.slice()): State {
  const state = idleState(image, kernel.rules);
  for (const thread of kernel.threads.all()) {
    const { tid } = state.threads[thread.tid] = thread.row;
    for (const { fd, entry } of thread.descriptors()) {
      state.descriptors[keyOf({ tid, fd })] = { tid, fd, entry: entry.id };
    }
  }
  for (const entry of kernel.fs.fileTable.entries()) state.entries[entry.id] = entry.row;
  return state;
}

/** A disk that no thread uses. */
export function idleState(image: Uint8Array, rules: Rules): State {
  return { image, threads: {}, descriptors: {}, entries: {}, rules };
}

export function copyOf(state: State): State {
  return structuredClone(state);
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
  if (change.table === "rules") return void (state.rules = change[side]!);
  const rows: Record<string, unknown> = state[change.table];
  const key = keyOf(change.before ?? change.after!);
  if (change[side]) rows[key] = change[side];
  else delete rows[key];
}

/** The same for all changes to one row, and for no others. */
export function keyOfChange(change: TableChange): string {
  return change.table === "rules" ? "rules" : `${change.table} ${keyOf(change.before ?? change.after!)}`;
}

function keyOf(row: { id: number } | { tid: number; fd?: number }): string | number {
  return "id" in row ? row.id : row.fd === undefined ? row.tid : `${row.tid} ${row.fd}`;
}

export interface RebuildOptions extends Pick<StateOptions, "examination" | "freeBlocks"> {
  optionsFor?(thread: ThreadRow): ThreadOptions;
}

/**
 * A private kernel in that state. It takes the state's image over. Its threads hold and wait as they did, but no
 * program runs in them. Throws a SystemError if the image is no ThreadOS disk.
 */
export function kernelIn(state: State, { optionsFor, ...known }: RebuildOptions = {}): Kernel {
  const kernel = new Kernel(new MemoryDisk(state.image), known);
  const { threads, fs: { fileTable, inodes } } = kernel;
  kernel.recorder.event("start", THE_KERNEL, () => {
    kernel.setRules(state.rules);
    for (const row of Object.values(state.threads)) threads.enter(row, optionsFor?.(row));
    const entries = new Map(
      Object.values(state.entries).map((row) => [row.id, fileTable.add(inodes[row.inode], row)]),
    );
    fileTable.lastId = [...entries.keys()].at(-1) ?? 0;
    for (const { tid, fd, entry } of Object.values(state.descriptors)) {
      threads.get(tid).hold(fd, entries.get(entry)!);
    }
    const inOrderOfArrival = Object.values(state.threads).sort((a, b) => ticketOf(a) - ticketOf(b));
    for (const row of inOrderOfArrival) waitAgain(kernel, row);
  });
  return kernel;
}

function ticketOf({ wait }: ThreadRow): number {
  return wait?.kind === "open" ? wait.ticket : 0;
}

function waitAgain({ threads, openQueue }: Kernel, { tid, wait }: ThreadRow): void {
  const thread = threads.get(tid);
  if (wait?.kind === "open") {
    thread.standIn(openQueue.enter({ thread, name: wait.file, mode: wait.mode }, wait.ticket));
  } else if (wait) thread.standIn(wait);
}
