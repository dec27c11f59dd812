// What lights up when someone points at a part of the scene, and the sentence that explains it.

import type { FileView, ThreadView } from "../../../core/inspect/views.ts";
import { escapeLine, grouped, plural, quote, some } from "../../../core/text/mod.ts";
import { FIRST_ASIDE } from "../geometry.ts";
import type { HeldDescriptor, Model } from "../model.ts";
import { endOf } from "./labels.ts";
import {
  entriesOf,
  isTerminal,
  keyOf,
  type Scene,
  type SceneEntry,
  type SceneTarget,
  type SceneThread,
} from "./scene.ts";

const STREAMS = ["standard input", "standard output", "standard error"];

const DEVICES: Record<string, string> = {
  "/dev/null": "It drops what is written to it, and a read gets nothing.",
  "/dev/zero": "It drops what is written to it, and a read gets zeros.",
  "/dev/tty": "For each thread it is that thread's own terminal.",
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
      // One who waits at a pipe is joined to those at its other end.
      const isAwaited = ({ pipe }: SceneTarget) => pipe && pipe.id === thread.waiting?.pipe;
      const keys = keysAlong(
        entriesOf(item).flatMap((entry) => isAwaited(entry.target) ? entry.target.entries : entry),
      );
      for (const tid of [thread.tid, ...thread.waiting?.on ?? []]) keys.add(keyOf.thread(tid));
      return { keys, caption: explainThread(item, model) };
    }
    const descriptor = descriptors.find(({ fd }) => key === keyOf.descriptor(thread.tid, fd));
    if (descriptor) {
      const { fd, entry } = descriptor;
      const keys = keysAlong(entry ? [entry] : []).add(key).add(keyOf.thread(thread.tid));
      return { keys, caption: explainDescriptor({ thread, fd }, entry) };
    }
  }
  const entry = scene.entries.find(({ id }) => key === keyOf.entry(id));
  if (entry) return { keys: keysAlong([entry]), caption: explainEntry(entry) };
  const target = scene.targets.find((target) => key === target.key);
  return target && { keys: keysAlong(target.entries), caption: explainTarget(target, model) };
}

