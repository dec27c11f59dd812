// A script is a list of moves: the calls of one program and its child, and the boots and shutdowns around them.

import { TEST5_FILES } from "../../fsck/test5_data.ts";
import type { CallTo } from "../../kernel/call.ts";

/** Their descriptors need not be ours, so `fd` is the number of a variable, which an `open` sets. */
export type Move =
  & (
    | CallTo<"format" | "delete">
    /** The mode `isComputed` if it is an equal string, but not the literal. */
    | CallTo<"open"> & { as: number; isComputed?: boolean; mustBeLowest?: boolean }
    /** With `isNumber`, `fd` is passed as it stands. */
    | CallTo<"read" | "write" | "seek" | "close" | "fsize"> & { isNumber?: boolean }
    /** The child's `exit` comes with its parent's `join`. The `rawread` is that of block 0. */
    | { call: "boot" | "shutdown" | "exec" | "exit" | "rawread" }
  )
  /** Of a move that `isUnjudged`, only a crash counts. One that `mayGiveZero` may do so in place of an error. */
  & { byChild?: boolean; isUnjudged?: boolean; mayGiveZero?: boolean };

type OpenMove = Extract<Move, { call: "open" }>;

/** Every script starts with these: a boot and a format. */
export const PRELUDE = 2;

/** A prime, so that no two blocks of a file that are less than 251 apart have the same bytes. */
export const PATTERN_LENGTH = 251;

export const BOOT: Move = { call: "boot" };
export const REBOOT: Move[] = [{ call: "shutdown" }, BOOT];

export const format = (files: number): Move => ({ call: "format", files });
export const open = (name: string, mode: string, as = 0): OpenMove => ({ call: "open", name, mode, as });
export const read = (length: number, fd = 0): Move => ({ call: "read", fd, length });
export const seek = (offset: number, whence: number, fd = 0): Move => ({ call: "seek", fd, offset, whence });
export const close = (fd = 0): Move => ({ call: "close", fd });
export const fsize = (fd = 0): Move => ({ call: "fsize", fd });
export const remove = (name: string): Move => ({ call: "delete", name });

/** It gets its bytes from `script`. */
export const write = (length: number, fd = 0): Move => ({ call: "write", fd, data: new Uint8Array(length) });

/** The child that `EXEC` has started makes these moves, and exits. */
export function child(...moves: Move[]): Move[] {
  return [...moves.map((move) => ({ ...move, byChild: true })), { call: "exit", byChild: true }];
}
export const EXEC: Move = { call: "exec" };

/** The moves between an `open` and its `close`. */
export function using(name: string, mode: string, ...moves: Move[]): Move[] {
  return [open(name, mode), ...moves, close()];
}

export const made = (name: string, length: number, mode = "w+"): Move[] => using(name, mode, write(length));
export const readBack = (name: string, length: number): Move[] => using(name, "r", read(length));

/** None is the start of another. */
export function nthName(nth: number): string {
  return `f${String(nth).padStart(2, "0")}`;
}

export function times(count: number, moves: (nth: number) => Move | Move[]): Move[] {
  return Array.from({ length: count }, (_, i) => moves(i + 1)).flat();
}

/** Puts a boot and a format in front, unless it starts with a format, and gives each write bytes of its own. */
export function script(...parts: (Move | Move[])[]): Move[] {
  const moves = parts.flat();
  return [BOOT, ...moves[0]?.call === "format" ? [] : [format(TEST5_FILES)], ...moves].map((move, nth) => {
    if (move.call !== "write") return { ...move };
    return { ...move, data: move.data.map((_, i) => (37 * nth + i) % PATTERN_LENGTH) };
  });
}

export function lengthOf(move: Move): number | undefined {
  return move.call === "read" ? move.length : move.call === "write" ? move.data.length : undefined;
}
