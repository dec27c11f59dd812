// The host allows a process only so many descriptors. Some stay in reserve, so that a crowd of connections
// never keeps a room from saving. Deno does not tell the limit, so it is found out by opening files.

import { isOutOfDescriptors } from "./patient_files.ts";

export const RESERVE = 24;

export const OUT_OF_DESCRIPTORS = "the server is full: its host allows it no more open files";

/** One count covers this many new descriptors. */
const STEP = 32;

/** How many more could be opened now, up to `most`. */
export function countFreeDescriptors(most: number): number {
  if (Deno.build.os === "windows") return most; // it has no such limit
  const opened: Deno.FsFile[] = [];
  try {
    while (opened.length < most) opened.push(Deno.openSync(import.meta.filename!));
    return most;
  } catch (error) {
    return isOutOfDescriptors(error) ? opened.length : most;
  } finally {
    for (const file of opened) file.close();
  }
}

export class Descriptors {
  /** At least this many are free, since none that is given back is counted. */
  #free = 0;

  /** Accounts for descriptors that stay open, and returns at least how many are left. */
  take(count: number): number {
    this.#free -= count;
    if (this.#free < RESERVE) this.#free = countFreeDescriptors(RESERVE + STEP);
    return this.#free;
  }
}
