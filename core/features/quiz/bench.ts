// A private kernel on a small new disk, on which an exercise really runs. It keeps its steps for a timeline.

import { MemoryDisk } from "../../disk/memory_disk.ts";
import { formatDisk } from "../../fs/format.ts";
import { KernelView } from "../../inspect/kernel_view.ts";
import { peek } from "../../inspect/layout.ts";
import { withBytes } from "../../kernel/call.ts";
import { Kernel } from "../../kernel/kernel.ts";
import { perform } from "../../kernel/perform.ts";
import { type State, stateOf } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import { readFile, type SysLib } from "../../kernel/syslib.ts";
import { textOf } from "../../shell/raw_text.ts";
import { utf8 } from "../../text/mod.ts";
import { type Timeline, timelineOf } from "../../timeline/timeline.ts";
import type { ProgramLine } from "./program.ts";

/** So few that the inodes take one block, and the directory one. */
export const INODES = 8;

export class Bench {
  /** What each line has printed. */
  readonly printed: string[] = [];
  /** The steps of each line. */
  readonly stepsOfLines: Step[][] = [];
  readonly #kernel: Kernel;
  /** From the first thread to the child that runs. */
  readonly #threads: SysLib[];
  #start: State;
  #steps: Step[] = [];

  static async after(program: ProgramLine[]): Promise<Bench> {
    const bench = new Bench();
    for (const line of program) await bench.run(line);
    return bench;
  }

  constructor({ blocks = 16 }: { blocks?: number } = {}) {
    const disk = MemoryDisk.blank(blocks);
    formatDisk(disk, INODES);
    this.#kernel = new Kernel(disk);
    this.#threads = [this.#kernel.spawn({ name: "main" })];
    this.#start = this.state;
    this.#kernel.steps.listen((step) => this.#steps.push(step));
  }

  /** The thread that runs. */
  get sys(): SysLib {
    return this.#threads.at(-1)!;
  }

  get view(): KernelView {
    return new KernelView(this.sys);
  }

  get state(): State {
    return stateOf(this.#kernel);
  }

  get latestStep(): Step {
    return this.#steps.at(-1)!;
  }

  textIn(name: string): string {
    return textOf(peek(this.#kernel, name)!);
  }

  async run(line: ProgramLine): Promise<void> {
    const before = this.#steps.length;
    const result = await this.#call(line);
    this.printed.push(result instanceof Uint8Array ? textOf(result) : String(result ?? ""));
    this.stepsOfLines.push(this.#steps.slice(before));
  }

  /** What has happened so far was only preparation, and is left out of the timeline. */
  startTimeline(): void {
    [this.#start, this.#steps] = [this.state, []];
  }

  timeline(): Timeline {
    return timelineOf(structuredClone(this.#start), this.#steps);
  }

  #call(line: ProgramLine): unknown {
    const { sys } = this;
    if (line.call === "cat") return readFile(sys, line.name);
    if (line.call === "fork") {
      return void this.#threads.push(this.#kernel.spawn({ name: "child", parent: sys.tcb }));
    }
    if (line.call === "exit") return void this.#threads.pop()!.exit();
    return perform(sys, withBytes(line, utf8));
  }
}
