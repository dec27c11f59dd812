// Watches a kernel, and turns it into plain data: everything, or what changed since the last look.

import { TERMINAL, TTY } from "../kernel/channels.ts";
import { CLOSED } from "../kernel/descriptor_table.ts";
import type { KernelInternals } from "../kernel/internals.ts";
import type { Step } from "../kernel/step.ts";
import { waitText } from "../kernel/wait.ts";
import { escapeBytes, escapeLine } from "../text/mod.ts";
import { BYTES_SHOWN, numberedCall } from "./call_view.ts";
import { isWorthShowing } from "./kernel_view.ts";
import { diskView, fileLayouts } from "./layout.ts";
import type {
  CallView,
  ChannelView,
  DiskView,
  EntryView,
  FileView,
  HistoryView,
  Inspection,
  ThreadView,
} from "./views.ts";

// An update stays small however busy the kernel is.
const MAX_CALLS = 50;
const CALLS_OF_SNAPSHOT = 100;
const MAX_BLOCKS_OF_UPDATE = 1024;
const MAX_BLOCKS_OF_CALL = 300;
const MAX_AWAITED = 16;
const MAX_GLYPHS = 24;

/** How far back a new inspector looks for calls among the steps. */
const STEPS_RECALLED = 4 * CALLS_OF_SNAPSHOT;

export const NOTHING_NEW: Inspection = {
  snapshot: false,
  threads: [],
  entries: [],
  channels: [],
  files: [],
  gone: { threads: [], entries: [], channels: [], files: [] },
  calls: [],
  skippedCalls: 0,
  read: [],
  written: [],
};

/** What an inspector needs of a kernel's history. */
interface NumberedSteps {
  readonly last: number;
  readonly view: HistoryView;
  stepsAfter(number: number): Iterable<[number, Step][]>;
}

export class Inspector {
  readonly #kernel: KernelInternals;
  readonly #history: NumberedSteps | undefined;
  readonly #stopListening: () => void;
  readonly #diffDisk = differ<DiskView>(() => 0);
  readonly #diffThreads = differ<ThreadView>(({ tid }) => tid);
  readonly #diffEntries = differ<EntryView>(({ id }) => id);
  readonly #diffChannels = differ<ChannelView>(({ id }) => id);
  readonly #diffFiles = differ<FileView>(({ inode }) => inode);
  readonly #read = new Set<number>();
  readonly #written = new Set<number>();
  readonly #latestCalls: CallView[] = [];
  #newCalls = 0;
  // By inode number. `#changes` counts every change, so a revision is never used twice.
  readonly #revisions = new Map<number, number>();
  #changes = 0;
  #lastFormat = 0;

