// The words on the cards, which the view and the saved figure share.

import { grouped, plural } from "../../../core/text/mod.ts";
import { isCovered } from "../cover.tsx";
import { FIRST_ASIDE } from "../geometry.ts";
import { isTerminal, type SceneEntry, type SceneTarget } from "./scene.ts";

export function numeral(value: number): string {
  return isCovered(value) ? "?" : grouped(value);
}

function bytes(count: number): string {
  return isCovered(count) ? "? bytes" : plural(count, "byte");
}

/** What stands before a descriptor's number. */
export function kindOf({ fd, entry }: { fd: number; entry?: SceneEntry }): "fd" | "closed" | "set aside" {
  return !entry ? "closed" : fd >= FIRST_ASIDE ? "set aside" : "fd";
}

/** What an entry that has no seek pointer says in its place. */
export function roleOf(entry: SceneEntry): string {
  if (isTerminal(entry)) return "terminal";
  return entry.target.pipe ? `${endOf(entry)} end` : "device";
}

export function endOf({ mode }: { mode: string }): "read" | "write" {
  return mode === "r" ? "read" : "write";
}

/** What stands beside a target's name, and under it. */
export function factsOf(
  { file, pipe, entries }: SceneTarget,
): { kind: string; size: string; count?: string } {
  if (file) {
    return { kind: `inode ${file.inode}`, size: bytes(file.length), count: numeral(file.count) };
  }
  if (!pipe) return { kind: "device", size: isTerminal(entries[0]) ? "the terminal" : "holds nothing" };
  const [end, otherEnd] = pipe.ends;
  return {
    kind: otherEnd ? "pipe" : endOf(end) === "read" ? "no writer" : "no reader",
    size: pipe.unread === 0 ? "empty" : `${bytes(pipe.unread)} unread`,
  };
}
