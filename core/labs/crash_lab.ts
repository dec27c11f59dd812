// Runs a thread on a private copy of the kernel, and keeps its steps. Then it replays their block writes one by
// one, and has fsck look at what each would leave if the power failed: without a journal, and with one.

import CRC32 from "crc-32";
import { concat } from "../disk/bytes.ts";
import { applyUpdate, blocksRecord, journalHeader, readJournal } from "../disk/journal.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import type { BlockWrite } from "../disk/block_write.ts";
import { SystemError } from "../fs/errors.ts";
import { firstDataBlock } from "../fs/inode.ts";
import { check, type CheckOptions, type Report } from "../fsck/mod.ts";
import { Kernel } from "../kernel/kernel.ts";
import type { Step } from "../kernel/step.ts";
import { SysLib } from "../kernel/syslib.ts";
import type { Terminal } from "../kernel/terminal.ts";
import { grouped } from "../text.ts";
import { describeBlock } from "../timeline/describe.ts";
import type { KernelView } from "../timeline/kernel_view.ts";

const MAX_WRITES = 2048;

/** The most images of the disk that a lab keeps at once. */
export const IMAGES_KEPT = 3;

/** The power fails just after `block` is written. */
export interface Cut {
  block: number;
  /** What the write put there. */
  holds: string;
  call: string;
  bare: Report;
  recovered: Report;
  outcome: "undone" | "done" | "half done";
}

export class CrashLab {
  /** The copy of the caller's thread. */
  readonly sys: SysLib;
  readonly #checkOptions: CheckOptions;
  /** The steps that wrote. */
  readonly #steps: Step[] = [];
  #writeCount = 0;
  #flaw: string | undefined;

  constructor(view: KernelView, terminal: Terminal) {
    const { tid, role } = view.self;
    // The copy is nobody's, so a viewer may write to it, and no other thread stands in the way.
    const kernel = view.copy((thread) =>
      thread.tid === tid ? { terminal, role: role === "viewer" ? "member" : role, parent: undefined } : {}
    );
    kernel.readOnlyForMembers = false;
    for (const thread of kernel.threads.all()) if (thread.tid !== tid) kernel.threads.end(thread);
    this.sys = new SysLib(kernel, kernel.threads.get(tid));
    this.sys.tcb.unjoined.clear();

    // Otherwise the first block that a new disk leaks would pass for the gap that Java leaves there.
    const { totalInodes, unused } = kernel.report.layout!;
    this.#checkOptions = { mayHaveGap: unused.includes(firstDataBlock(totalInodes)) };
    kernel.steps.listen((step) => this.#keep(step));
  }

  /** Ends the thread and its jobs. */
  close(): void {
    this.sys.kernel.threads.end(this.sys.tcb);
  }

  /** Call this once, after `close`. */
  *cuts(): Generator<Cut> {
    if (this.#flaw) throw new SystemError("E2BIG", this.#flaw);
    // Back to the disk that the thread started with.
    const bare = new MemoryDisk(this.sys.kernel.image);
    for (const { block, offset, before } of this.#steps.flatMap(({ writes }) => writes).reverse()) {
      bare.write(block, before, offset);
    }
    for (const step of this.#steps) yield* this.#cutsOf(step, bare);
  }

  /** Applies the step to `bare`, one block at a time. */
  *#cutsOf({ call, writes }: Step, bare: MemoryDisk): Generator<Cut> {
    // With a journal the disk stays as it is, and the writes go into a record, which the cut tears.
    const checkpoint = bare.image.slice();
    const afterwards = new Kernel(apply(writes, new MemoryDisk(checkpoint.slice())));
    const record = blocksRecord(afterwards.image, new Set(writes.map(({ block }) => block)));
    const [before, after] = [CRC32.buf(checkpoint), CRC32.buf(afterwards.image)];
    const runs = runsOf(writes);
    const blocks = runs.map(([{ block }]) => block);
    for (const [i, run] of runs.entries()) {
      const torn = record.subarray(0, Math.floor(record.length * (i + 1) / runs.length));
      const { checksum, recovered } = this.#recover(checkpoint, torn);
      yield {
        block: blocks[i],
        holds: describeWrite(afterwards, blocks.slice(i)),
        call,
        bare: check(apply(run, bare).image, this.#checkOptions),
        recovered,
        outcome: checksum === after ? "done" : checksum === before ? "undone" : "half done",
      };
    }
  }

  /** What a start finds with this checkpoint and this much of a record. */
  #recover(checkpoint: Uint8Array, record: Uint8Array): { checksum: number; recovered: Report } {
    const { updates } = readJournal(concat([journalHeader("the copy"), record]))!;
    const image = updates.reduce(applyUpdate, checkpoint.slice());
    return { checksum: CRC32.buf(image), recovered: check(image, this.#checkOptions) };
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

/** Changes to one block in a row reach a real disk as one write. */
function runsOf(writes: BlockWrite[]): BlockWrite[][] {
  const runs: BlockWrite[][] = [];
  for (const write of writes) {
    if (runs.at(-1)?.[0].block === write.block) runs.at(-1)!.push(write);
    else runs.push([write]);
  }
  return runs;
}

function apply(writes: BlockWrite[], disk: MemoryDisk): MemoryDisk {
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
