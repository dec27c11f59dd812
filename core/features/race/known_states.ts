// The kernel's half of the search. What a call does depends only on the kernel's state, so each call is made once
// in each state, on a real kernel that is built in that state, and its effect is remembered.

import { Signal } from "../../base/signal.ts";
import { blockOf } from "../../disk/block_device.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { NO_BLOCK } from "../../fs/inode.ts";
import type { Examination } from "../../fsck/mod.ts";
import type { Stat } from "../../kernel/file_calls.ts";
import { type Kernel, kernelIn } from "../../kernel/kernel.ts";
import { perform } from "../../kernel/perform.ts";
import { rowsOf, type State, stateOf } from "../../kernel/state.ts";
import { threadsEndedIn } from "../../kernel/step.ts";
import type { Terminal } from "../../kernel/terminal.ts";
import { causeOf } from "../../shell/errors.ts";
import { bytesOfText } from "../../shell/limits.ts";
import { makesNoStep, type NextCall } from "./call.ts";
import { keyOf, Numbering } from "./numbering.ts";
import { NO_TRACES, type Piece, pieceWritten, type Traces, withStep } from "./outcome.ts";
import { type Race, ScratchDisk } from "./race.ts";
import type { NumberedPiece, Variants } from "./variants.ts";

/** Equal calls of one thread have the same number. */
export type NumberedCall = NextCall & { number: number };

export interface KnownState {
  readonly number: number;
  /** Their image is the scratch disk, which has to be set to the `blocks`. */
  readonly tables: State;
  readonly blocks: Blocks;
  readonly mount: Race["mount"];
  /** The calls that threads wait in, the oldest first. */
  readonly waiting: NumberedCall[];
  readonly traces: Traces;
  /** By the number of the call. */
  readonly effects: Map<number, Effect>;
}

/** Those that have been written. */
interface Blocks {
  readonly number: number;
  readonly bytes: ReadonlyMap<number, Uint8Array>;
}

export interface Effect {
  state: KnownState;
  /** For each thread that it concerns, a short text for what that learns: a result, or that it waits or has ended. */
  news: Map<number, string>;
  printed: NumberedPiece | undefined;
}

const BYTES_PER_STATE = 400;
const BYTES_PER_ROW = 100;
const BYTES_PER_EFFECT = 200;

export class KnownStates {
  readonly first: KnownState;
  readonly #disk: ScratchDisk;
  readonly #isExact: boolean;
  readonly #variants: Variants;
  readonly #numbering = new Numbering();
  readonly #calls = new Map<number, NumberedCall>();
  readonly #states = new Map<number, KnownState>();
  readonly #tables = new Map<number, State>();
  readonly #blocks = new Map<number, Blocks>();
  readonly #contents = new Map<number, Uint8Array>();
  readonly #contentNumbers = new Map<Uint8Array, number>();
  /** Many states share these. */
  readonly #piped = new WeakSet<Uint8Array>();
  #size = 0;

  /** Unless it `isExact`, the ids of entries and the order in which children have ended make no different state. */
  constructor(
    { start: { state }, mount }: Race,
    { isExact, variants }: { isExact: boolean; variants: Variants },
  ) {
    this.#disk = new ScratchDisk(state.image);
    this.#isExact = isExact;
    this.#variants = variants;
    const kernel = kernelIn({ ...state, image: this.#disk.image }, mount);
    this.first = this.#stateOf(kernel, {
      blocks: { number: -1, bytes: new Map() },
      waiting: [],
      traces: NO_TRACES,
    });
  }

  /** About how much memory it takes. */
  get size(): number {
    return this.#size + this.#numbering.size;
  }

  /** The one copy that is kept of such a call. */
  numbered({ deed, ...call }: NextCall): NumberedCall {
    const args = Object.values(deed);
    const number = this.#numbering.numberOfData([...Object.values(call), Object.keys(deed), ...args]);
    if (!this.#calls.has(number)) {
      // A copy, since a slice of a long text would keep all of that alive.
      this.#calls.set(number, { ...call, deed: structuredClone(deed), number });
      this.#size += BYTES_PER_EFFECT;
      for (const arg of args) this.#size += BYTES_PER_ROW + sizeOfArgument(arg);
    }
    return this.#calls.get(number)!;
  }

