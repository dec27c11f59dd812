// Keeps the steps of a thread on a private copy of the kernel. Then it replays their block writes one by one,
// and has fsck look at what each would leave if the power failed: without a journal, and with one.

import CRC32 from "crc-32";
import { concat } from "../../base/bytes.ts";
import type { Work } from "../../base/work.ts";
import type { BlockDevice } from "../../disk/block_device.ts";
import { applyUpdate, blocksRecord, journalHeader, readJournal } from "../../disk/journal.ts";
import { MemoryDisk } from "../../disk/memory_disk.ts";
import type { BlockWrite } from "../../disk/transaction.ts";
import { SystemError } from "../../fs/errors.ts";
import { firstDataBlock } from "../../fs/inode.ts";
import { check, type CheckOptions, type Finding, type Report } from "../../fsck/mod.ts";
import { describeBlock } from "../../inspect/describe.ts";
import type { KernelView } from "../../inspect/kernel_view.ts";
import { Kernel, kernelIn } from "../../kernel/kernel.ts";
import { idleState, undo } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import type { SysLib } from "../../kernel/syslib.ts";
import type { Terminal } from "../../kernel/terminal.ts";
import { UsageError } from "../../shell/errors.ts";
import { grouped, plural } from "../../text/mod.ts";
import { type Narration, type Timeline, timelineOf } from "../../timeline/timeline.ts";
import { Versions, WatchedDisk } from "./files.ts";

const MAX_WRITES = 2048;

/** The most images of the disk that a lab keeps at once. */
export const IMAGES_KEPT = 4;

export interface BriefReport extends Pick<Report, "verdict"> {
  findings: Pick<Finding, "kind" | "message">[];
}

/** A block as it reaches the disk, and what a journal would have saved by then. */
interface DiskWrite {
  block: number;
  bytes: Uint8Array;
  /** What the bytes are. */
  holds: string;
  journal: { call: string; recovered: BriefReport; outcome: "undone" | "done" | "half done" };
}

/** The power fails just after the `nth` write of the command. */
export interface Cut extends Pick<DiskWrite, "holds" | "journal"> {
  nth: number;
  write: BlockWrite;
  bare: BriefReport;
  /** What the files hold then, without a journal. */
  files: string;
}

export class CrashLab {
  /** The copy of the caller's thread. */
  readonly sys: SysLib;
  readonly #checkOptions: CheckOptions;
  /** The steps that wrote. */
  readonly #steps: Step[] = [];
  #writeCount = 0;
  #flaw: string | undefined;
  /** The disk is damaged before a call or after it, where no power has failed. */
  #hasOwnDamage: boolean;

