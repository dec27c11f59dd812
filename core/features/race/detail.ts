// How much a search tells apart. It begins with the least, and starts again when a call could see more.

import { SEEK_END, SEEK_SET } from "../../fs/file_system.ts";
import type { State } from "../../kernel/state.ts";
import type { Deed } from "../../shell/terminal.ts";

/**
 * What a search can leave out until a call could see it: when a file is closed, and then also when a thread ends and
 * which ids the entries get.
 */
export const Detail = { least: 0, closes: 1, all: 2 } as const;
export type Detail = typeof Detail[keyof typeof Detail];

interface Sighted {
  tid: number;
  deed: Deed;
  sees: Detail | undefined;
  isInForeground: boolean;
}

/** The program has made a call that can see what the search has left out, so that must start again with more. */
export class Probed extends Error {
  constructor(readonly detail: Detail) {
    super();
  }
}

/**
 * Whether no other thread can tell when this call is made, or change what it does. That holds for a seek on an entry
 * that nobody shares, unless the file's length has a say in where the pointer goes.
 */
export function isUnseenSeek({ tid, deed }: Sighted, { descriptors, entries, rules }: State): boolean {
  if (deed.call !== "seek") return false;
  const ignoresLength = rules.ruleSet === "linux"
    ? deed.whence !== SEEK_END
    : deed.whence === SEEK_SET && deed.offset === 0;
  const id = descriptors[`${tid} ${deed.fd}`]?.entry;
  if (!ignoresLength || !(id in entries)) return false;
  for (const key in descriptors) {
    if (descriptors[key].entry === id && descriptors[key].tid !== tid) return false;
  }
  return true;
}

/** A close is hidden from a call that comes when all other threads have been waited for, such as a final `rm`. */
export function detailNeededFor(
  { tid, deed, sees, isInForeground }: Sighted,
  { threads, exits }: State,
): Detail {
  // Its children are forgotten with it, so no later call could tell that they were never waited for.
  if (deed.call === "exit" && Object.values(exits).some(({ pid }) => pid === tid)) return Detail.closes;
  if (sees !== Detail.closes) return sees ?? Detail.least;
  let waiting = 0;
  for (let thread = threads[tid]; thread; thread = threads[thread.pid]) waiting++;
  const isAlone = isInForeground && Object.keys(threads).length === waiting &&
    Object.keys(exits).length === 0;
  return isAlone ? Detail.least : Detail.closes;
}