  /** It is valid until the next use of this object. */
  filesIn(state: KnownState): FileSystem {
    return this.#kernelIn(state).fs;
  }

  /** Makes the call, and enters its effect in the state's `effects`. */
  async tryOut(state: KnownState, call: NumberedCall): Promise<Effect> {
    let printed: Piece | undefined;
    const kernel = this.#kernelIn(state, {
      write: (fd, bytes) => printed = pieceWritten(call.tid, fd, bytes),
      inform() {},
    });
    const news = new Map([[call.tid, this.#numbering.numberOf("waits")]]);
    const waiting = new Set([...state.waiting, call]);
    const [written, ended] = [new Set<number>(), [] as number[]];
    let { traces } = state;
    const changed = new Signal();
    kernel.steps.listen((step) => {
      this.#disk.note(step);
      for (const { block } of step.writes) written.add(block);
      ended.push(...threadsEndedIn(step));
      traces = withStep(traces, step, kernel);
      changed.emit();
    });
    // Those that waited make their calls again, and so wait again, in the same order.
    const results = Promise.all([...waiting].map(async (each) => {
      news.set(each.tid, this.#numbering.numberOfData(await resultOf(each, kernel)));
      waiting.delete(each);
      changed.emit();
    }));
    const isAtRest = ({ tid }: NextCall) => kernel.threads.find(tid)?.waiting;
    while (![...waiting].every(isAtRest)) await Promise.race([results, changed.next()]);
    if (kernel.examination !== state.mount.examination) {
      this.#tellAllOfMount(kernel, news);
      this.#size += sizeOfExamination(kernel.examination);
    }
    for (const tid of ended) news.set(tid, this.#numbering.numberOf("ended"));
    const blocks = written.size > 0 ? this.#blocksAfter(state.blocks, written) : state.blocks;
    const effect = {
      state: this.#stateOf(kernel, { blocks, waiting: [...waiting], traces }),
      news: new Map([...news].map(([tid, number]) => [tid, `${number};`])),
      printed: printed && this.#variants.numbered(printed),
    };
    this.#size += BYTES_PER_EFFECT + news.size * BYTES_PER_ROW;
    state.effects.set(call.number, effect);
    return effect;
  }

  /** Commands know without a call which descriptors they have, and whether the disk is sound. A mount changes both. */
  #tellAllOfMount({ threads, report: { verdict, writable } }: Kernel, news: Map<number, number>): void {
    for (const { tid } of threads.all()) {
      news.set(tid, this.#numbering.numberOfData([news.get(tid), verdict, writable]));
    }
  }

  #kernelIn({ tables, blocks, mount }: KnownState, terminal?: Terminal): Kernel {
    this.#disk.reset(blocks.bytes);
    return kernelIn(tables, { ...mount, terminal, keepsWaits: false });
  }

  #stateOf(kernel: Kernel, rest: Pick<KnownState, "blocks" | "waiting" | "traces">): KnownState {
    const [ofTables, tables] = this.#tablesOf(kernel);
    const waiting = rest.waiting.map(({ number }) => number);
    const number = this.#numbering.numberOfData([ofTables, rest.blocks.number, waiting, rest.traces]);
    if (!this.#states.has(number)) {
      const mount = { examination: kernel.examination, freeBlocks: kernel.fs.superBlock.freeBlocks };
      this.#states.set(number, { number, tables, mount, ...rest, effects: new Map() });
      this.#size += BYTES_PER_STATE;
    }
    return this.#states.get(number)!;
  }

  /** The one copy that is kept of such tables, whatever is on the disk, and its number. */
  #tablesOf(kernel: Kernel): [number, State] {
    const tables = stateOf(kernel, { image: this.#disk.image });
    const number = this.#numbering.numberOfData(this.#describe(tables));
    if (!this.#tables.has(number)) {
      this.#tables.set(number, tables);
      this.#size += BYTES_PER_STATE + rowsOf(tables, "after").length * BYTES_PER_ROW;
      for (const { bytes } of Object.values(tables.unread)) {
        if (!this.#piped.has(bytes)) this.#size += BYTES_PER_EFFECT + bytes.length;
        this.#piped.add(bytes);
      }
    }
    return [number, this.#tables.get(number)!];
  }

  /** All that tells the tables from others. */
  #describe(
    { threads, descriptors, entries, channels, unread, exits, counters: { lastTid, lastId } }: State,
  ): unknown[] {
    const ids: number[] = [];
    const renumbered = (id: number) =>
      this.#isExact ? id : ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1;
    const ended = Object.values(exits);
    if (this.#isExact) ended.sort((a, b) => a.pid - b.pid || a.place - b.place);
    return [
      Object.values(threads).map(({ tid, pid, name }) => [tid, pid, name]),
      Object.values(descriptors).map(({ tid, fd, entry }) => {
        if (entry <= 0) return [tid, fd, entry];
        const { inode, mode, position, appends } = entries[entry] ?? {};
        const { mode: use, device, pipe, limit } = channels[entry] ?? {};
        return mode
          ? [tid, fd, renumbered(entry), inode, mode, position, appends]
          : [tid, fd, renumbered(entry), use, device ?? renumbered(pipe!), limit];
      }),
      [...Map.groupBy(Object.values(unread), ({ pipe }) => renumbered(pipe))].sort(([a], [b]) => a - b)
        .map((
          [pipe, pieces],
        ) => [pipe, this.#numbering.numberOf(pieces.map(({ bytes }) => keyOf(bytes)).join(""))]),
      ended.map(({ tid, pid, status }) => [tid, pid, status]),
      lastTid,
      this.#isExact && lastId,
    ];
  }

  #blocksAfter(before: Blocks, written: Set<number>): Blocks {
    const bytes = new Map(before.bytes);
    for (const block of written) bytes.set(block, this.#kept(blockOf(this.#disk.image, block)));
    const sorted = [...bytes].sort(([a], [b]) => a - b);
    const number = this.#numbering.numberOf(
      sorted.map(([n, of]) => `${n} ${this.#contentNumbers.get(of)}`).join(),
    );
    if (!this.#blocks.has(number)) {
      this.#blocks.set(number, { number, bytes });
      this.#size += BYTES_PER_EFFECT + bytes.size * BYTES_PER_ROW / 2;
    }
    return this.#blocks.get(number)!;
  }

  /** The one copy that is kept of a block with these bytes. */
  #kept(block: Uint8Array): Uint8Array {
    const number = this.#numbering.numberOf(`block ${keyOf(block)}`);
    if (!this.#contents.has(number)) {
      this.#contents.set(number, block.slice());
      this.#contentNumbers.set(this.#contents.get(number)!, number);
      this.#size += BYTES_PER_EFFECT + block.length;
    }
    return this.#contents.get(number)!;
  }
}

/** That of a damaged disk has a whole image. */
function sizeOfExamination({ report, mended, doubts }: Examination): number {
  return (mended?.length ?? 0) + bytesOfText(JSON.stringify([report, [...doubts ?? []]]).length);
}

function sizeOfArgument(arg: unknown): number {
  return typeof arg === "string" ? bytesOfText(arg.length) : arg instanceof Uint8Array ? arg.length : 0;
}

/** All that the shell learns from a call. */
async function resultOf({ tid, deed }: NextCall, kernel: Kernel): Promise<unknown[]> {
  const sys = kernel.enter(tid);
  if (deed.call === "print") sys.tcb.terminal.write(deed.fd, deed.data);
  if (makesNoStep(deed)) return [];
  if (deed.call === "setName") return [sys.setName(deed.name)];
  const call = deed.call === "rawread" ? { ...deed, buffer: deed.buffer.slice() } : deed;
  const value = await perform(sys, call);
  const { fs } = kernel;
  if (value === -1) return [value, causeOf(sys.error!, () => fs.names())];
  if (call.call === "rawread") return [call.buffer];
  // The command `stat` goes on to show what the index block lists.
  const isIndexed = call.call === "stat" && (value as Stat).indirect !== NO_BLOCK;
  return [value, isIndexed && fs.contents.blocksOf(fs.inodes[(value as Stat).inode])];
}
