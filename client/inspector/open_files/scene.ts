// Which threads, entries and inodes the Open files view shows, and how they are joined.

import type { EntryView, FileView, ThreadView } from "../../../core/inspect/views.ts";
import type { Filter } from "../filter.ts";
import type { HeldDescriptor, Model } from "../model.ts";

export interface SceneEntry extends EntryView {
  file: FileView;
  holders: HeldDescriptor[];
}

export interface SceneThread {
  thread: ThreadView;
  descriptors: { fd: number; entry: SceneEntry }[];
}

export interface SceneFile {
  file: FileView;
  entries: SceneEntry[];
}

/** Each list is in the order of the one before it, so that few lines cross. */
export interface Scene {
  threads: SceneThread[];
  entries: SceneEntry[];
  files: SceneFile[];
  /** Threads that are left out because they hold nothing. */
  idle: number;
}

/** With more threads than this, those that hold nothing are only counted. */
const MOST_WITH_IDLE = 8;

export function makeScene(model: Model, { filter, own }: { filter: Filter; own: number[] }): Scene {
  const shown = new Map<number, SceneEntry>();
  for (const entry of model.entries.value.values()) {
    const file = model.files.value.get(entry.inode);
    const holders = model.holders.value.get(entry.id);
    if (!file || !holders) continue;
    if (filter.file(file.name) || holders.some(({ thread }) => filter.thread(thread))) {
      shown.set(entry.id, { ...entry, file, holders });
    }
  }

  const candidates = inFamilies(model.threads.value, own).map((thread) => ({
    thread,
    descriptors: thread.descriptors.filter(({ entry }) => shown.has(entry))
      .map(({ fd, entry }) => ({ fd, entry: shown.get(entry)! })),
  })).filter(({ thread, descriptors }) =>
    descriptors.length > 0 || filter.thread(thread) || waitsFor(thread, filter)
  );

  const awaited = new Set(candidates.flatMap(({ thread }) => thread.waiting?.on ?? []));
  const threads = candidates.filter(({ thread, descriptors }) =>
    candidates.length <= MOST_WITH_IDLE || descriptors.length > 0 || thread.waiting || thread.away ||
    own.includes(thread.tid) || awaited.has(thread.tid)
  );
  const entries = [...new Set(threads.flatMap(({ descriptors }) => descriptors.map(({ entry }) => entry)))];
  const files = [...Map.groupBy(entries, ({ file }) => file)].map(([file, entries]) => ({ file, entries }));
  return { threads, entries, files, idle: candidates.length - threads.length };
}

/** Whether the thread is blocked in the `open` of a file that the filter picks. */
function waitsFor({ waiting }: ThreadView, filter: Filter): boolean {
  return waiting?.file !== undefined && filter.file(waiting.file);
}

/** Children follow their parent, and the viewer's own families come first. */
function inFamilies(threads: ReadonlyMap<number, ThreadView>, own: number[]): ThreadView[] {
  const byTid = [...threads.values()].sort((a, b) => a.tid - b.tid);
  const children = Map.groupBy(byTid, ({ pid }) => threads.has(pid) ? pid : -1);
  const family = (
    head: ThreadView,
  ): ThreadView[] => [head, ...(children.get(head.tid) ?? []).flatMap(family)];
  const families = (children.get(-1) ?? []).map(family);
  const isOwn = (members: ThreadView[]) => members.some(({ tid }) => own.includes(tid));
  return [...families.filter(isOwn), ...families.filter((members) => !isOwn(members))].flat();
}
