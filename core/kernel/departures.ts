// The calls that Linux would answer in another way than the assignment does. docs/linux.md lists the same.

import { FileTableEntry } from "../fs/file_table.ts";
import type { Inode } from "../fs/inode.ts";
import { MODES } from "../fs/modes.ts";
import { normalized } from "../fs/names.ts";
import type { Call } from "./call.ts";
import type { Caller } from "./syscall.ts";

/** Each continues "On Linux". */
export const DEPARTURES = {
  lowest: "a new descriptor is the lowest free one, even 0, 1 or 2",
  modes: "there are also the modes r+, a+ and wx",
  keeps: "mode w+ empties the file, and r+ keeps it",
  startsAtEnd: "the pointer starts at 0 in mode a too, and does not follow what others write",
  appends: "a write in mode a goes to the end, wherever the pointer is",
  pastEnd: "a seek may pass the end, and a write there fills the gap with zeros",
  beforeStart: "a seek to before 0 fails",
  rewinds: "emptying a file leaves the other pointers where they are",
  deletes: "an open file can be deleted, and lives on until its last close",
  replaces: "an open file can be replaced, and its readers keep the old bytes",
  size: "a pipe or a device has the size 0",
} as const;

export type Departure = keyof typeof DEPARTURES;

/** Ask before the call is made, under the assignment's rules. */
export function departuresOf({ kernel: { fs }, tcb: { fds } }: Caller, call: Call): Departure[] {
  const those = (holds: Partial<Record<Departure, unknown>>) =>
    (Object.keys(holds) as Departure[]).filter((departure) => holds[departure]);
  const find = (path: string) => fs.find(normalized(path.replace(/^\//, "")));
  const entriesOn = (inode: Inode | undefined) => inode ? [...fs.fileTable.entriesOn(inode)] : [];
  // The shell moves its own descriptors to where they belong, so their first numbers do not show.
  const lowest = !call.isShells && !(fds.at(0) && fds.at(1) && fds.at(2));
  const entry = "fd" in call ? fds.at(call.fd) : null;
  const file = entry instanceof FileTableEntry ? entry : undefined;

  switch (call.call) {
    case "open": {
      const [inode, { mode }] = [find(call.name), call];
      const hasBytes = !call.isShells && inode?.length;
      if (!Object.hasOwn(MODES.threados, mode)) return those({ modes: Object.hasOwn(MODES.linux, mode) });
      return those({
        lowest: lowest && (inode || mode !== "r"),
        keeps: mode === "w+" && hasBytes,
        startsAtEnd: mode === "a" && hasBytes,
        rewinds: mode === "w" && entriesOn(inode).some(({ mode, seekPtr }) => mode !== "a" && seekPtr > 0),
      });
    }
    case "dup":
    case "pipe":
      return those({ lowest });
    case "write":
      return those({ appends: file?.mode === "a" && file.seekPtr < file.inode.length });
    case "seek": {
      const position = file ? [0, file.seekPtr, file.inode.length][call.whence] + call.offset : NaN;
      return those({
        pastEnd: position > (file?.inode.length ?? 0),
        beforeStart: position < 0,
        startsAtEnd: call.whence === 1 && file?.row.position === "end" && file.inode.count > 1,
      });
    }
    case "fsize":
      return those({ size: entry && !file });
    case "delete":
      return those({ deletes: find(call.name)?.count });
    case "rename":
      return those({
        replaces: find(call.from) && find(call.to)?.count && find(call.to) !== find(call.from),
      });
    default:
      return [];
  }
}