function keysAlong(entries: SceneEntry[]): Set<string> {
  return new Set(entries.flatMap(({ id, target, holders }) => [
    keyOf.entry(id),
    target.key,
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

/** Such as `fds 1 and 2 of ada (thread 1)`. */
function descriptorsOf(holders: HeldDescriptor[]): string {
  return listed([...Map.groupBy(holders, ({ thread }) => thread)]
    .map(([thread, own]) =>
      `${own.length > 1 ? "fds" : "fd"} ${listed(own.map(({ fd }) => `${fd}`))} of ${nameOf(thread)}`
    ));
}

function explainDescriptor({ thread, fd }: HeldDescriptor, entry: SceneEntry | undefined): string {
  if (!entry) {
    return `${nameOf(thread)} has closed fd ${fd}, its ${STREAMS[fd]}. A read or a write on it fails.`;
  }
  if (fd >= FIRST_ASIDE) {
    return `The shell has set fd ${fd} aside for itself, until a redirection or a $(…) is over. ` +
      `Meanwhile it keeps entry #${entry.id} open.`;
  }
  return (fd in STREAMS ? `Fd ${fd} is ${STREAMS[fd]}. ` : "") + explainEntry(entry);
}

function explainEntry(entry: SceneEntry): string {
  const { id, holders, seekPtr = 0, mode, target: { name, file, pipe } } = entry;
  const who = descriptorsOf(holders);
  if (isTerminal(entry)) {
    return `The terminal is open as ${who}. Fds 0, 1 and 2 are not drawn while they lead there.`;
  }
  const subject = `Entry #${id}, mode ${mode},`;
  const held = holders.length === 1 ? `belongs to ${who} alone` : `is shared by ${who}`;
  if (!file) {
    return `${subject} ${
      pipe ? `is the ${endOf(entry)} end of` : "leads to"
    } ${name}, and has no seek pointer. It ${held}.`;
  }
  const title = file.isDeleted ? "a deleted file" : quote(name);
  const where = `${grouped(seekPtr)}${seekPtr > file.length ? ", past the end of" : " in"} ${title}`;
  return holders.length === 1
    ? `${subject} ${held}. It has its own seek pointer, at ${where}.`
    : `${subject} ${held}. They have one seek pointer, at ${where}: when one moves it, it moves for all.`;
}

function explainTarget({ name, file, pipe }: SceneTarget, model: Model): string {
  if (file) return explainFile(file);
  if (!pipe) return `${name} is a device, and has no inode on the disk. ${DEVICES[name]}`;
  const [writers, readers] = ["write", "read"].map((wanted) => {
    const end = pipe.ends.find((end) => endOf(end) === wanted);
    const holders = end && model.holders.value.get(end.id);
    return holders &&
      (holders.length > 2 ? `any of ${grouped(holders.length)} descriptors` : descriptorsOf(holders));
  });
  const subject = pipe.unread > 0
    ? `${name} holds ${plural(pipe.unread, "unread byte")}, in memory.`
    : `${name} is empty.`;
  if (!readers) return `${subject} Its read end is closed, so a write to ${writers} fails.`;
  if (!writers) return `${subject} Its write end is closed, so a read from ${readers} never waits.`;
  return `${subject} What is written to ${writers} can be read, once, from ${readers}.`;
}

function explainFile({ name, inode, length, count, isDeleted }: FileView): string {
  const bytes = plural(length, "byte");
  if (isDeleted) {
    return `Inode ${inode} was deleted while it was open. It has no name, and keeps its ${bytes} until its last close.`;
  }
  const subject = `${quote(name)} is inode ${inode}, with ${bytes}.`;
  return count === 1
    ? `${subject} One entry points at it.`
    : `${subject} ${grouped(count)} entries point at it, one for each open. ` +
      "They see the same bytes, and each has its own seek pointer.";
}

function explainThread({ thread }: SceneThread, model: Model): string {
  const { pid, away, waiting, descriptors, closed = [] } = thread;
  const others = awaited(thread, model);
  const held = descriptors.length > 0 ? plural(descriptors.length, "descriptor") : "nothing";
  const undrawn = [...STREAMS.keys()]
    .filter((fd) => !closed.includes(fd) && !descriptors.some((each) => each.fd === fd)).map(String);
  return [
    `${nameOf(thread)} has ${held} open${
      undrawn.length > 0 ? ` besides ${listed(undrawn)} on its terminal` : ""
    }.`,
    pid >= 0 && `It is a child of thread ${pid}, and began with a copy of its descriptors.`,
    waiting &&
    `Its call ${quote(waiting.what)} waits${others && ` for ${others}`}${
      waiting.pipe ? ", at the pipe's other end" : ""
    }.`,
    away && "Its connection dropped. It keeps its files for a while, in case it comes back.",
  ].filter(Boolean).join(" ");
}

/** What is said while nothing is pointed at. */
export function explainScene({ threads, entries, targets }: Scene, model: Model): string {
  const unusual = targets.find(({ file, pipe }) => pipe || file?.isDeleted);
  if (unusual) return explainTarget(unusual, model);
  const waiter = threads.find(({ thread }) => thread.waiting?.on.length);
  if (waiter) return explainThread(waiter, model);
  const shared = entries.filter(({ count, target }) => target.file && count > 1);
  if (shared.length === 1) return explainEntry(shared[0]);
  if (shared.length > 1) {
    return `${shared.length} entries are shared since a fork or a dup. Each has one seek pointer, which moves for all who hold it. ` +
      "Point at anything to follow its chain.";
  }
  const notable = targets.find(({ file }) => !file || file.count > 1);
  if (notable) return explainTarget(notable, model);
  return "Each open makes an entry with its own seek pointer. After a fork or a dup, two descriptors share an entry.";
}
