// The tour: the user types real commands, and each step checks the kernel to see that they had their effect.

import { BLOCK_SIZE } from "../../disk/block_device.ts";
import { SystemError } from "../../fs/errors.ts";
import { DIRECT_POINTERS, NO_BLOCK } from "../../fs/inode.ts";
import type { DescriptorInfo, KernelView } from "../../inspect/kernel_view.ts";
import type { Step } from "../../kernel/step.ts";
import { STDOUT } from "../../kernel/terminal.ts";
import type { Feature } from "../../room/feature.ts";
import { type Command, command } from "../../shell/command.ts";
import type { ShellContext } from "../../shell/context.ts";
import { choice, optional } from "../../shell/params.ts";
import { paragraph } from "../../text/wrap.ts";

const DIRECT_BYTES = DIRECT_POINTERS * BLOCK_SIZE;

/** The tour opens descriptors 3 to 6 on its file, in these modes. */
const MODES = ["w+", "r", "a", "a"];

/** The number in the name of each room's latest tour file, which may not have been created yet. */
const lastNumbers = new WeakMap<KernelView["steps"], number>();

const tours = new WeakMap<ShellContext, Tour>();

const tourCommand: Command = command({
  name: "tour",
  summary: "learn how files are shared, in five minutes",
  inHelp: ["Learn", "tour"],
  details: "During the tour it repeats the step that you are at.",
  params: { stop: optional(choice(["stop"])) },
  run({ stop }, { shell }) {
    if (stop) return tours.get(shell)?.stop();
    if (!tours.has(shell)) tours.set(shell, new Tour(shell));
    return tours.get(shell)!.instructions();
  },
});

export const tour: Feature = { commands: () => ({ Terminal: [tourCommand] }) };

/** What the user sees as one step of the tour. */
interface TourTask {
  say: string;
  type: string;
  /** How many of the tour's descriptors are open when the step begins. */
  opened: number;
  /** What a child must run first. */
  inChild?: string;
  isDone(): boolean;
  /** What is said as soon as it is done. */
  result?(): string;
}

class Tour {
  readonly #shell: ShellContext;
  readonly #file: string;
  readonly #tasks: TourTask[];
  #at = 0;
  /** What has been done to the tour's file during this step, such as `read 4` or `child read 4`. */
  readonly #done = new Set<string>();
  readonly #stopListening: () => void;

  constructor(shell: ShellContext) {
    const { view } = shell;
    view.requireWriter();
    if (view.sharing !== "unix") throw new SystemError("EINVAL", "the tour needs a room with unix sharing");
    if (view.ruleSet !== "threados") {
      throw new SystemError("EINVAL", "the tour needs a room with rules threados");
    }
    let number = Math.max(view.self.tid, (lastNumbers.get(view.steps) ?? 0) + 1);
    while (view.hasFile(`tour${number}`)) number++;
    lastNumbers.set(view.steps, number);
    this.#shell = shell;
    this.#file = `tour${number}`;
    this.#tasks = this.#plan();
    this.#stopListening = view.steps.listen((step) => this.#note(step));
    shell.afterLine = (line) => this.#advance(line);
  }

