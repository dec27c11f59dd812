// Which threads, entries and inodes the Open files view shows, and how they are joined.

import type { ChannelView, FileView, ThreadView } from "../../../core/inspect/views.ts";
import type { Filter } from "../filter.ts";
import type { HeldDescriptor, Model } from "../model.ts";

/** Every part has a key. */
export const keyOf = {
  thread: (tid: number): string => `thread ${tid}`,
  descriptor: (tid: number, fd: number): string => `descriptor ${tid} ${fd}`,
  entry: (id: number): string => `entry ${id}`,
  file: (inode: number): string => `inode ${inode}`,
  channel: (name: string): string => `channel ${name}`,
};

export interface SceneThread {
  thread: ThreadView;
  /** A standard stream that is closed has no entry. */
  descriptors: { fd: number; entry?: SceneEntry }[];
}

export interface SceneEntry {
  id: number;
  mode: string;
  count: number;
  /** Only a file's entry has one. */
  seekPtr?: number;
  target: SceneTarget;
  holders: HeldDescriptor[];
}

/** What entries lead to: a file, a pipe, or else a device. */
export interface SceneTarget {
  key: string;
  name: string;
  file?: FileView;
  /** Its `ends` are all that are open, whatever the filter picks. */
  pipe?: ChannelView["pipe"] & { ends: ChannelView[] };
  entries: SceneEntry[];
}

/** Each list is in the order of the one before it, so that few lines cross. */
export interface Scene {
  threads: SceneThread[];
  entries: SceneEntry[];
  targets: SceneTarget[];
  /** Threads that are left out because they hold nothing. */
  idle: number;
}

/** It stands for each thread's own terminal, so it has no number, mode or count to show. */
export function isTerminal({ id }: SceneEntry): boolean {
  return id < 0;
}

/** With more threads than this, those that hold nothing are only counted. */
const MOST_WITH_IDLE = 8;

export function makeScene(model: Model, { filter, own }: { filter: Filter; own: number[] }): Scene {
  const shown = new Map<number, SceneEntry>();
  for (const entry of entriesIn(model)) {
    const holders = model.holders.value.get(entry.id);
    if (!holders) continue;
    if (filter.file(entry.target.name) || holders.some(({ thread }) => filter.thread(thread))) {
      shown.set(entry.id, { ...entry, holders });
    }
  }

  const candidates = inFamilies(model.threads.value, own).map((thread): SceneThread => ({
    thread,
    descriptors: [
      ...thread.descriptors.filter(({ entry }) => shown.has(entry))
        .map(({ fd, entry }) => ({ fd, entry: shown.get(entry) })),
      ...(filter.thread(thread) && thread.closed || []).map((fd) => ({ fd })),
    ].sort((a, b) => a.fd - b.fd),
  })).filter(({ thread, descriptors }) =>
    descriptors.length > 0 || filter.thread(thread) || waitsFor(thread, filter)
  );

  const awaited = new Set(candidates.flatMap(({ thread }) => thread.waiting?.on ?? []));
  const threads = candidates.filter(({ thread, descriptors }) =>
    candidates.length <= MOST_WITH_IDLE || descriptors.length > 0 || thread.waiting || thread.away ||
    own.includes(thread.tid) || awaited.has(thread.tid)
  );
  const entries = [...new Set(threads.flatMap(entriesOf))];
  for (const entry of entries) entry.target.entries.push(entry);
  const targets = [...new Set(entries.map(({ target }) => target))];
  return { threads, entries, targets, idle: candidates.length - threads.length };
}

export function entriesOf({ descriptors }: SceneThread): SceneEntry[] {
  return descriptors.flatMap(({ entry }) => entry ?? []);
}

/** The whole file table. Entries that lead to the same thing have the same `target`. */
export function entriesIn(model: Model): Omit<SceneEntry, "holders">[] {
  const onFiles = [...model.entriesOn.value].flatMap(([inode, entries]) => {
    const file = model.files.value.get(inode);
    if (!file) return [];
    const target = {
      key: keyOf.file(inode),
      name: file.isDeleted ? "(deleted)" : file.name,
      file,
      entries: [],
    };
    return entries.map((entry) => ({ ...entry, target }));
  });
  const onChannels = [...Map.groupBy(model.channels.value.values(), ({ name }) => name)].flatMap(
    ([name, ends]) => {
      const [{ pipe }] = ends;
      const target = { key: keyOf.channel(name), name, pipe: pipe && { ...pipe, ends }, entries: [] };
      return ends.map((end) => ({ ...end, target }));
    },
  );
  return [...onFiles, ...onChannels];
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
