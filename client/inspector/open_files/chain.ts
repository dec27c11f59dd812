// What lights up when someone points at a part of the scene, and the sentence that explains it.

import type { ThreadView } from "../../../core/inspect/views.ts";
import { escapeLine, grouped, plural, quote, some } from "../../../core/text/mod.ts";
import type { Model } from "../model.ts";
import type { Scene, SceneEntry, SceneFile, SceneThread } from "./scene.ts";

/** Every part has a key. */
export const keyOf = {
  thread: (tid: number): string => `thread ${tid}`,
  descriptor: (tid: number, fd: number): string => `descriptor ${tid} ${fd}`,
  entry: (id: number): string => `entry ${id}`,
  file: (inode: number): string => `inode ${inode}`,
};

interface Chain {
  keys: Set<string>;
  caption: string;
}

/** Undefined if that part is not in the scene. */
export function chainOf(
  key: string | undefined,
  { scene, model }: { scene: Scene; model: Model },
): Chain | undefined {
  if (key === undefined) return undefined;
  for (const item of scene.threads) {
    const { thread, descriptors } = item;
    if (key === keyOf.thread(thread.tid)) {
      const keys = keysAlong(descriptors.map(({ entry }) => entry));
      for (const tid of [thread.tid, ...thread.waiting?.on ?? []]) keys.add(keyOf.thread(tid));
      return { keys, caption: explainThread(item, model) };
    }
    const descriptor = descriptors.find(({ fd }) => key === keyOf.descriptor(thread.tid, fd));
    if (descriptor) return { keys: keysAlong([descriptor.entry]), caption: explainEntry(descriptor.entry) };
  }
  const entry = scene.entries.find(({ id }) => key === keyOf.entry(id));
  if (entry) return { keys: keysAlong([entry]), caption: explainEntry(entry) };
  const file = scene.files.find(({ file }) => key === keyOf.file(file.inode));
  return file && { keys: keysAlong(file.entries), caption: explainFile(file) };
}

function keysAlong(entries: SceneEntry[]): Set<string> {
  return new Set(entries.flatMap(({ id, inode, holders }) => [
    keyOf.entry(id),
    keyOf.file(inode),
    ...holders.flatMap(({ thread, fd }) => [keyOf.thread(thread.tid), keyOf.descriptor(thread.tid, fd)]),
  ]));
}

function nameOf({ name, tid }: ThreadView): string {
  return `${escapeLine(name)} (thread ${tid})`;
}

/** The threads that this one waits for, by name. */
function awaited({ waiting }: ThreadView, model: Model): string {
  const names = (waiting?.on ?? []).map((tid) => {
    const thread = model.threads.value.get(tid);
    return thread ? nameOf(thread) : `thread ${tid}`;
  });
  return some(names, 3, waiting?.count);
}

/** `a and b`, or `a, b, c and 7 more`. */
function listed(items: string[]): string {
  return items.length === 2 ? items.join(" and ") : some(items, 3);
}

function explainEntry({ id, holders, seekPtr, file, mode }: SceneEntry): string {
  const who = [...Map.groupBy(holders, ({ thread }) => thread)]
    .map(([thread, own]) =>
      `${own.length > 1 ? "fds" : "fd"} ${listed(own.map(({ fd }) => `${fd}`))} of ${nameOf(thread)}`
    );
  const where = `${grouped(seekPtr)} in ${quote(file.name)}`;
  const subject = `Entry #${id}, mode ${mode},`;
  if (holders.length === 1) {
    return `${subject} belongs to ${who[0]} alone. It has its own seek pointer, at ${where}.`;
  }
  return `${subject} is shared by ${listed(who)}. They have one seek pointer, at ${where}: ` +
    "when one moves it, it moves for all.";
}

function explainFile({ file }: SceneFile): string {
  const subject = `${quote(file.name)} is inode ${file.inode}, with ${plural(file.length, "byte")}.`;
  return file.count === 1
    ? `${subject} One entry points at it.`
    : `${subject} ${grouped(file.count)} entries point at it, one for each open. ` +
      "They see the same bytes, and each has its own seek pointer.";
}

function explainThread({ thread }: SceneThread, model: Model): string {
  const { pid, away, waiting, descriptors } = thread;
  const others = awaited(thread, model);
  const held = descriptors.length > 0 ? plural(descriptors.length, "descriptor") : "nothing";
  return [
    `${nameOf(thread)} has ${held} open.`,
    pid >= 0 && `It is a child of thread ${pid}, and began with a copy of its descriptors.`,
    waiting && `Its call ${quote(waiting.what)} waits${others && ` for ${others}`}.`,
    away && "Its connection dropped. It keeps its files for a while, in case it comes back.",
  ].filter(Boolean).join(" ");
}

/** What is said while nothing is pointed at. */
export function explainScene({ threads, entries, files }: Scene, model: Model): string {
  const waiter = threads.find(({ thread }) => thread.waiting?.on.length);
  if (waiter) return explainThread(waiter, model);
  const shared = entries.filter(({ count }) => count > 1);
  if (shared.length === 1) return explainEntry(shared[0]);
  if (shared.length > 1) {
    return `${shared.length} entries are shared since a fork or a dup. Each has one seek pointer, which moves for all who hold it. ` +
      "Point at anything to follow its chain.";
  }
  const crowded = files.find(({ file }) => file.count > 1);
  if (crowded) return explainFile(crowded);
  return "Each open makes an entry with its own seek pointer. After a fork or a dup, two descriptors share an entry.";
}