  stop(): void {
    this.#stopListening();
    this.#shell.afterLine = undefined;
    tours.delete(this.#shell);
  }

  instructions(): string {
    const { say, inChild } = this.#tasks[this.#at];
    const heading = `Step ${this.#at + 1} of ${this.#tasks.length}.`;
    const first = inChild ? `in the child:  ${inChild}\n  then here:     ` : "";
    return this.#page(`${heading} ${say}`, first + this.#lineToType());
  }

  #advance(line: string): void {
    const shell = this.#shell;
    const { isDone, inChild, result } = this.#tasks[this.#at];
    if (!isDone()) {
      const first = inChild ? `let a child run  ${inChild}  and then ` : "";
      const hint = `tour: ${first}type  ${this.#lineToType()}  (or tour stop)`;
      return /^\s*tour\b/.test(line) ? undefined : shell.audience?.remark(hint);
    }
    this.#done.clear();
    if (result) shell.print(STDOUT, `\n${paragraph(result(), { columns: shell.columns })}`);
    if (++this.#at < this.#tasks.length) return shell.print(STDOUT, this.instructions());
    this.stop();
    const farewell =
      "That is the end of the tour. Next, try trace on, or crash write 5 x. To tidy up, exit in the child, and then:";
    const closes = shell.view.descriptors().filter(({ file }) => file === this.#file).map(({ fd }) =>
      `close ${fd}`
    );
    shell.print(STDOUT, this.#page(farewell, [...closes, `rm ${this.#file}`].join("; ")));
  }

  #note({ tid, call, args: [first], value, error }: Step): void {
    const { view } = this.#shell;
    if (view.hasEnded) return this.stop();
    const isOwn = tid === view.self.tid;
    if (isOwn && call === "delete" && first === this.#file && error?.code === "EBUSY") {
      this.#done.add("refused delete");
    }
    if (!["read", "write", "seek"].includes(call) || !(isOwn || view.children().includes(tid))) return;
    const fd = Number(first);
    if (isOwn && call === "read" && !error && this.#isCopyOf(4, fd)) this.#done.add("read copy");
    const own = this.#descriptor(fd);
    if (!own || view.descriptor(fd, tid)?.entry !== own.entry || value < (call === "seek" ? 0 : 1)) return;
    // Asking for the pointer counts only once the child has moved it.
    if (call === "seek" && !this.#done.has("child read 4")) return;
    this.#done.add(`${isOwn ? "" : "child "}${call} ${fd}`);
  }

  #page(text: string, line: string): string {
    return `\n${paragraph(text, { columns: this.#shell.columns })}\n  ${line}\n\n`;
  }

  /** The step's command, behind whatever puts the descriptors right after a slip. */
  #lineToType(): string {
    const { opened, type } = this.#tasks[this.#at];
    let right = 0;
    while (right < opened && this.#descriptor(3 + right)) right++;
    const closes = this.#shell.view.descriptors().filter(({ fd }) => fd >= 3 + right).map(({ fd }) =>
      `close ${fd}`
    );
    const opens = MODES.slice(right, opened).map((mode) => `open ${this.#file} ${mode}`);
    return [...closes, ...opens, type].join("; ");
  }

  /** Undefined unless the descriptor is open as the tour opens it. */
  #descriptor(fd: number): DescriptorInfo | undefined {
    const descriptor = this.#shell.view.descriptor(fd);
    return descriptor?.mode === MODES[fd - 3] && descriptor?.file === this.#file ? descriptor : undefined;
  }

  #isCopyOf(original: number, fd: number): boolean {
    const entry = this.#descriptor(original)?.entry;
    return fd !== original && entry !== undefined && this.#shell.view.descriptor(fd)?.entry === entry;
  }

  get #length(): number {
    return this.#descriptor(3)?.length ?? 0;
  }

  #plan(): TourTask[] {
    const file = this.#file;
    const did = (...calls: string[]) => calls.every((call) => this.#done.has(call));
    return [{
      say:
        "Create a file. You get descriptor 3, which leads to an entry in the file table, which leads to an inode.",
      type: `open ${file} w+`,
      opened: 0,
      isDone: () => this.#descriptor(3) !== undefined,
    }, {
      say: "The entry holds the seek pointer. Write, and watch it move.",
      type: "write 3 abcdefghij",
      opened: 1,
      isDone: () => did("write 3") && this.#length >= 10,
    }, {
      say: "Open the same file again, and read from the new descriptor.",
      type: `open ${file} r; read 4 3`,
      opened: 1,
      isDone: () => did("read 4") && this.#descriptor(4) !== undefined,
    }, {
      say: "Each open made an entry, so 3 and 4 have pointers of their own. A child shares yours. " +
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
      isDone: () => this.#descriptor(5) !== undefined && this.#descriptor(6) !== undefined,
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
      isDone: () => (this.#descriptor(5)?.indirect ?? NO_BLOCK) !== NO_BLOCK,
      result: () =>
        `Byte 5,633 took two blocks: one for itself, and index block ${
          this.#descriptor(5)!.indirect
        } to point at it.`,
    }, {
      say: "One thread can share a pointer with itself. dup, our addition from Unix, copies a descriptor. " +
        "Read from the copy, and then ask where the original is.",
      type: "dup 4; read 7 4; seek 4 0 cur",
      opened: 4,
      isDone: () => did("read copy"),
      result: () =>
        "The copy moved the original's pointer, because both lead to one entry. Those are the three cases: " +
        "a second open makes a new entry, while fork and dup share the old one.",
    }];
  }
}
