// A timeline on show: its position, the inspector's model of that moment, and what the step there has changed.

import { batch, type Signal, signal } from "@preact/signals";
import { BLOCK_SIZE } from "../../core/disk/block_device.ts";
import type { BlockWrite } from "../../core/disk/transaction.ts";
import type { Posed, Tally } from "../../core/features/lecture/cards.ts";
import { INODE_SIZE } from "../../core/fs/inode.ts";
import { channelOf, namingIn, numberedCall } from "../../core/inspect/call_view.ts";
import { explain } from "../../core/inspect/explain.ts";
import type { CallView, FileView } from "../../core/inspect/views.ts";
import { wokenIn } from "../../core/inspect/woken.ts";
import { FIRST_ASIDE } from "../../core/kernel/descriptor_table.ts";
import { hasTrait } from "../../core/kernel/perform.ts";
import type { Step, TableChange } from "../../core/kernel/step.ts";
import { escapeLine } from "../../core/text/mod.ts";
import { isFold, type Numbered } from "../../core/timeline/fold.ts";
import { type Moment, momentOf } from "../../core/timeline/moment.ts";
import {
  type Chapter,
  indexAt,
  lastOf,
  moveTo,
  numberAt,
  positionFor,
  stepAt,
  stepsIn,
  type Timeline,
} from "../../core/timeline/timeline.ts";
import { makeFilter } from "../inspector/filter.ts";
import type { NamingStep } from "../inspector/followed_files.ts";
import { KEPT_CALLS, type Marks, Model } from "../inspector/model.ts";
import { keyOf } from "../inspector/open_files/scene.ts";
import { pickerOf } from "./filtered_steps.ts";
import { plainHeading } from "./markdown.tsx";

export class Playback {
  readonly model: Model = new Model({
    isLocal: true,
    block: (block) => this.#moment!.block(block),
    peek: (name) => this.#moment!.peek(name),
  });
  readonly position: Signal<number>;
  readonly sentence: Signal<string> = signal("");
  /** The titles as they are shown. A lesson has written its own in Markdown. */
  readonly title: string;
  readonly chapterTitles: string[];
  readonly #stops: Set<number> | undefined;
  readonly #callViews = new WeakMap<Step, CallView>();
  #moment: Moment | undefined;
  /** Those of the steps up to `last`. */
  #namings: { last: number; namings: NamingStep[] } | undefined;

  /** The room's history goes on beyond its last step. A program's run is a stretch of that. */
  constructor(readonly timeline: Timeline, readonly origin?: "room" | "run") {
    this.position = signal(timeline.position);
    const shown = (title: string) => escapeLine(timeline.kind === "lesson" ? plainHeading(title) : title);
    this.title = shown(timeline.title);
    this.chapterTitles = timeline.chapters?.map(({ title }) => shown(title)) ?? [];
    this.#stops = timeline.stops && new Set(timeline.stops);
  }

  get isRoom(): boolean {
    return this.origin === "room";
  }

  /** It has terminals of its own to show. */
  get hasStage(): boolean {
    return Boolean(this.timeline.transcript?.length);
  }

  get opensOnDisk(): boolean {
    return this.timeline.kind === "disk" || this.timeline.kind === "unchecked disk";
  }

  get start(): number {
    return this.timeline.first - 1;
  }

  get last(): number {
    return lastOf(this.timeline);
  }

  get chapter(): Chapter | undefined {
    return this.timeline.chapters?.findLast(({ first }) => first <= this.position.value);
  }

  get note(): string | undefined {
    return this.timeline.notes?.findLast(({ step }) => step <= this.position.value)?.text;
  }

  /** The question of a lesson that is up now. It has its tally once it is revealed. */
  get question(): { posed: Posed; asked: number; tally?: Tally } | undefined {
    const position = this.position.value;
    const found = this.timeline.questions?.find(({ asked, over }) =>
      asked <= position && position < (over ?? Infinity)
    );
    const { step = Infinity, tally } = found?.revealed ?? {};
    return found &&
      {
        posed: found.posed as Posed,
        asked: found.asked,
        tally: step <= position ? tally as Tally : undefined,
      };
  }

