// The tour: the user types real commands, and each step checks the kernel to see that they had their effect.

import { BLOCK_SIZE } from "../disk/block_device.ts";
import { SystemError } from "../fs/errors.ts";
import type { FileTableEntry } from "../fs/file_table.ts";
import { DIRECT_POINTERS, NO_BLOCK } from "../fs/inode.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { STDOUT } from "../kernel/tcb.ts";
import { paragraph } from "../prose.ts";
import type { CallView } from "../views.ts";
import type { Shell } from "./shell.ts";

const DIRECT_BYTES = DIRECT_POINTERS * BLOCK_SIZE;

/** The tour opens descriptors 3 to 6 on its file, in these modes. */
const MODES = ["w+", "r", "a", "a"];

/** The number in the name of each room's latest tour file, which may not have been created yet. */
const lastNumbers = new WeakMap<Kernel, number>();

interface Step {
  say: string;
  type: string;
  /** How many of the tour's descriptors are open when the step begins. */
  opened: number;
  /** What a child must run first. */
  inChild?: string;
  isDone(): boolean;
}

export class Tour {
  readonly #shell: Shell;
  readonly #file: string;
  readonly #steps: Step[];
  #at = 0;
  /** What has been done to the tour's file during this step, such as `read 4` or `child read 4`. */
  readonly #done = new Set<string>();
  readonly #stopListening: () => void;

  constructor(shell: Shell) {
    const { kernel, tcb } = shell.sys;
    kernel.requireWriter(tcb);
    if (kernel.sharing !== "unix") throw new SystemError("EINVAL", "the tour needs a room with unix sharing");
    let number = Math.max(tcb.tid, (lastNumbers.get(kernel) ?? 0) + 1);
    while (kernel.fs.find(`tour${number}`)) number++;
    lastNumbers.set(kernel, number);
    this.#shell = shell;
    this.#file = `tour${number}`;
    this.#steps = this.#plan();
    this.#stopListening = kernel.events.called.listen((call) => this.#note(call));
  }

  stop(): void {
    this.#stopListening();
    this.#shell.tour = undefined;
  }

  instructions(): string {
    const { say, inChild } = this.#steps[this.#at];
    const heading = `Step ${this.#at + 1} of ${this.#steps.length}.`;
    const first = inChild ? `in the child:  ${inChild}\n  then here:     ` : "";
    return this.#page(`${heading} ${say}`, first + this.#lineToType());
  }

  /** Call this after each line. */
  advance(line: string): void {
    const shell = this.#shell;
    const { isDone, inChild } = this.#steps[this.#at];
    if (!isDone()) {
      const first = inChild ? `let a child run  ${inChild}  and then ` : "";
      const hint = `tour: ${first}type  ${this.#lineToType()}  (or tour stop)`;
      return /^\s*tour\b/.test(line) ? undefined : shell.screen.remark(hint);
    }
    this.#done.clear();
    if (++this.#at < this.#steps.length) return shell.print(STDOUT, this.instructions());
    this.stop();
    const index = this.#entry(5)!.inode.indirect;
    const farewell = `Byte 5,633 took two blocks: one for itself, and index block ${index} to point at it. ` +
      "That is the end of the tour. Next, try trace on, or crash write 5 x. To tidy up, exit in the child, and then:";
    shell.print(STDOUT, this.#page(farewell, `close 3; close 4; close 5; close 6; rm ${this.#file}`));
  }

  #note({ tid, call, value, error }: CallView): void {
    const { tcb } = this.#shell.sys;
    if (tcb.terminated) return this.stop();
    if (tid === tcb.tid && call === `delete("${this.#file}")` && error?.code === "EBUSY") {
      this.#done.add("refused delete");
    }
    const thread = tid === tcb.tid ? tcb : [...tcb.children].find((child) => child.tid === tid);
    const [, name, fd] = thread && call.match(/^(read|write|seek)\((\d+),/) || [];
    const entry = this.#entry(Number(fd));
    if (!entry || thread!.ftEnt[Number(fd)] !== entry || value < (name === "seek" ? 0 : 1)) return;
    // Asking for the pointer counts only once the child has moved it.
    if (name === "seek" && !this.#done.has("child read 4")) return;
    this.#done.add(`${thread === tcb ? "" : "child "}${name} ${fd}`);
  }

  #page(text: string, line: string): string {
    return `\n${paragraph(text, { columns: this.#shell.columns })}\n  ${line}\n\n`;
  }

  /** The step's command, behind whatever puts the descriptors right after a slip. */
  #lineToType(): string {
    const { opened, type } = this.#steps[this.#at];
    let right = 0;
    while (right < opened && this.#entry(3 + right)) right++;
    const closes = this.#shell.sys.tcb.descriptors().filter(({ fd }) => fd >= 3 + right).map(({ fd }) =>
      `close ${fd}`
    );
    const opens = MODES.slice(right, opened).map((mode) => `open ${this.#file} ${mode}`);
    return [...closes, ...opens, type].join("; ");
  }

  /** Undefined unless the descriptor is open as the tour opens it. */
  #entry(fd: number): FileTableEntry | undefined {
    const { tcb, kernel } = this.#shell.sys;
    const entry = tcb.ftEnt[fd];
    return entry && entry.mode === MODES[fd - 3] && kernel.fs.nameOf(entry.inode) === this.#file
      ? entry
      : undefined;
  }

