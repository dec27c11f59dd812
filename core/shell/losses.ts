// Hints for a user who has lost something to a redirection, the terminal or a file's bytes, on how to get it back.

import type { KernelView } from "../inspect/kernel_view.ts";
import { isTerminal, TTY } from "../kernel/channels.ts";
import { CLOSED } from "../kernel/descriptor_table.ts";
import { STDERR, STDIN, STDOUT } from "../kernel/terminal.ts";
import { quote } from "../text/mod.ts";
import type { ShellContext } from "./context.ts";
import { Status } from "./errors.ts";
import { toWord } from "./language/words.ts";

/** Undefined while descriptors 1 and 2 lead to the terminal. */
export function lostTerminal(view: KernelView): string | undefined {
  const lost: number[] = [STDOUT, STDERR].filter((fd) =>
    !isTerminal(view.slot(fd)) || view.slot(fd).mode === "r"
  );
  if (lost.length === 0) return undefined;
  if (view.slot(STDIN).id === CLOSED) lost.unshift(STDIN);
  const fates = lost.map((fd) => {
    const { id, name } = view.slot(fd);
    if (id === CLOSED) return `descriptor ${fd} is closed`;
    const file = view.descriptor(fd)?.file;
    return `descriptor ${fd} leads to ${file ? quote(file) : name ?? "a deleted file"}`;
  });
  const redirections = lost.map((fd) => `${["<", ">", "2>"][fd]} ${TTY}`);
  return `${fates.join(", and ")}; to get the terminal back, type exec ${redirections.join(" ")}`;
}

/** `>` and `tee` empty their file before the command runs, which may then give it nothing. */
export class EmptiedFiles {
  readonly #inputsBefore: number;
  /** Each with the last step at which it had its bytes. */
  readonly #files: { name: string; step: number }[] = [];

  constructor(readonly shell: ShellContext) {
    this.#inputsBefore = shell.inputsRead;
  }

  async noteDuring<T>(open: () => T): Promise<Awaited<T>> {
    const { room, view } = this.shell;
    if (!room) return await open();
    const stop = view.steps.listen(({ tid, files: [change] }) => {
      if (change?.kind !== "truncate" || tid !== view.self.tid) return;
      this.#files.push({ name: change.file, step: room.history.last - 1 });
    });
    try {
      return await open();
    } finally {
      stop();
    }
  }

  /** `: > f` means to empty the file. `sort f > f` succeeds too, but it was meant to pass its input on. */
  tellIfLost(status: number): void {
    const { shell } = this;
    if (status === Status.ok && shell.inputsRead === this.#inputsBefore) return;
    for (const { name, step } of this.#files.filter(({ name }) => shell.view.lengthOf(name) === 0)) {
      const path = toWord(name.startsWith("-") ? `./${name}` : name);
      shell.warnOfLoss(
        `${quote(name)} is empty now; to get its bytes back, type { at ${step} cat ${path}; } > ${path}`,
      );
    }
  }
}
