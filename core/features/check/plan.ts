// Runs a script on our kernel, to learn what theirs must answer. A move whose answer the assignment leaves open is
// never planned, so no script, however it was made or shrunk, can ask one.

import { getInt32 } from "../../base/bytes.ts";
import { DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import type { ErrorCode } from "../../fs/errors.ts";
import { blocksTaken, firstDataBlock } from "../../fs/inode.ts";
import { TEST5_FILES } from "../../fsck/test5_data.ts";
import type { Call } from "../../kernel/call.ts";
import { Kernel } from "../../kernel/kernel.ts";
import { perform } from "../../kernel/perform.ts";
import type { SysLib } from "../../kernel/syslib.ts";
import { grouped } from "../../text/mod.ts";
import type { Move } from "./moves.ts";

/** The files of any file system may take this many blocks. The rest may go to inodes and the directory. */
export const SURE_BLOCKS = 920;

export interface PlannedMove {
  move: Move;
  expected: Expectation;
  facts: MoveFacts;
}

interface Expectation {
  text: string;
  accepts(value: number, buffer?: Uint8Array): boolean;
  /** Our kernel refuses the move. */
  isRefusal?: boolean;
  /** What a read must give. */
  bytes?: Uint8Array;
  /** Whether what comes after that answer is left open. */
  ends?(value: number): boolean;
}

/** What the rules go by. All but `value`, `error` and `isClamped` are of the moment before the move. */
export interface MoveFacts {
  value: number;
  error?: ErrorCode;
  /** The file that it names or that its descriptor leads to, if that exists. */
  file?: { name: string; size: number; entries: number };
  /** The entry of its descriptor, if that is open. */
  entry?: { mode: string; position: number; holders: number };
  isClamped?: boolean;
  followsDelete: boolean;
  files: number;
  descriptors: number;
  /** Those of the thread's descriptors whose entry another thread has too. */
  shared: number;
  /** The number that was given to `format`. */
  inodes: number;
  /** Since the format. */
  ever: { opens: number; files: number; blocks: number; boots: number };
}

const ANYTHING: Expectation = { text: "an answer", accepts: () => true };
const LAST_WORD: Expectation = { ...ANYTHING, text: "an answer, or an error", ends: () => true };
const REFUSAL: Expectation = { text: "an error", accepts: (value) => value < 0, isRefusal: true };
const NOTHING: Expectation = { text: "0 or an error", accepts: (value) => value <= 0 };
const SUCCESS: Expectation = { text: "no error", accepts: (value) => value >= 0 };

const exactly = (wanted: number): Expectation => ({
  text: grouped(wanted),
  accepts: (value) => value === wanted,
});

/** A format is slow, and nearly all scripts start with the same. */
const formatted = new Map<number, Kernel>();

interface PlanOptions {
  /** ThreadOS 2.2's Test5 lets the directory have its blocks at the start of the disk. */
  isEdition2?: boolean;
  /** Is shown our kernel after each move. */
  watch?(kernel: Kernel): void;
}

/** The script without the moves that are left open. */
export async function plan(script: Move[], options: PlanOptions = {}): Promise<PlannedMove[]> {
  const [model, planned] = [new ModelRun(options.isEdition2), [] as PlannedMove[]];
  for (const move of script) {
    const next = await model.make(move);
    if (!next) continue;
    planned.push(next);
    options.watch?.(model.kernel);
    if (next.expected.ends?.(0)) break;
  }
  return planned;
}

class ModelRun {
  kernel: Kernel = blankOf(TEST5_FILES);
  #parent: SysLib | undefined;
  #child: SysLib | undefined;
  /** `opens` counts those up to its own. */
  #variables = new Map<number, { fd: number; entry: unknown; opens: number }>();
  #inodes = 0;
  #hasDeleted = false;
  #ever = { opens: 0, files: 0, blocks: 0, boots: 0 };

  constructor(readonly isEdition2 = false) {}

  async make(move: Move): Promise<PlannedMove | undefined> {
    const sys = move.byChild ? this.#child : this.#parent;
    if (move.call === "boot" ? sys : !sys || (!this.#inodes && move.call !== "format")) return undefined;
    const fd = "fd" in move ? move.isNumber ? move.fd : this.#variables.get(move.fd)?.fd : undefined;
    const facts = this.#factsOf(move, sys, fd);
    if (this.#isLeftOpen(move, facts) || ("fd" in move && !this.#isKnown(move, sys!))) return undefined;
    const before = this.#blocksInUse();
    const expected = await this.#perform(move, sys!, fd!, facts);
    this.#ever.blocks += Math.max(0, this.#blocksInUse() - before);
    return { move, facts, expected: move.isUnjudged ? ANYTHING : expected };
  }

  #factsOf(move: Move, sys: SysLib | undefined, fd: number | undefined): MoveFacts {
    const { fs } = this.kernel;
    const held = sys?.tcb.fds.files() ?? [];
    const entry = held.find((each) => each.fd === fd)?.entry;
    const inode = entry?.inode ?? fs.files().find((each) => "name" in move && fs.nameOf(each) === move.name);
    return {
      value: 0,
      file: inode && { name: fs.nameOf(inode), size: inode.length, entries: inode.count },
      entry: entry && { mode: entry.mode, position: entry.seekPtr, holders: entry.count },
      followsDelete: this.#hasDeleted,
      files: fs.files().length,
      descriptors: held.length,
      shared: held.filter(({ entry }) => entry.count > 1).length,
      inodes: this.#inodes,
      ever: { ...this.#ever },
    };
  }

  /** Submissions differ in all of these, and so do the editions of the assignment. */
  #isLeftOpen(move: Move, { file, entry, files }: MoveFacts): boolean {
    const entries = this.kernel.threads.all().flatMap((tcb) => tcb.fds.files().map(({ entry }) => entry));
    switch (move.call) {
      case "open":
        return (!file && files >= TEST5_FILES - 1) ||
          entries.some(({ inode, mode }) =>
            this.kernel.fs.nameOf(inode) === move.name && mode + move.mode !== "rr"
          );
      case "delete":
        return Boolean(file?.entries);
      case "format":
      case "shutdown":
        return entries.length > 0 || this.#child !== undefined;
      case "exec":
        return this.#child !== undefined;
      case "seek":
        return entry?.mode === "a";
      case "write": {
        if (!file || !entry) return false;
        const more = blocksTaken(entry.position + move.data.length) - blocksTaken(file.size);
        return more > 0 && this.#blocksInUse() + more > SURE_BLOCKS &&
          this.#blocksInUse() + more <= DEFAULT_BLOCKS;
      }
      default:
        return false;
    }
  }

  /** A descriptor that was closed may lead to any file that has been opened since. */
  #isKnown({ fd, isNumber }: { fd: number; isNumber?: boolean }, { tcb }: SysLib): boolean {
    if (isNumber) return tcb.fds.files().length === 0;
    const variable = this.#variables.get(fd);
    return variable !== undefined &&
      (tcb.ftEnt[variable.fd] === variable.entry || variable.opens === this.#ever.opens);
  }

  #blocksInUse(): number {
    return this.kernel.fs.files().reduce((sum, { length }) => sum + blocksTaken(length), 0);
  }

  async #perform(move: Move, sys: SysLib, fd: number, facts: MoveFacts): Promise<Expectation> {
    switch (move.call) {
      case "boot":
        this.#parent = this.kernel.spawn();
        this.#ever.boots++;
        return SUCCESS;
      case "shutdown":
        [this.#parent, this.#variables] = [undefined, new Map()];
        return ANYTHING;
      case "exec":
        this.#child = this.kernel.enter(perform(sys, { call: "exec", name: "child" }));
        return SUCCESS;
      case "exit":
        sys.exit();
        this.#child = undefined;
        return ANYTHING;
      case "rawread":
        return superblockOf(this.#inodes, this.isEdition2);
      case "format":
        [this.kernel, this.#inodes, this.#hasDeleted] = [blankOf(move.files), move.files, false];
        this.#parent = this.kernel.spawn();
        this.#ever = { ...this.#ever, files: 0, blocks: 0 };
        return exactly(0);
    }
    const result = await perform(sys, { ...move, fd } as Call) as number | Uint8Array;
    const value = facts.value = typeof result === "number" ? result : result.length;
    if (value < 0) return refusalOf(move, facts.error = sys.error!.code);
    switch (move.call) {
      case "open":
        this.#variables.set(move.as, { fd: value, entry: sys.tcb.ftEnt[value], opens: ++this.#ever.opens });
        if (!facts.file) this.#ever.files++;
        // It is left open whether the directory counts among the files of a format.
        if (!facts.file && facts.files === facts.inodes - 1) {
          return { ...ANYTHING, text: "a descriptor, or an error", ends: (value) => value < 0 };
        }
        if (move.mustBeLowest && value === 3) return exactly(3);
        return { text: "a free descriptor from 3 to 31", accepts: (value) => value >= 3 && value <= 31 };
      case "read":
        return value === 0 ? NOTHING : { ...exactly(value), bytes: result as Uint8Array };
      case "write":
        return value === 0 ? LAST_WORD : exactly(value);
      case "seek": {
        const base = [0, facts.entry!.position, facts.file!.size][move.whence];
        facts.isClamped = value !== base + move.offset;
        // Older editions have a clamped seek return 0.
        return { ...exactly(value), accepts: (got) => got === value || (facts.isClamped! && got === 0) };
      }
      case "delete":
        this.#hasDeleted = true;
    }
    return exactly(value);
  }
}

/** A small disk is there to run out of inodes. It has a spare one, for those who do not count the directory. */
function blankOf(files: number): Kernel {
  if (!formatted.has(files)) {
    formatted.set(files, Kernel.boot({ inodes: files < TEST5_FILES ? files + 1 : files }));
  }
  return formatted.get(files)!.copy();
}

function refusalOf(move: Move, error: ErrorCode): Expectation {
  if (error === "EINVAL" || error === "ENAMETOOLONG") return LAST_WORD;
  if (error === "EBADF" || error === "ENOENT") return { ...REFUSAL, ...move.mayGiveZero && NOTHING };
  if (move.call !== "write") return { ...REFUSAL, ends: () => true };
  const accepts = (value: number) => value < move.data.length;
  return { ...REFUSAL, text: "an error or a short count", accepts, ends: () => true };
}

/** As the course's Test5 reads it: the second field may count inode blocks, and a block may stay unused. */
function superblockOf(files: number, isEdition2: boolean): Expectation {
  const first = firstDataBlock(files);
  const heads = `${first} or ${isEdition2 ? "more" : first + 1}`;
  return {
    text: `totalBlocks ${DEFAULT_BLOCKS}, totalInodes ${files}, freeList ${heads}`,
    accepts(_, block) {
      const [blocks, inodes, freeList] = [0, 4, 8].map((at) => getInt32(block!, at));
      return blocks === DEFAULT_BLOCKS && [files, first - 1].includes(inodes) && freeList >= first &&
        (isEdition2 || freeList <= first + 1);
    },
  };
}