  get #length(): number {
    return this.#entry(3)?.inode.length ?? 0;
  }

  #plan(): Step[] {
    const file = this.#file;
    const did = (...calls: string[]) => calls.every((call) => this.#done.has(call));
    return [{
      say:
        "Create a file. You get descriptor 3, which leads to an entry in the file table, which leads to an inode.",
      type: `open ${file} w+`,
      opened: 0,
      isDone: () => this.#entry(3) !== undefined,
    }, {
      say: "The entry holds the seek pointer. Write, and watch it move.",
      type: "write 3 abcdefghij",
      opened: 1,
      isDone: () => did("write 3") && this.#length >= 10,
    }, {
      say: "Open the same file again, and read from the new descriptor.",
      type: `open ${file} r; read 4 3`,
      opened: 1,
      isDone: () => did("read 4") && this.#entry(4) !== undefined,
    }, {
      say: "Each open made an entry, so 3 and 4 have pointers of their own. Only a child shares one. " +
        "Press Fork, or type fork and open its link; without a browser, COMMAND & runs in a child. " +
        "Let the child read, and then ask where your own pointer is.",
      type: "seek 4 0 cur",
      opened: 2,
      inChild: "read 4 2",
      isDone: () => did("child read 4", "seek 4"),
    }, {
      say: "The child moved your pointer: its descriptor 4 leads to your entry. Now open two appenders.",
      type: `open ${file} a; open ${file} a`,
      opened: 2,
      isDone: () => this.#entry(5) !== undefined && this.#entry(6) !== undefined,
    }, {
      say: "Both point at the end. Will the second overwrite the first?",
      type: `write 5 ONE; write 6 TWO; cat ${file}`,
      opened: 4,
      isDone: () => did("write 5", "write 6"),
    }, {
      say: "No: an appender at the end moves with the end. Now try to delete the file.",
      type: `delete ${file}`,
      opened: 4,
      isDone: () => did("refused delete"),
    }, {
      say:
        "A file cannot go while an entry points at its inode. Next, fill all 11 direct blocks, 5,632 bytes.",
      type: `yes | head -c ${DIRECT_BYTES} > ${file}; stat ${file}`,
      opened: 4,
      isDone: () => this.#length === DIRECT_BYTES,
    }, {
      say: "The indirect pointer is still -1. Add one more byte.",
      type: `write 5 x; stat ${file}`,
      opened: 4,
      isDone: () => (this.#entry(5)?.inode.indirect ?? NO_BLOCK) !== NO_BLOCK,
    }];
  }
}
