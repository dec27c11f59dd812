// What the inspector knows of one kernel, kept current by its updates.

import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type {
  BlockView,
  CallView,
  DiskView,
  EntryView,
  FileView,
  Inspection,
  ThreadView,
} from "../../core/views.ts";

const KEPT_CALLS = 1000;

/** Answers the questions that updates do not: the room's server, or an image in this page. */
export interface Probe {
  block(block: number): Promise<BlockView>;
  peek(name: string): Promise<Uint8Array | undefined>;
}

export interface LoggedCall extends CallView {
  serial: number;
  /** How many calls just before this one the server left out. */
  skipped: number;
  /** The file that it concerned, where that can be told. */
  file: string | undefined;
}

export interface Holder {
  thread: ThreadView;
  fd: number;
}

export type Touches = Pick<Inspection, "read" | "written">;

type Table<T> = Signal<ReadonlyMap<number, T>>;

export class Model {
  readonly probe: Probe;
  readonly disk: Signal<DiskView | undefined> = signal();
  readonly threads: Table<ThreadView> = signal(new Map());
  readonly entries: Table<EntryView> = signal(new Map());
  readonly files: Table<FileView> = signal(new Map());
  readonly calls: Signal<LoggedCall[]> = signal([]);
  /** The blocks of the latest update that touched any. */
  readonly touches: Signal<Touches> = signal({ read: [], written: [] });
  /** Rises with each snapshot, after which anything fetched earlier may be stale. */
  readonly epoch: Signal<number> = signal(0);

  /** The descriptors that point at each entry, by the entry's id. */
  readonly holders: ReadonlySignal<Map<number, Holder[]>> = computed(() =>
    Map.groupBy(
      [...this.threads.value.values()].sort((a, b) => a.tid - b.tid)
        .flatMap((thread) => thread.descriptors.map(({ fd, entry }) => ({ thread, fd, entry }))),
      ({ entry }) => entry,
    )
  );

  /** The entries that point at each inode. */
  readonly entriesOn: ReadonlySignal<Map<number, EntryView[]>> = computed(() =>
    Map.groupBy(this.entries.value.values(), ({ inode }) => inode)
  );

  #serial = 0;

  constructor(probe: Probe) {
    this.probe = probe;
  }

  apply(update: Inspection): void {
    const { snapshot, gone } = update;
    const merge = <T>(table: Table<T>, { put, drop }: { put: [number, T][]; drop: number[] }) => {
      if (!snapshot && put.length === 0 && drop.length === 0) return;
      const next = new Map(snapshot ? [] : table.peek());
      for (const key of drop) next.delete(key);
      for (const [key, value] of put) next.set(key, value);
      table.value = next;
    };
    batch(() => {
      if (snapshot) this.epoch.value++;
      if (update.calls.length > 0) this.#log(update);
      if (update.disk) this.disk.value = update.disk;
      merge(this.threads, { put: update.threads.map((thread) => [thread.tid, thread]), drop: gone.threads });
      merge(this.entries, { put: update.entries.map((entry) => [entry.id, entry]), drop: gone.entries });
      merge(this.files, { put: update.files.map((file) => [file.inode, file]), drop: gone.files });
      if (update.read.length + update.written.length > 0) this.touches.value = update;
    });
  }

  /** The threads that have this inode open, each once. */
  usersOf(inode: number): ThreadView[] {
    const holders = (this.entriesOn.value.get(inode) ?? []).flatMap(({ id }) =>
      this.holders.value.get(id) ?? []
    );
    return [...new Set(holders.map(({ thread }) => thread))];
  }

  #nameBehind(tid: number, fd: number): string | undefined {
    const descriptor = this.threads.peek().get(tid)?.descriptors.find((each) => each.fd === fd);
    const entry = descriptor && this.entries.peek().get(descriptor.entry);
    return entry && this.files.peek().get(entry.inode)?.name;
  }

  /** Runs before the tables change, while they still tell what an older descriptor was open on. */
  #log({ snapshot, calls, skippedCalls }: Inspection): void {
    const opened = new Map<string, string | undefined>();
    const fileOf = (call: CallView) => {
      const name = call.call.match(/^\w+\("((?:[^"\\]|\\.)*)"/)?.[1];
      const fd = Number(call.call.match(/^(?:read|write|seek|close|fsize|dup2?)\((\d+)/)?.[1]);
      const file = name ?? opened.get(`${call.tid} ${fd}`) ??
        (snapshot ? undefined : this.#nameBehind(call.tid, fd));
      if (/^(open|dup2?)\(/.test(call.call)) opened.set(`${call.tid} ${call.value}`, file);
      return file;
    };
    const fresh = calls.map((call, i) => ({
      ...call,
      serial: ++this.#serial,
      skipped: i === 0 ? skippedCalls : 0,
      file: fileOf(call),
    }));
    this.calls.value = [...(snapshot ? [] : this.calls.peek()), ...fresh].slice(-KEPT_CALLS);
  }
}
