// The file and the block that the user has picked. They last from one view to the next, and through time.

import { useState } from "preact/hooks";
import type { CallView, FileView } from "../../core/inspect/views.ts";
import { quote } from "../../core/text/mod.ts";
import type { Model } from "./model.ts";

export interface Selection {
  file: FileView | undefined;
  block: number | undefined;
  pickFile: (inode: number | undefined) => void;
  pickBlock: (block: number | undefined) => void;
}

/** A file at one moment, with the calls that led up to that moment. */
interface Sighting {
  file: FileView;
  calls: CallView[];
}

export function useSelection(model: Model, initial?: Selection): Selection {
  const [block, pickBlock] = useState(initial?.block);
  const [picked, setPicked] = useState<{ lastSeen: Sighting } | undefined>(
    initial?.file && { lastSeen: { file: initial.file, calls: model.calls.peek() } },
  );
  const sight = (inode = -1) => {
    const file = model.files.value.get(inode);
    return file && { file, calls: model.calls.value };
  };
  const now = picked && sight(picked.lastSeen.file.inode);
  const isThere = now && isSameFile(picked.lastSeen, now);
  // A file that is gone is not forgotten, because a step through time may bring it back.
  if (isThere) picked.lastSeen = now;
  const pickFile = (inode: number | undefined) => {
    const lastSeen = sight(inode);
    setPicked(lastSeen && { lastSeen });
  };
  return { file: isThere ? now.file : undefined, block, pickFile, pickBlock };
}

/** For two sightings of one inode. A new name means a new file, unless the calls between them renamed it. */
export function isSameFile(one: Sighting, other: Sighting): boolean {
  if (one.file.name === other.file.name) return true;
  const stepOf = ({ calls }: Sighting) => calls.at(-1)?.step ?? 0;
  const [earlier, later] = stepOf(one) <= stepOf(other) ? [one, other] : [other, one];
  let name = quote(earlier.file.name);
  for (const { call, step = 0, error } of later.calls) {
    if (error || step <= stepOf(earlier)) continue;
    const renaming = `rename(${name}, `;
    if (call.startsWith(renaming)) name = call.slice(renaming.length, -1);
    else if (call === `delete(${name})` || (call.startsWith("rename(") && call.endsWith(`, ${name})`))) {
      return false;
    }
  }
  return name === quote(later.file.name);
}
