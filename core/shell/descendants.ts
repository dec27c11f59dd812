// All the threads that one user's shell has started, directly or not: how many there are, where they print, and
// which of them end together.

import { SystemError } from "../fs/errors.ts";
import type { KernelView } from "../inspect/kernel_view.ts";
import type { SysLib } from "../kernel/syslib.ts";
import { inform } from "../kernel/terminal.ts";
import { KILLED } from "../kernel/thread_table.ts";
import { LimitError } from "./errors.ts";
import { MAX_THREADS } from "./limits.ts";
import type { ShellTerminal } from "./terminal.ts";

/** The output of one typed line or of one typed job, with that of the threads that it starts. */
export class Printout {
  size = 0;
  readonly hints: Set<string> = new Set();
  /** Once its line or job is done, a thread that is left prints on a terminal of its own. */
  isOpen = true;

  constructor(readonly terminal: ShellTerminal) {}
}

/** A child of the user's shell, and all that it starts. A limit that one of them meets ends them all. */
export interface Family {
  isStopping: boolean;
}

interface Descendant {
  sys: SysLib;
  view: KernelView;
  printout: Printout;
  family: Family;
}

export class Descendants {
  readonly #living = new Map<number, Descendant>();

  /** `terminal` is that of the user's shell. */
  constructor(readonly terminal: ShellTerminal) {}

  /** Throws if there is no room for another thread. That ends a program, but is only an error of a typed line. */
  newTerminal({ isForUser }: { isForUser: boolean }): ReturnType<ShellTerminal["forJob"]> {
    if (this.#living.size >= MAX_THREADS && this.#count() >= MAX_THREADS) {
      const message = `your jobs and programs have ${MAX_THREADS} threads, which is the limit`;
      throw isForUser ? new SystemError("EAGAIN", message) : new LimitError(message);
    }
    return this.terminal.forJob();
  }

  /** Returns the function that takes it off the list. */
  add(descendant: Descendant): () => void {
    const { tid } = descendant.view.self;
    this.#living.set(tid, descendant);
    return () => this.#living.delete(tid);
  }

  find(tid: number): Descendant | undefined {
    return this.#living.get(tid);
  }

  end(which: (descendant: Descendant) => boolean): void {
    for (const descendant of this.#living.values()) {
      if (which(descendant)) descendant.sys.exit({ status: KILLED });
    }
  }

  /** One that was killed stays on the list until its next turn. */
  #count(): number {
    return [...this.#living.values()].filter(({ view }) => !view.hasEnded).length;
  }
}

/** A child takes its own turns. In the foreground it also has its parent's keyboard. */
export function childTerminal(
  own: ShellTerminal,
  { printout, foreground }: { printout: Printout; foreground: ShellTerminal | undefined },
): ShellTerminal {
  const screen = () => printout.isOpen ? printout.terminal : own;
  return {
    ...own,
    write: (fd, bytes) => screen().write(fd, bytes),
    inform: (text) => inform(screen(), text),
    ...foreground && {
      audience: foreground.audience,
      readLine: foreground.readLine?.bind(foreground),
      keepPrivate: foreground.keepPrivate?.bind(foreground),
    },
  };
}
