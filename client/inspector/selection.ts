// The file and the block that the user has picked. They last from one view to the next, and through time.

import { type Signal, useSignal } from "@preact/signals";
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

/** `shared` holds the file's inode, for when others know or set it too. */
export function useSelection(
  model: Model,
  shared?: Signal<number | undefined>,
  initial?: Selection,
): Selection {
  const own = useSignal<number>();
  const chosen = shared ?? own;
  const [block, pickBlock] = useState(initial?.block);
  const [picked, setPicked] = useState<{ lastSeen?: Sighting }>({});
  const file = model.files.value.get(chosen.value ?? -1);
  const now = file && { file, calls: model.calls.value };
  if (picked.lastSeen?.file.inode !== chosen.value) picked.lastSeen = now;
  const isThere = now && isSameFile(picked.lastSeen!, now);
  // A file that is gone is not forgotten, because a step through time may bring it back.
  if (isThere) picked.lastSeen = now;
  const pickFile = (inode: number | undefined) => {
    chosen.value = inode;
    setPicked({});
  };
  return { file: isThere ? file : undefined, block, pickFile, pickBlock };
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