  /** With the kernel's history, calls have their numbers, and those from before the first look are there too. */
  constructor(kernel: KernelInternals, history?: NumberedSteps) {
    this.#kernel = kernel;
    this.#history = history;
    for (const steps of history?.stepsAfter(history.last - STEPS_RECALLED) ?? []) {
      for (const [number, step] of steps) if (step.isSystemCall) this.#keep(numberedCall(step, number));
    }
    this.#stopListening = kernel.steps.listen((step) => {
      for (const change of step.files) this.#noteChange(change);
      if (step.isSystemCall) this.#noteCall(numberedCall(step, history?.last));
    });
  }

  close(): void {
    this.#stopListening();
  }

  snapshot(): Inspection {
    const threads = this.#threadViews();
    return {
      ...NOTHING_NEW,
      snapshot: true,
      disk: diskView(this.#kernel),
      threads,
      entries: this.#entryViews(),
      channels: this.#channelViews(threads),
      files: this.#fileViews(),
      calls: [...this.#latestCalls],
      history: this.#history?.view,
    };
  }

  /** What changed since the last update. */
  update(): Inspection {
    const threadViews = this.#threadViews();
    const threads = this.#diffThreads(threadViews);
    const channels = this.#diffChannels(this.#channelViews(threadViews));
    const entries = this.#diffEntries(this.#entryViews());
    const files = this.#diffFiles(this.#fileViews());
    const calls = this.#newCalls > 0 ? this.#latestCalls.slice(-Math.min(this.#newCalls, MAX_CALLS)) : [];
    const update: Inspection = {
      snapshot: false,
      disk: this.#diffDisk([diskView(this.#kernel)]).changed[0],
      threads: threads.changed,
      entries: entries.changed,
      channels: channels.changed,
      files: files.changed,
      gone: { threads: threads.gone, entries: entries.gone, channels: channels.gone, files: files.gone },
      calls,
      skippedCalls: this.#newCalls - calls.length,
      read: [...this.#read],
      written: [...this.#written],
      history: this.#history?.view,
    };
    this.#newCalls = 0;
    this.#read.clear();
    this.#written.clear();
    return update;
  }

  #noteChange({ kind, file }: Step["files"][number]): void {
    this.#changes++;
    if (kind === "format") this.#lastFormat = this.#changes;
    else this.#revisions.set(this.#kernel.fs.directory.namei(file), this.#changes);
    if (kind === "create" || kind === "delete") this.#revisions.set(0, this.#changes);
  }

  #noteCall(call: CallView): void {
    const { read, written } = call;
    for (const block of read) if (this.#read.size < MAX_BLOCKS_OF_UPDATE) this.#read.add(block);
    for (const block of written) if (this.#written.size < MAX_BLOCKS_OF_UPDATE) this.#written.add(block);
    this.#newCalls++;
    this.#keep(call);
  }

  #keep(call: CallView): void {
    const [read, written] = [
      call.read.slice(0, MAX_BLOCKS_OF_CALL),
      call.written.slice(0, MAX_BLOCKS_OF_CALL),
    ];
    const totals = { read: call.read.length, written: call.written.length };
    const isCut = totals.read > read.length || totals.written > written.length;
    if (this.#latestCalls.push(isCut ? { ...call, read, written, totals } : call) > CALLS_OF_SNAPSHOT) {
      this.#latestCalls.shift();
    }
  }

  #threadViews(): ThreadView[] {
    return this.#kernel.threads.all().map((thread) => {
      const { tid, pid, name, role, away, waiting } = thread;
      const awaited = this.#kernel.awaited(thread);
      const on = awaited.slice(0, MAX_AWAITED).map((other) => other.tid);
      const rows = thread.fds.rows();
      const closed = rows.filter(({ entry }) => entry === CLOSED).map(({ fd }) => fd);
      return {
        ...{ tid, pid, name, role, away },
        descriptors: rows.filter(({ fd, entry }) => isWorthShowing({ fd, id: entry }))
          .map(({ fd, entry }) => ({ fd, entry: Math.max(entry, TERMINAL[0].id) })),
        closed: closed.length > 0 ? closed : undefined,
        waiting: waiting &&
          {
            what: waitText(waiting),
            file: waiting.kind === "open" ? waiting.file : undefined,
            pipe: waiting.kind === "pipe" ? waiting.pipe : undefined,
            on,
            count: awaited.length,
          },
      };
    });
  }

  #entryViews(): EntryView[] {
    return this.#kernel.fs.fileTable.entries()
      .map(({ id, iNumber, mode, seekPtr, count }) => ({ id, inode: iNumber, mode, seekPtr, count }));
  }

  #channelViews(threads: ThreadView[]): ChannelView[] {
    const views = this.#kernel.channels.all().map(({ id, mode, count, name, pipe }): ChannelView => ({
      ...{ id, mode, count, name },
      pipe: pipe &&
        {
          id: pipe.id,
          unread: pipe.size,
          start: escapeLine(escapeBytes(pipe.peek(BYTES_SHOWN))) + (pipe.size > BYTES_SHOWN ? "…" : ""),
        },
    }));
    const { id } = TERMINAL[0];
    const count =
      threads.flatMap(({ descriptors }) => descriptors.filter(({ entry }) => entry === id)).length;
    return count > 0 ? [{ id, mode: "r+", count, name: TTY }, ...views] : views;
  }

  #fileViews(): FileView[] {
    const { fs } = this.#kernel;
    return fileLayouts(this.#kernel).map((file) => {
      const inode = fs.inodes[file.inode];
      const isShown = file.count > 0 && Math.max(file.length, inode.length) <= MAX_GLYPHS;
      return {
        ...file,
        ...isShown && { glyphs: Array.from(fs.readAll(inode), glyphOf).join("") },
        revision: Math.max(this.#lastFormat, this.#revisions.get(file.inode) ?? 0),
      };
    });
  }
}

/** Anything but plain ASCII is a dot, as in a hex dump. */
function glyphOf(byte: number): string {
  return byte === 0x0a ? "↵" : byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·";
}

/** The function tells how each list differs from the one that it was given before. */
function differ<T>(keyOf: (item: T) => number): (items: T[]) => { changed: T[]; gone: number[] } {
  let seen = new Map<number, string>();
  return (items) => {
    const before = seen;
    seen = new Map(items.map((item) => [keyOf(item), JSON.stringify(item)]));
    return {
      changed: items.filter((item) => before.get(keyOf(item)) !== seen.get(keyOf(item))),
      gone: [...before.keys()].filter((key) => !seen.has(key)),
    };
  };
}
