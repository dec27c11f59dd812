// The kernel, as a program gets it: boot one or copy one, and start threads on it.
// What it holds is in state.ts. Threads come in through syslib.ts.

import { isZero } from "../base/bytes.ts";
import { DEFAULT_BLOCKS } from "../disk/block_device.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { DEFAULT_INODES, formatDisk } from "../fs/format.ts";
import { openFilesOf, reopen } from "./mount.ts";
import { THE_KERNEL } from "./recorder.ts";
import type { Sharing } from "./rules.ts";
import { KernelState } from "./state.ts";
import { type KernelOfThread, SysLib } from "./syslib.ts";
import type { TCB, ThreadOptions } from "./tcb.ts";

export interface BootOptions {
  /** The bytes of a DISK file. They are copied. If they are missing, empty or all zero, they are formatted. */
  image?: Uint8Array;
  /** The size of a new disk. */
  blocks?: number;
  /** How many inodes a new disk has. The directory takes one. */
  inodes?: number;
  sharing?: Sharing;
}

export class Kernel extends KernelState implements KernelOfThread {
  /** Throws a SystemError if the image is no ThreadOS disk. */
  static boot(
    { image, blocks = DEFAULT_BLOCKS, inodes = DEFAULT_INODES, sharing }: BootOptions = {},
  ): Kernel {
    const memory = image?.length ? new MemoryDisk(new Uint8Array(image)) : MemoryDisk.blank(blocks);
    if (!image || isZero(image)) formatDisk(memory, inodes);
    return new Kernel(memory, { sharing });
  }

  /** Starts a thread, by default with the operator's rights, and returns its way into the kernel. */
  spawn(options: ThreadOptions = {}): SysLib {
    return new SysLib(this, this.threads.spawn(options));
  }

  /**
   * A private kernel with a copy of this one's disk, threads and tables. It has no store and no listeners, and
   * no program runs on it. A thread keeps its tid, and gets no terminal unless `optionsFor` gives it one.
   */
  copy(optionsFor: (thread: TCB) => ThreadOptions = () => ({})): Kernel {
    const { sharing, readOnlyForMembers, examination } = this;
    const copy = new Kernel(new MemoryDisk(this.image.slice()), { sharing, readOnlyForMembers, examination });
    copy.recorder.event("start", THE_KERNEL, () => {
      copy.threads.copyFrom(this.threads, optionsFor);
      copy.fs.fileTable.lastId = this.fs.fileTable.lastId;
      reopen(openFilesOf(this.threads.all(), this.fs), {
        fs: copy.fs,
        threadOf: (tid) => copy.threads.get(tid),
      });
    });
    return copy;
  }
}
