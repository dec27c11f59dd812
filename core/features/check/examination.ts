// The whole check: Test5, each rule's scripts, and random ones. A failure is shrunk and replayed before it counts,
// and one that an earlier fault explains is put down to that fault.

import { DEFAULT_BLOCKS } from "../../disk/block_device.ts";
import { MemoryDisk } from "../../disk/memory_disk.ts";
import { DEFAULT_INODES } from "../../fs/format.ts";
import { firstDataBlock, Inode } from "../../fs/inode.ts";
import { linkFreeBlocks, writeSuperBlock } from "../../fs/super_block.ts";
import { range } from "../../fsck/numbers.ts";
import { type JavaFault, KnownFaults } from "./faults.ts";
import { firstTraced, isAlike, type JudgeOptions, lastOf, type Mismatch, mismatchesIn } from "./judge.ts";
import { type Move, PRELUDE } from "./moves.ts";
import { callsTo } from "./places.ts";
import { plan, type PlannedMove } from "./plan.ts";
import { randomScripts } from "./random_scripts.ts";
import type { CheckRule } from "./rule.ts";
import { BOOT_RULE, RULES } from "./rules.ts";
import { shrink } from "./shrink.ts";
import type { JavaProgram, Subject } from "./subject.ts";
import { type Test5Score, test5Score, test5Steps } from "./test5.ts";

/** The eight calls, with the types of their parameters. */
const CALLS = {
  format: "(I)",
  open: "(Ljava/lang/String;Ljava/lang/String;)",
  read: "(I[B)",
  write: "(I[B)",
  seek: "(III)",
  close: "(I)",
  delete: "(Ljava/lang/String;)",
  fsize: "(I)",
};

const TEST5_STEPS_SHRUNK = 4;

export interface CheckResult {
  test5: Test5Score;
  faults: JavaFault[];
  /** The calls that SysLib does not have. */
  missing: string[];
  /** The kernel is the course's, and never tells the file system of a shutdown. So none was asked for. */
  neverSyncs: boolean;
  /** The rules that were seen to hold. Of the others, those without a fault are hidden behind one. */
  held: Set<CheckRule>;
  /** It boots only from a DISK, so it was given one. */
  wasGivenDisk: boolean;
  isCutShort: boolean;
}

export class JavaExamination {
  readonly #subject: Subject;
  readonly #isTimeUp: () => boolean;
  readonly #isEdition2: boolean;
  readonly #missing: string[];
  readonly #neverSyncs: boolean;
  readonly #faults: KnownFaults;
  #disk: Uint8Array | undefined;

  constructor(subject: Subject, { program, isTimeUp }: { program: JavaProgram; isTimeUp: () => boolean }) {
    [this.#subject, this.#isTimeUp, this.#faults] = [subject, isTimeUp, new KnownFaults(program)];
    const has = (owner: string, method: string, types = "") =>
      (program.get(owner)?.methods ?? []).some(({ name, type }) => name === method && type.startsWith(types));
    this.#isEdition2 = has("Disk", "isBusy");
    this.#missing = Object.entries(CALLS).flatMap(([call, types]) =>
      has("SysLib", call, types) ? [] : [call]
    );
    this.#neverSyncs = !program.get("Kernel")?.source &&
      !callsTo("FileSystem", "sync", program).some(({ owner }) => owner === "Kernel");
  }

  async run(): Promise<CheckResult> {
    const held = new Set<CheckRule>();
    const boots = await this.#tryRule(BOOT_RULE, held) || await this.#bootsFromDisk();
    const { test5, failing } = await this.#runTest5();
    // Every script starts with a boot and a format.
    const hasStart = () =>
      boots &&
      !this.#faults.all.some(({ rule, mismatch }) =>
        rule !== BOOT_RULE && mismatch.moves.length <= PRELUDE && lastOf(mismatch).reply.crash
      );
    for (const rule of RULES.slice(1)) if (hasStart()) await this.#tryRule(rule, held);
    for (const script of failing.slice(0, TEST5_STEPS_SHRUNK)) {
      const fault = await this.#try(script, { isStrict: true });
      if (typeof fault === "object") fault.failsTest5 = true;
    }
    for (const script of hasStart() ? randomScripts() : []) {
      const sound = RULES.filter((rule) =>
        rule === BOOT_RULE || rule.isOnlyAValue || (held.has(rule) && !this.#faults.of(rule))
      );
      await this.#try((await this.#planWithin(script, sound)).map(({ move }) => move));
    }
    const [faults, missing, neverSyncs] = [this.#faults.all, this.#missing, this.#neverSyncs];
    for (const { rule } of faults) held.delete(rule);
    const [wasGivenDisk, isCutShort] = [this.#disk !== undefined, this.#isTimeUp()];
    return { test5, faults, missing, neverSyncs, held, wasGivenDisk, isCutShort };
  }

  /** A rule holds if a script of it passes, and the others are only hidden behind wrong answers that are known. */
  async #tryRule(rule: CheckRule, held: Set<CheckRule>): Promise<boolean> {
    const results = [];
    for (const script of rule.scripts) results.push(this.#faults.of(rule) ?? await this.#try(script));
    const isBroken = results.some((result) =>
      typeof result === "object" && (result.rule === rule || lastOf(result.mismatch).reply.crash)
    );
    if (results.includes("passed") && !isBroken) held.add(rule);
    return !isBroken;
  }

  /** If so, the check goes on from that disk. */
  async #bootsFromDisk(): Promise<boolean> {
    this.#disk = emptyDisk();
    if (await this.#firstMismatch(await this.#plan(BOOT_RULE.scripts[0]), { isStrict: true })) {
      this.#disk = undefined;
    }
    return this.#disk !== undefined;
  }

  /** As the course's, it goes on after a wrong answer. Each failing step gives a script, with the sound steps before it. */
  async #runTest5(): Promise<{ test5: Test5Score; failing: Move[][] }> {
    const steps = await test5Steps();
    if (this.#lacksCallOf(steps.flat())) {
      return { test5: { passed: 0, of: steps.length, wrong: [] }, failing: [] };
    }
    const wrong = new Set<number>();
    let end: Test5Score["end"];
    for await (const mismatch of this.#mismatchesIn(await this.#plan(steps.flat()))) {
      const { move, reply } = lastOf(mismatch);
      const step = 1 + steps.findIndex((moves) => moves.includes(move));
      if (reply.crash) {
        end = { step, symptom: reply.crash.kind === "eats" ? "eats all memory" : mismatch.symptom };
      }
      wrong.add(step);
    }
    const upTo = (step: number) =>
      steps.slice(0, step).flatMap((moves, i) =>
        i + 1 === step || !wrong.has(i + 1) ? moves : moves.slice(0, i === 0 ? PRELUDE : 0)
      );
    return {
      test5: test5Score({ of: steps.length, wrong: [...wrong], end }),
      failing: [...new Set([...end ? [end.step] : [], ...wrong])].map(upTo),
    };
  }