  constructor(view: KernelView, terminal: Terminal) {
    const kernel = kernelIn(view.stateAlone(), { terminal });
    this.sys = kernel.enter(view.self.tid);

    // Otherwise the first block that a new disk leaks would pass for the gap that Java leaves there.
    const { totalInodes, unused } = kernel.report.layout!;
    this.#checkOptions = { mayHaveGap: unused.includes(firstDataBlock(totalInodes)) };
    this.#hasOwnDamage = kernel.report.verdict !== "clean";
    // The real thread would live on, and keep its deleted files.
    kernel.steps.listen((step) => (step.call !== "end" || step.tid !== this.sys.tcb.tid) && this.#keep(step));
  }

  /** Call this once, after the thread has ended. An `order` has the numbers of all the writes, from 1. */
  *cuts(order?: number[]): Work<Cut[]> {
    if (this.#flaw) throw new SystemError("E2BIG", this.#flaw);
    if (order) requireEachOnce(order, this.#writeCount);
    // Back to the disk that the thread started with.
    const { image, rules } = this.sys.kernel;
    for (const step of this.#steps.toReversed()) undo(idleState(image, rules), step);
    const writes: DiskWrite[] = [];
    const inOrder = image.slice();
    const whole = new WatchedDisk(new MemoryDisk(inOrder));
    const versions = new Versions(whole.files());
    for (const step of this.#steps) {
      writes.push(...yield* this.#writesOf(step, { disk: whole, checkpoint: inOrder.slice() }));
      versions.add(step, whole.files());
    }
    this.#hasOwnDamage ||= writes.some(({ journal }) => journal.recovered.verdict !== "clean");

    const bare = new WatchedDisk(new MemoryDisk(image));
    const cuts: Cut[] = [];
    // The order of a journal's bytes is its own, so it gets as far as it did before.
    for (const [i, { journal }] of writes.entries()) {
      const nth = order?.[i] ?? i + 1;
      const { block, bytes, holds } = writes[nth - 1];
      const write = { block, offset: 0, before: bare.read(block).slice(), after: bytes };
      bare.write(block, bytes);
      const files = versions.describe(bare.files());
      cuts.push({ nth, holds, write, journal, files, bare: inBrief(check(image, this.#checkOptions)) });
      yield;
    }
    return cuts;
  }

  /** For the steps that were made of all the cuts. No thread outlives a power failure, so it has none. */
  timelineOf(steps: Step[], presentation: Narration): Timeline {
    const { image, rules } = this.sys.kernel;
    const cause = this.#hasOwnDamage
      ? "The power failure, unless the disk has this damage without it too."
      : "The power failed before the other blocks were written.";
    const checkOptions = { ...this.#checkOptions, cause };
    const shown = { ...presentation, kind: "disk" as const, checkOptions, position: steps.length };
    return timelineOf(idleState(image, rules), steps, shown);
  }

  /** Applies the step to `disk`, one block at a time. `checkpoint` is a copy of its image. */
  *#writesOf(
    { call, writes }: Step,
    { disk, checkpoint }: { disk: BlockDevice; checkpoint: Uint8Array },
  ): Work<DiskWrite[]> {
    // With a journal the disk stays as it is, and the writes go into a record, which the cut tears.
    const afterwards = new Kernel(apply(writes, new MemoryDisk(checkpoint.slice())));
    const record = blocksRecord(afterwards.image, new Set(writes.map(({ block }) => block)));
    const [before, after] = [CRC32.buf(checkpoint), CRC32.buf(afterwards.image)];
    const runs = runsOf(writes);
    const blocks = runs.map(([{ block }]) => block);
    const diskWrites: DiskWrite[] = [];
    for (const [i, run] of runs.entries()) {
      const torn = record.subarray(0, Math.floor(record.length * (i + 1) / runs.length));
      const { checksum, recovered } = this.#recover(checkpoint, torn);
      const outcome = checksum === after ? "done" : checksum === before ? "undone" : "half done";
      diskWrites.push({
        block: blocks[i],
        bytes: apply(run, disk).read(blocks[i]).slice(),
        holds: describeWrite(afterwards, blocks.slice(i)),
        journal: { call, recovered, outcome },
      });
      yield;
    }
    return diskWrites;
  }

  /** What a start finds with this checkpoint and this much of a record. */
  #recover(checkpoint: Uint8Array, record: Uint8Array): { checksum: number; recovered: BriefReport } {
    const { updates } = readJournal(concat([journalHeader("the copy"), record]))!;
    const image = updates.reduce(applyUpdate, checkpoint.slice());
    return { checksum: CRC32.buf(image), recovered: inBrief(check(image, this.#checkOptions)) };
  }

  #keep(step: Step): void {
    this.#writeCount += runsOf(step.writes).length;
    if (step.image) this.#stop("the command replaces the whole image, which takes no block writes");
    else if (step.writes.length === 0) return;
    else if (this.#writeCount <= MAX_WRITES) this.#steps.push(step);
    else this.#stop(`the command writes too many blocks; the limit is ${grouped(MAX_WRITES)}`);
  }

  #stop(flaw: string): void {
    this.#flaw = flaw;
    for (const thread of this.sys.kernel.threads.all()) thread.interrupt();
  }
}

function requireEachOnce(order: number[], count: number): void {
  if (order.length === count && order.toSorted((a, b) => a - b).every((nth, i) => nth === i + 1)) return;
  const rule = count === 0
    ? "there is nothing to order"
    : `ORDER must have each number from 1 to ${count} once`;
  throw new UsageError(`the command makes ${plural(count, "block write")}, so ${rule}`);
}

/** Thousands of reports are kept, so not with their lists of files and blocks. */
function inBrief({ verdict, findings }: Report): BriefReport {
  return { verdict, findings: findings.map(({ kind, message }) => ({ kind, message })) };
}

/** Changes to one block in a row reach a real disk as one write. */
function runsOf(writes: BlockWrite[]): BlockWrite[][] {
  const runs: BlockWrite[][] = [];
  for (const write of writes) {
    if (runs.at(-1)?.[0].block === write.block) runs.at(-1)!.push(write);
    else runs.push([write]);
  }
  return runs;
}

function apply<Disk extends BlockDevice>(writes: BlockWrite[], disk: Disk): Disk {
  for (const { block, offset, after } of writes) disk.write(block, after, offset);
  return disk;
}

/** What the first of a call's remaining writes puts in its block, judged by the disk that the call leaves. */
function describeWrite(afterwards: Kernel, [block, ...later]: number[]): string {
  const { role, title } = describeBlock(afterwards, block);
  // A call writes a file's block twice only if it frees the block and then takes it again.
  const isFreedFirst = (role === "data" || role === "index") && later.includes(block);
  return isFreedFirst ? "free block" : title;
}
