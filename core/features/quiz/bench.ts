// A private kernel on a small new disk, on which an exercise really runs. It keeps its steps for a timeline.

import { MemoryDisk } from "../../disk/memory_disk.ts";
import { formatDisk } from "../../fs/format.ts";
import type { RuleSet } from "../../fs/modes.ts";
import { type DescriptorInfo, KernelView } from "../../inspect/kernel_view.ts";
import { peek } from "../../inspect/layout.ts";
import { withBytes } from "../../kernel/call.ts";
import { Kernel } from "../../kernel/kernel.ts";
import { perform } from "../../kernel/perform.ts";
import { USUAL_RULES } from "../../kernel/rules.ts";
import { type State, stateOf } from "../../kernel/state.ts";
import type { Step } from "../../kernel/step.ts";
import { readFile, type SysLib } from "../../kernel/syslib.ts";
import { Scope } from "../../shell/language/scope.ts";
import { textOf } from "../../shell/raw_text.ts";
import { type ShellTerminal, unattended, UNLIMITED } from "../../shell/terminal.ts";
import { utf8 } from "../../text/mod.ts";
import { type Timeline, timelineOf } from "../../timeline/timeline.ts";
import type { Host } from "../race/race.ts";
import type { ProgramLine } from "./program.ts";
import { modeUnder } from "./rules.ts";

/** So few that the inodes take one block, and the directory one. */
export const INODES = 8;

export class Bench {
  /** What each line has printed. */
  readonly printed: string[] = [];
  /** Those of the latest line. */
  latestSteps: Step[] = [];
  readonly #kernel: Kernel;
  /** From the first thread to the child that runs. */
  readonly #threads: SysLib[];
  readonly #terminal: ShellTerminal = unattended({
    write: (_, bytes) => void (this.#shown += textOf(bytes)),
    inform() {},
  });
  #shown = "";
  #start: State;
  #steps: Step[] = [];

  static async after(program: ProgramLine[], rules: RuleSet, blocks?: number): Promise<Bench> {
    const bench = new Bench({ rules, blocks });
    for (const line of program) await bench.run(line);
    return bench;
  }

  constructor({ rules, blocks = 16 }: { rules: RuleSet; blocks?: number }) {
    const disk = MemoryDisk.blank(blocks);
    formatDisk(disk, INODES);
    this.#kernel = new Kernel(disk, { rules: { ...USUAL_RULES, ruleSet: rules } });
    this.#threads = [this.#kernel.spawn({ name: "main", terminal: this.#terminal })];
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
    this.latestSteps = this.#steps.slice(before);
  }

  /** Runs it in the real shell, and returns what has appeared on the terminal. */
  async runScript(script: string, { runLine }: Host): Promise<string> {
    const scope = Scope.fresh(UNLIMITED, this.sys.tcb.tid);
    await runLine(script, { sys: this.sys, terminal: this.#terminal, scope, place: { line: 1 } });
    return this.#shown;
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
    if (line.call === "open") return sys.open(line.name, modeUnder(this.view.ruleSet, line.mode));
    if (line.call === "fork") {
      return void this.#threads.push(this.#kernel.spawn({ name: "child", parent: sys.tcb }));
    }
    if (line.call === "exit") return void this.#threads.pop()!.exit();
    return perform(sys, withBytes(line, utf8));
  }
}

/** The byte at which a write started. Undefined for an appender, which writes at the end wherever its pointer is. */
export function startOf({ tables }: Step): number | "end" | undefined {
  const entry = tables.find((change) => change.table === "entries")?.before;
  return entry?.mode === "a" ? undefined : entry?.position;
}

export function descriptorsIn(view: KernelView): DescriptorInfo[] {
  return view.tids().flatMap((tid) => view.descriptors(tid));
}
