// A rule that a file system must keep: where it is written, how to know the moves that it is about, and its scripts.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { DIRECT_POINTERS } from "../../fs/inode.ts";
import type { Move } from "./moves.ts";
import type { MoveFacts } from "./plan.ts";

export interface CheckRule {
  id: string;
  /** The start of a sentence such as "… throws." */
  doing: string;
  /** The sentence for a wrong answer, if that may come some calls later. */
  broken?: string;
  source: string;
  /** Lost data ranks above the other faults, and a limit below them. */
  stake?: "data" | "limit";
  /** The course's compiled file system breaks it too. */
  isBrokenInCourse?: boolean;
  /** A wrong value here leaves the file system as it should be, so it explains no other failure. */
  isOnlyAValue?: boolean;
  /** The call to look at, if that is not the one that the rule touches. */
  suspect?: Move["call"];
  touches(move: Move, facts: MoveFacts): unknown;
  scripts: Move[][];
}

export const DIRECT_BYTES = DIRECT_POINTERS * BLOCK_SIZE;

export const FAQ = "the course's FAQ";

export function section(number: string): string {
  return `assignment, section ${number}`;
}

/** The position up to which it reads, or tries to write. */
export function reach(move: Move, { entry, value, error }: MoveFacts): number {
  if (!entry || error === "EBADF") return 0;
  if (move.call === "write") return entry.position + move.data.length;
  return move.call === "read" && value > 0 ? entry.position + value : 0;
}

/** It opens a file that has bytes. */
export function reopens(move: Move, { file }: MoveFacts, mode: string): boolean {
  return move.call === "open" && move.mode === mode && Boolean(file?.size);
}

export function creates(move: Move, { file }: MoveFacts): boolean {
  return move.call === "open" && move.mode !== "r" && !file;
}
