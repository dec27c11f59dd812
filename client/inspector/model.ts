// What the inspector knows of one kernel, kept current by its updates.

import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type {
  BlockView,
  CallView,
  ChannelView,
  DiskView,
  EntryView,
  FileView,
  HistoryView,
  Inspection,
  ThreadView,
} from "../../core/inspect/views.ts";
import type { NamingStep } from "./followed_files.ts";

export const KEPT_CALLS = 1000;

/** Answers the questions that updates do not. */
export interface Probe {
  /** It is a kernel in this page, and answers at once. Otherwise it is the room's server. */
  readonly isLocal?: boolean;
  block(block: number): BlockView | Promise<BlockView>;
  peek(name: string): Uint8Array | undefined | Promise<Uint8Array | undefined>;
}

export interface LoggedCall extends CallView {
  /** How many calls just before this one the server left out. */
  skipped?: number;
}

export interface HeldDescriptor {
  thread: ThreadView;
  fd: number;
}

export type Touches = Pick<Inspection, "read" | "written">;

/** What the step on show has changed. */
export interface Marks extends Touches {
  /** The numbers of the steps. A line of a lesson makes several. */
  steps: number[];
  /** By the keys of open_files/scene.ts. */
  parts: Set<string>;
}

/** The steps that changed names, before and after the `position` that is on show. */
interface Namings {
  namings: NamingStep[];
  position: number;
}

type Table<T> = Signal<ReadonlyMap<number, T>>;

export class Model {
  /** It lacks what would answer an open question. See cover.tsx. */
  readonly isCovered: boolean = false;
  readonly disk: Signal<DiskView | undefined> = signal();
  readonly threads: Table<ThreadView> = signal(new Map());
  readonly entries: Table<EntryView> = signal(new Map());
  readonly channels: Table<ChannelView> = signal(new Map());
  readonly files: Table<FileView> = signal(new Map());
  readonly calls: Signal<LoggedCall[]> = signal([]);
  /** The blocks of the latest update that touched any. */
  readonly touches: Signal<Touches> = signal({ read: [], written: [] });
  readonly history: Signal<HistoryView | undefined> = signal();
  /** Only a moment of a timeline has them. */
  readonly marks: Signal<Marks | undefined> = signal();
  /** Those of a whole timeline, if this is a moment of one. */
  readonly namingsOfTimeline: Signal<Namings | undefined> = signal();
  /** Rises with each snapshot, after which anything fetched earlier may be stale. */
  readonly epoch: Signal<number> = signal(0);

  /** The descriptors that point at each entry or channel, by its id. */
  readonly holders: ReadonlySignal<Map<number, HeldDescriptor[]>> = computed(() =>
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

  /** The present knows only those of its latest calls. */
  readonly namings: ReadonlySignal<Namings> = computed(() =>
    this.namingsOfTimeline.value ?? {
      namings: this.calls.value.flatMap(({ step, naming }) => naming && step ? { ...naming, step } : []),
      position: Infinity,
    }
  );

  constructor(readonly probe: Probe) {}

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
      if (snapshot || update.calls.length > 0) this.#log(update);
      // Only a snapshot tells how far back this page's user may look.
      const { history } = update;
      const since = snapshot ? 0 : this.history.peek()?.first ?? 0;
      this.history.value = history && { ...history, first: Math.max(history.first, since) };
      if (update.disk) this.disk.value = update.disk;
      merge(this.threads, { put: update.threads.map((thread) => [thread.tid, thread]), drop: gone.threads });
      merge(this.entries, { put: update.entries.map((entry) => [entry.id, entry]), drop: gone.entries });
      merge(this.channels, { put: update.channels.map((each) => [each.id, each]), drop: gone.channels });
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

  #log({ snapshot, calls: [first, ...others], skippedCalls }: Inspection): void {
    const fresh = first ? [skippedCalls > 0 ? { ...first, skipped: skippedCalls } : first, ...others] : [];
    this.calls.value = [...(snapshot ? [] : this.calls.peek()), ...fresh].slice(-KEPT_CALLS);
  }
}
