// The kernel, as a program gets it: boot one or copy one, and start threads on it.
// What it holds is in internals.ts. Threads come in through syslib.ts.

import { isZero } from "../base/bytes.ts";
import { DEFAULT_BLOCKS } from "../disk/block_device.ts";
import { MemoryDisk } from "../disk/memory_disk.ts";
import { SystemError } from "../fs/errors.ts";
import { DEFAULT_INODES, formatDisk } from "../fs/format.ts";
import { RULE_SETS, type RuleSet } from "../fs/modes.ts";
import { quote } from "../text/mod.ts";
import { type Entry, TERMINAL } from "./channels.ts";
import { KernelInternals, type KnownOfDisk } from "./internals.ts";
import { THE_KERNEL } from "./recorder.ts";
import { type Sharing, USUAL_RULES } from "./rules.ts";
import { type State, stateOf } from "./state.ts";
import type { ThreadRow } from "./step.ts";
import { SysLib } from "./syslib.ts";
import type { ThreadOptions } from "./tcb.ts";
import type { Terminal } from "./terminal.ts";

export interface BootOptions {
  /** The bytes of a DISK file. They are copied. If they are missing, empty or all zero, they are formatted. */
  image?: Uint8Array;
  /** The size of a new disk. */
  blocks?: number;
  /** How many inodes a new disk has. The directory takes one. */
  inodes?: number;
  sharing?: Sharing;
  rules?: RuleSet;
}

export class Kernel extends KernelInternals {
  /** Throws a SystemError if the image is no ThreadOS disk. */
  static boot(options: BootOptions = {}): Kernel {
    const kernel = Kernel.mount(options);
    kernel.reclaim();
    return kernel;
  }

  /** `boot`, for whoever must attach a store before anything is written. */
  static mount({ image, blocks = DEFAULT_BLOCKS, inodes = DEFAULT_INODES, ...given }: BootOptions): Kernel {
    const { sharing = USUAL_RULES.sharing, rules: ruleSet = USUAL_RULES.ruleSet } = given;
    if (!RULE_SETS.includes(ruleSet)) {
      throw new SystemError("EINVAL", `the rules are threados or linux, not ${quote(String(ruleSet))}`);
    }
    const memory = image?.length ? new MemoryDisk(new Uint8Array(image)) : MemoryDisk.blank(blocks);
    if (!image || isZero(image)) formatDisk(memory, inodes);
    return new Kernel(memory, { rules: { ...USUAL_RULES, sharing, ruleSet } });
  }

  /** Starts a thread, by default with the operator's rights, and returns its way into the kernel. */
  spawn(options: ThreadOptions = {}): SysLib {
    return new SysLib(this, this.threads.spawn(options));
  }

  /** The way in for a thread that is there already. */
  enter(tid: number): SysLib {
    return new SysLib(this, this.threads.get(tid));
  }

  /** A copy of the disk for others to use. It lacks the files that are deleted but still open. */
  exportImage(): Uint8Array {
    return this.fs.deletedFiles().length > 0 ? Kernel.boot({ image: this.image }).image : this.image.slice();
  }

  /** A private kernel in this one's state. No program runs on it, so none of its threads waits. */
  copy(): Kernel {
    return kernelIn(stateOf(this), { examination: this.examination, keepsWaits: false });
  }
}

interface RebuildOptions extends KnownOfDisk {
  /** That of all its threads. */
  terminal?: Terminal;
  /** Its threads stand where they waited, although no program runs in them. This is the default. */
  keepsWaits?: boolean;
}

/**
 * A private kernel in that state, with no store and no listeners. It takes the state's image over. Throws a
 * SystemError if that is no ThreadOS disk.
 */
export function kernelIn(
  state: State,
  { terminal, keepsWaits = true, ...known }: RebuildOptions = {},
): Kernel {
  const kernel = new Kernel(new MemoryDisk(state.image), { rules: state.rules, ...known });
  const { threads, channels, openQueue, fs: { fileTable, inodes } } = kernel;
  const rows = Object.values(state.threads);
  kernel.recorder.event("start", THE_KERNEL, () => {
    ({ lastTid: threads.lastTid, lastId: fileTable.lastId } = state.counters);
    for (const row of rows) threads.enter(row, terminal);
    const entries = new Map<number, Entry>(TERMINAL.map((entry) => [entry.id, entry]));
    for (const row of Object.values(state.entries)) {
      entries.set(row.id, fileTable.add(inodes[row.inode], row));
    }
    for (const row of Object.values(state.channels)) entries.set(row.id, channels.add(row));
    for (const row of Object.values(state.unread).sort((a, b) => a.place - b.place)) {
      channels.pipe(row.pipe)!.enter(row);
    }
    for (const { tid, fd, entry } of Object.values(state.descriptors)) {
      threads.get(tid).fds.set(fd, entries.get(entry) ?? null);
    }
    for (const row of Object.values(state.exits).sort((a, b) => a.place - b.place)) {
      threads.get(row.pid).bury(row);
    }
    for (const { tid, wait } of keepsWaits ? rows.sort((a, b) => ticketOf(a) - ticketOf(b)) : []) {
      const thread = threads.get(tid);
      if (wait?.kind === "open") {
        thread.standIn(openQueue.enter({ thread, name: wait.file, mode: wait.mode }, wait.ticket));
      } else if (wait) thread.standIn(wait);
    }
  });
  return kernel;
}

function ticketOf({ wait }: ThreadRow): number {
  return wait?.kind === "open" ? wait.ticket : 0;
}
