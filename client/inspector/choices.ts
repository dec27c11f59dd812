// What the user has chosen to see. It lasts from one view to the next, and through time.

import { type Signal, signal } from "@preact/signals";
import type { CallView, FileView } from "../../core/inspect/views.ts";
import type { Model } from "./model.ts";

export type Tab = "Open files" | "Disk" | "Files" | "Activity" | "Findings" | "Report";

/** A file at one moment, with the calls that led up to that moment. */
interface Sighting {
  file: FileView;
  calls: CallView[];
}

export class Choices {
  readonly tab: Signal<Tab | undefined> = signal();
  readonly filterText: Signal<string> = signal("");
  /** The inode of the file that is picked. */
  readonly file: Signal<number | undefined> = signal();
  readonly block: Signal<number | undefined> = signal();
  readonly #picked = signal<{ lastSeen?: Sighting }>({});

  pickFile(inode: number | undefined): void {
    this.file.value = inode;
    this.#picked.value = {};
  }

  /** The file that is picked. One that is gone is not forgotten, because a step through time may bring it back. */
  fileIn(model: Model): FileView | undefined {
    const [picked, file] = [this.#picked.value, model.files.value.get(this.file.value ?? -1)];
    if (picked.lastSeen?.file.inode !== this.file.value) picked.lastSeen = undefined;
    const now = file && { file, calls: model.calls.value };
    if (!now || !isSameFile(picked.lastSeen ?? now, now)) return undefined;
    picked.lastSeen = now;
    return file;
  }
}

/** For two sightings of one inode. A new name means a new file, unless the calls between them renamed it. */
export function isSameFile(one: Sighting, other: Sighting): boolean {
  if (one.file.name === other.file.name) return true;
  const stepOf = ({ calls }: Sighting) => calls.at(-1)?.step ?? 0;
  const [earlier, later] = stepOf(one) <= stepOf(other) ? [one, other] : [other, one];
  let { name } = earlier.file;
  for (const { naming, step = 0 } of later.calls) {
    if (!naming || step <= stepOf(earlier)) continue;
    const { from = name, to } = naming;
    if (naming.from === name && to !== undefined) name = to;
    else if ((to ?? from) === name) return false; // it was replaced or deleted, or all files were
  }
  return name === later.file.name;
}
