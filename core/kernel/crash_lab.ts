// Runs a thread on a copy of the disk and records its block writes. Then it replays them one by one, and
// has fsck look at what each would leave if the power failed: without a journal, and with one.

import CRC32 from "crc-32";
import { concat } from "../disk/bytes.ts";
import { applyUpdate, blocksRecord, journalHeader, readJournal, readUpdate } from "../disk/journal.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { SystemError } from "../fs/errors.ts";
import { firstDataBlock } from "../fs/inode.ts";
import { check, type CheckOptions, type Report } from "../fsck/mod.ts";
import { grouped } from "../text.ts";
import { describeBlock } from "./describe.ts";
import { Kernel } from "./kernel.ts";
import { carryDescriptors } from "./mount.ts";
import type { SysLib } from "./syslib.ts";
import type { Terminal } from "./tcb.ts";

const MAX_WRITES = 2048;

interface BlockWrite {
  block: number;
  bytes: Uint8Array;
}

/** One system call that wrote. */
interface Transaction {
  call: string;
  writes: BlockWrite[];
  /** Its journal record. */
  record: Uint8Array;
  /** A checksum of the image that it left. */
  after: number;
}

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

class RecordingDisk extends MemoryDisk {
  writes: BlockWrite[] = [];

  override write(block: number, bytes: Uint8Array, offset?: number): void {
    super.write(block, bytes, offset);
    // Changes to one block in a row reach a real disk as one write.
    if (this.writes.at(-1)?.block === block) this.writes.pop();
    this.writes.push({ block, bytes: this.read(block).slice() });
  }
}

export class CrashLab {
  /** The thread on the copy, with a copy of the caller's descriptors. */
  readonly sys: SysLib;
  writeCount = 0;
  readonly #start: Uint8Array;
  readonly #checkOptions: CheckOptions;
  readonly #transactions: Transaction[] = [];
  #flaw: string | undefined;

  constructor({ kernel: original, tcb }: SysLib, terminal: Terminal) {
    this.#start = original.image.slice();
    // Otherwise the first block that a new disk leaks would pass for the gap that Java leaves there.
    const { totalInodes, unused } = original.report.layout!;
    this.#checkOptions = { mayHaveGap: unused.includes(firstDataBlock(totalInodes)) };
    const disk = new RecordingDisk(this.#start.slice());
    const kernel = new Kernel(disk, { sharing: original.sharing });
    // The copy is nobody's, so a viewer may write to it.
    this.sys = kernel.spawn({ name: tcb.name, role: tcb.role === "viewer" ? "member" : tcb.role, terminal });
    carryDescriptors([[tcb, this.sys.tcb]], { from: original.fs, to: kernel.fs });

    kernel.events.replaced.listen(() =>
      this.#stop("the command replaces the whole image, which takes no block writes")
    );
    kernel.events.called.listen(({ call, written }) => {
      const writes = disk.writes.splice(0);
      if (written.length === 0) return;
      if ((this.writeCount += writes.length) > MAX_WRITES) {
        return this.#stop(`the command writes too many blocks; the limit is ${grouped(MAX_WRITES)}`);
      }
      const record = blocksRecord(disk.image, new Set(written));
      this.#transactions.push({ call: call.split("(")[0], writes, record, after: CRC32.buf(disk.image) });
    });
  }

  *cuts(): Generator<Cut> {
    if (this.#flaw) throw new SystemError("E2BIG", this.#flaw);
    const bare = new MemoryDisk(this.#start.slice());
    for (const { call, writes, record, after } of this.#transactions) {
      // With a journal the disk stays as it is, and the writes go into a record, which the cut tears.
      const checkpoint = bare.image.slice();
      const before = CRC32.buf(checkpoint);
      const afterwards = new Kernel(new MemoryDisk(applyUpdate(checkpoint.slice(), readUpdate(record))));
      for (const [i, { block, bytes }] of writes.entries()) {
        bare.write(block, bytes);
        const torn = record.subarray(0, Math.floor(record.length * (i + 1) / writes.length));
        const { updates } = readJournal(concat([journalHeader("the copy"), torn]))!;
        const image = updates.reduce(applyUpdate, checkpoint.slice());
        const checksum = CRC32.buf(image);
        const outcome = checksum === after ? "done" : checksum === before ? "undone" : "half done";
        yield {
          block,
          holds: describeWrite(afterwards, writes.slice(i)),
          call,
          bare: check(bare.image, this.#checkOptions),
          recovered: check(image, this.#checkOptions),
          outcome,
        };
      }
    }
  }

  #stop(flaw: string): void {
    this.#flaw = flaw;
    for (const thread of this.sys.kernel.threads.all()) thread.interrupt();
  }
}

/** What the first of a call's remaining writes puts in its block, judged by the disk that the call leaves. */
function describeWrite(afterwards: Kernel, [{ block }, ...later]: BlockWrite[]): string {
  const { role, title } = describeBlock(afterwards, block);
  // A call writes a file's block twice only if it frees the block and then takes it again.
  const isFreedFirst = (role === "data" || role === "index") && later.some((write) => write.block === block);
  return isFreedFirst ? "free block" : title;
}