  /** The fault that the script runs into, new or known. If it `isStrict`, nothing is passed over or presumed. */
  async #try(script: Move[], { isStrict = false } = {}): Promise<JavaFault | "passed" | "unknown"> {
    if (this.#lacksCallOf(script) || this.#isTimeUp()) return "unknown";
    const planned = await this.#plan(script);
    const obstacle = isStrict ? undefined : this.#faults.inTheWayOf(planned);
    const found = await this.#firstMismatch(planned.slice(0, obstacle?.at), { isStrict });
    if (!found) return obstacle?.fault ?? "passed";
    const known = (mismatch: Mismatch, isShortest: boolean) =>
      this.#faults.same(mismatch) ??
        (isStrict && !isShortest ? undefined : this.#faults.behind(mismatch, { isShortest }));
    const shortest = await shrink(found, {
      planWithin: (script, allowed) => this.#planWithin(script, allowed),
      firstMismatch: (moves) => this.#firstMismatch(moves, { isStrict, isHasty: true }),
      isSettled: (mismatch) => this.#isTimeUp() || known(mismatch, false) !== undefined,
    });
    const fault = known(shortest, true);
    if (fault) return this.#faults.metAgain(fault, found);
    for (const { moves } of new Set([shortest, found])) {
      const replayed = await this.#firstMismatch(moves, { isStrict, tracesFrom: firstTraced(moves) });
      if (replayed && isAlike(replayed, found)) return this.#faults.add(replayed);
    }
    return "unknown";
  }

  async #firstMismatch(
    moves: PlannedMove[],
    { isStrict, ...options }: JudgeOptions & { isStrict: boolean },
  ): Promise<Mismatch | undefined> {
    for await (const mismatch of this.#mismatchesIn(moves, options)) {
      if (isStrict || !this.#faults.excuses(mismatch)) return mismatch;
    }
  }

  #mismatchesIn(moves: PlannedMove[], options: JudgeOptions = {}): AsyncGenerator<Mismatch> {
    return mismatchesIn(moves, { subject: this.#subject, disk: this.#disk, ...options });
  }

  #lacksCallOf(script: Move[]): boolean {
    return script.some(({ call }) =>
      this.#missing.includes(call) || (call === "shutdown" && this.#neverSyncs)
    );
  }

  #plan(script: Move[]): Promise<PlannedMove[]> {
    return plan(script, { isEdition2: this.#isEdition2 });
  }

  async #planWithin(script: Move[], allowed: CheckRule[]): Promise<PlannedMove[]> {
    const barred = RULES.filter((rule) => !allowed.includes(rule));
    const isBarred = ({ move, facts }: PlannedMove) =>
      this.#lacksCallOf([move]) || barred.some((rule) => rule.touches(move, facts));
    for (;;) {
      const moves = await this.#plan(script);
      const at = moves.findIndex((planned, i) => i >= PRELUDE && isBarred(planned));
      if (at < 0) return moves;
      const rest = script.slice(script.indexOf(moves[at].move) + 1);
      script = [...moves.slice(0, at).map(({ move }) => move), ...rest];
    }
  }
}

/** What the course's ThreadOS leaves after its first boot: no files, and no directory yet. */
function emptyDisk(): Uint8Array {
  const disk = new MemoryDisk();
  for (let iNumber = 0; iNumber < DEFAULT_INODES; iNumber++) new Inode(iNumber).toDisk(disk);
  const free = range(firstDataBlock(DEFAULT_INODES) + 1, DEFAULT_BLOCKS);
  const freeList = linkFreeBlocks(disk, free, DEFAULT_BLOCKS);
  writeSuperBlock(disk, { totalBlocks: DEFAULT_BLOCKS, totalInodes: DEFAULT_INODES, freeList });
  return disk.image;
}