  /** The first of the steps that are shown as this one change. */
  get firstOnShow(): number {
    return this.#firstOf(this.position.value);
  }

  /** Of those threads. Others may print in the same step. A line of input has no prompt, but comes first in its step. */
  lastTypedIn(tids: number[]): number | undefined {
    const { firstOnShow, position: { value: position } } = this;
    const texts = this.timeline.transcript!.filter(({ step, tid }) => step <= position && tids.includes(tid));
    const prompt = texts.findLast(({ style }) => style === "prompt");
    const firstNew = texts.find(({ step }) => step >= firstOnShow);
    return (prompt && prompt.step >= firstOnShow ? prompt : firstNew ?? prompt)?.tid;
  }

  /** The number by which the user knows a position. A race counts its moves and a lesson its stops, and one may be many steps. */
  countAt(position: number): number {
    const { kind, stops } = this.timeline;
    if (kind === "lesson") return stops!.filter((stop) => stop <= position).length;
    return kind === "race" ? stops!.findLastIndex((stop) => stop <= position) : position;
  }

  show(position: number): void {
    const { timeline, model } = this;
    // One step back from a fold is the moment before it.
    moveTo(timeline, position === timeline.position - 1 ? position : positionFor(timeline, position));
    this.#moment = momentWithQueues(timeline);
    batch(() => {
      this.position.value = timeline.position;
      const change = this.#changeAt(timeline.position);
      const steps = change.map(([, step]) => step);
      model.apply({ ...this.#moment!.inspection, calls: this.#calls() });
      this.#noteNamings();
      model.marks.value = { steps: change.map(([number]) => number), ...marksOf(steps, model) };
      const atStart = this.isRoom ? "The room's history starts here." : "This is the start.";
      this.sentence.value = steps.length > 0
        ? explain(timeline.kind === "race" ? steps[0] : mainOf(steps))
        : atStart;
    });
  }

  /** The next position to stop at, if there is one. The start is always one. */
  neighbour(
    from: number,
    { direction, filterText }: { direction: 1 | -1; filterText: string },
  ): number | undefined {
    const { model, timeline } = this;
    this.#noteNamings(); // the room's history may have grown
    const isPicked = pickerOf(makeFilter(model, filterText), {
      model,
      current: stepAt(timeline, from),
      from,
    });
    const nearest = direction > 0 ? indexAt(timeline, from) + 1 : indexAt(timeline, from - 1);
    for (let index = nearest; index in timeline.steps; index += direction) {
      const number = numberAt(timeline, index);
      if (this.#stops?.has(number) === false) continue;
      if (this.#changeAt(number).some(([each, step]) => isPicked(step, each))) return number;
    }
    return direction < 0 && from > this.start ? this.start : undefined;
  }

  #noteNamings(): void {
    const { timeline, last } = this;
    if (this.#namings?.last !== last) {
      const namings = stepsIn(timeline, { first: timeline.first, last }).flatMap(([number, step]) => {
        const naming = namingIn(step);
        return naming ? { ...naming, step: number } : [];
      });
      this.#namings = { last, namings };
    }
    this.model.namingsOfTimeline.value = { namings: this.#namings.namings, position: timeline.position };
  }

  /** The first of the steps that are shown as one change at that position. */
  #firstOf(position: number): number {
    const { kind, stops } = this.timeline;
    return kind === "lesson" || kind === "race"
      ? (stops!.findLast((stop) => stop < position) ?? this.start) + 1
      : position;
  }

  #changeAt(position: number): Numbered[] {
    return stepsIn(this.timeline, { first: this.#firstOf(position), last: position });
  }

  /** The latest calls. A test has only those of the chapter. */
  #calls(): CallView[] {
    const { timeline, chapter } = this;
    const earliest = numberAt(timeline, Math.max(0, indexAt(timeline, timeline.position) - KEPT_CALLS + 1));
    const first = Math.max(earliest, chapter?.comparisons ? chapter.first : 0);
    return stepsIn(timeline, { first, last: timeline.position }).flatMap(([number, step]) => {
      if (!step.isSystemCall) return [];
      if (!this.#callViews.has(step)) this.#callViews.set(step, numberedCall(step, number));
      return this.#callViews.get(step)!;
    });
  }
}

/** A thread that has been woken stands in its queue as if it still waited, but is not shown so. */
function momentWithQueues(timeline: Timeline): Moment {
  const { state } = timeline;
  const steps = timeline.steps.slice(0, indexAt(timeline, timeline.position) + 1);
  const woken = wokenIn(state, steps.slice(steps.findLastIndex(isFold) + 1)); // a fold does not tell who has run
  const moment = momentOf({ ...timeline, state: { ...state, threads: { ...state.threads, ...woken } } });
  for (const thread of moment.inspection.threads) if (thread.tid in woken) thread.waiting = undefined;
  return moment;
}

/** The step that a line is about. */
function mainOf(steps: Step[]): Step {
  // The shell's own calls around a redirection and a $(…). Only the pipe of a $(…) has a limit.
  const substitutions = steps.flatMap(({ tables }) => tables)
    .flatMap((change) =>
      change.table === "channels" && change.after?.limit !== undefined ? channelOf(change)! : []
    );
  const isShells = ({ call, args, channel = "", tables }: Step) =>
    substitutions.includes(channel) || (call === "dup2" && Number(args[0]) >= FIRST_ASIDE) ||
    tables.some(({ table, after }) => table === "descriptors" && after && after.fd >= FIRST_ASIDE);
  const isMinor = (step: Step) =>
    step.call === "caption" || step.call === "wake" || hasTrait(step.call, "minor") || isShells(step);
  return steps.findLast(({ writes }) => writes.length > 0) ??
    steps.findLast((step) => !isMinor(step)) ?? steps.at(-1)!;
}

/** `model` is that of the moment after the steps. */
function marksOf(steps: Step[], model: Model): Omit<Marks, "steps"> {
  const parts = new Set(steps.flatMap(({ tables }) => tables).flatMap((change) => partsOf(change, model)));
  const names = new Set(steps.flatMap(({ files }) => files.map(({ file }) => file)));
  const writes = steps.flatMap(({ writes }) => writes);
  for (const file of model.files.peek().values()) {
    const isChanged = file.isDeleted ? writes.some((write) => alters(write, file)) : names.has(file.name);
    if (isChanged) parts.add(keyOf.file(file.inode));
  }
  return { parts, written: writes.map(({ block }) => block), read: steps.flatMap(({ read }) => read) };
}

function partsOf(change: TableChange, model: Model): string[] {
  switch (change.table) {
    case "threads":
      return change.after ? [keyOf.thread(change.after.tid)] : [];
    case "descriptors": {
      const { tid, fd } = change.before ?? change.after!;
      const thread = model.threads.peek().get(tid);
      const drawn = thread?.descriptors.find((each) => each.fd === fd);
      // Those whose counts changed. The terminal has none.
      const entries = [change.before?.entry ?? 0, change.after?.entry ?? 0].filter((id) => id > 0);
      return [
        // A descriptor that is gone, or that leads to the terminal, has no line of its own to mark.
        drawn || thread?.closed?.includes(fd) ? keyOf.descriptor(tid, fd) : keyOf.thread(tid),
        ...[...entries, ...drawn ? [drawn.entry] : []].map(keyOf.entry),
      ];
    }
    case "entries": {
      const { id, inode } = change.before ?? change.after!;
      return change.before && change.after ? [keyOf.entry(id)] : [keyOf.entry(id), keyOf.file(inode)];
    }
    default: {
      const channel = channelOf(change);
      return channel ? [keyOf.channel(channel)] : [];
    }
  }
}

/** No step names a deleted file, so only the writes tell that its inode or its data changed. */
function alters({ block, offset, before, after }: BlockWrite, { inode, blocks }: FileView): boolean {
  const start = BLOCK_SIZE + inode * INODE_SIZE - (block * BLOCK_SIZE + offset);
  return blocks.includes(block) ||
    after.some((byte, i) => i >= start && i < start + INODE_SIZE && byte !== before[i]);
}
