// `>` and `tee` empty their file before the command runs. If the command then gives it nothing, its user is told how to get the
// old bytes back.

import { quote } from "../../text/mod.ts";
import type { ShellContext } from "../context.ts";
import { Status } from "../errors.ts";
import { toWord } from "./words.ts";

export class EmptiedFiles {
  readonly #shell: ShellContext;
  readonly #inputsBefore: number;
  /** Each with the last step at which it had its bytes. */
  readonly #files: { name: string; step: number }[] = [];

  constructor(shell: ShellContext) {
    this.#shell = shell;
    this.#inputsBefore = shell.inputsRead;
  }

  async noteDuring<T>(open: () => T): Promise<Awaited<T>> {
    const { room, view } = this.#shell;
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
    const shell = this.#shell;
    if (status === Status.ok && shell.inputsRead === this.#inputsBefore) return;
    for (const { name, step } of this.#files.filter(({ name }) => shell.view.lengthOf(name) === 0)) {
      const path = toWord(name.startsWith("-") ? `./${name}` : name);
      shell.warnOfLoss(
        `${quote(name)} is empty now; to get its bytes back, type { at ${step} cat ${path}; } > ${path}`,
      );
    }
  }
}
