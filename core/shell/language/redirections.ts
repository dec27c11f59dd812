// Redirects as dash does. For `> f` it sets descriptor 1 aside with `dup`, opens the file, moves it to 1 with `dup2`
// and `close`, and afterwards moves the old one back.

import { SystemError } from "../../fs/errors.ts";
import type { CallTo } from "../../kernel/call.ts";
import { TTY } from "../../kernel/channels.ts";
import { CLOSED, FIRST_ASIDE } from "../../kernel/descriptor_table.ts";
import { STDERR, STDOUT } from "../../kernel/terminal.ts";
import { quote } from "../../text/mod.ts";
import type { Frame, SetAside, ShellContext, Task } from "../context.ts";
import { Jump, Status, UsageError } from "../errors.ts";
import { move, NULL_DEVICE, STANDARD_NAMES, withoutDirectory } from "../io.ts";
import { EmptiedFiles } from "../losses.ts";
import { bytesOf } from "../raw_text.ts";
import { type Blame, reportOrdinary } from "./failures.ts";
import type { Redirection } from "./syntax.ts";

/** A redirection whose target has been expanded. */
export type Target = Pick<Redirection, "fd" | "operator"> & { text: string };

interface RedirectOptions {
  targets: Target[];
  blame: Blame;
  /** Nothing is put back, because the thread ends afterwards, or because the command is `exec`. */
  isLasting?: boolean;
  /** If a redirection fails, the program ends. */
  isVital?: boolean;
}

/** An ordinary error of the task or of a redirection is reported, and becomes the status. */
export async function runRedirected(
  task: Task,
  outer: Frame,
  { targets, blame, isLasting, isVital }: RedirectOptions,
): Promise<number> {
  const redirections = new Redirections(outer, { isLasting });
  const frame = { ...outer, setAside: redirections.setAside, outlets: outer.outlets && { ...outer.outlets } };
  let status: number = Status.failed;
  try {
    try {
      for (const target of targets) await redirections.apply(target, frame.outlets);
    } catch (error) {
      await reportOrdinary(error, frame, frame.outlets ? blame : { place: blame.place });
      if (isVital) throw new Jump("abort", Status.usage);
      return Status.usage;
    }
    return status = await task(frame).catch((error) => reportOrdinary(error, frame, blame));
  } catch (thrown) {
    if (thrown instanceof Jump) status = thrown.status;
    throw thrown;
  } finally {
    await redirections.undo();
    redirections.emptied.tellIfLost(status);
  }
}

/** Those of one command, or those that `exec` makes within one `$(…)`. */
export class Redirections {
  readonly emptied: EmptiedFiles;
  readonly setAside: SetAside;
  readonly #shell: ShellContext;
  readonly #isLasting: boolean;
  /** The descriptors of the `outlets`. */
  readonly #own: number[] = [];

  constructor({ shell, setAside: outer }: Frame, { isLasting = false, isOfCapture = false } = {}) {
    this.emptied = new EmptiedFiles(shell);
    this.setAside = { saved: new Map(), isOfCapture, outer };
    this.#shell = shell;
    this.#isLasting = isLasting;
  }

  /** With `outlets`, the command is a system call. It must see 1 and 2 as they are, so only its outlets change. */
  async apply(target: Target, outlets?: Frame["outlets"]): Promise<void> {
    const [{ fd }, { sys, view, redirected }, source] = [target, this.#shell, sourceOf(target)];
    if (outlets && (fd === STDOUT || fd === STDERR)) {
      if (source === STDOUT || source === STDERR) outlets[fd] = outlets[source];
      else if (source === "-" || target.text === NULL_DEVICE) outlets[fd] = null;
      else this.#own.push(outlets[fd] = await this.#openAside(target, source));
      return;
    }
    if (source === fd) return;
    if (source === undefined) {
      return await this.install(fd, async () => move(this.#shell, await this.#open(target), fd));
    }
    const inherited = source === "-" ? undefined : redirected[source];
    await this.install(fd, async () => {
      if (source !== "-") sys.must(await sys.forShell({ call: "dup2", fd: source, to: fd }));
      else if (view.slot(fd).id !== CLOSED) await sys.close(fd);
    });
    if (inherited && fd in redirected) redirected[fd] = inherited;
  }

  /** Sets a descriptor aside, and lets `change` make it lead elsewhere. */
  async install(fd: number, change: () => Promise<unknown>): Promise<void> {
    const { sys, view, redirected } = this.#shell;
    const keeper = this.#isLasting ? captureThatLacks(fd, this.setAside) : this.setAside;
    if (keeper && !keeper.saved.has(fd)) {
      const isOpen = view.slot(fd).id !== CLOSED;
      const copy = isOpen ? sys.must(await sys.forShell({ call: "dup", fd, setsAside: true })) : undefined;
      keeper.saved.set(fd, { copy, redirected: redirected[fd] });
    }
    await change();
    if (fd in redirected) redirected[fd] = view.slot(fd);
  }

  async undo(): Promise<void> {
    for (const fd of this.#own) await this.#shell.sys.forShell({ call: "close", fd });
    for (const fd of [...this.setAside.saved.keys()].reverse()) await this.putBack(fd);
  }

  async putBack(fd: number): Promise<void> {
    const [{ sys, view, redirected }, saved] = [this.#shell, this.setAside.saved.get(fd)];
    if (!saved || view.hasEnded) return;
    this.setAside.saved.delete(fd);
    // A format may have closed the copy.
    if (saved.copy !== undefined && view.slot(saved.copy).id !== CLOSED) {
      await move(this.#shell, saved.copy, fd);
    } else if (view.slot(fd).id !== CLOSED) await sys.close(fd);
    if (saved.redirected) redirected[fd] = saved.redirected;
  }

  async #openAside(target: Target, source: number | undefined): Promise<number> {
    const { sys } = this.#shell;
    if (source === undefined) return await this.#open(target, { setsAside: true });
    return sys.must(await sys.forShell({ call: "dup", fd: source, setsAside: true }));
  }

  /** Returns a new descriptor for the file or the here-document. */
  async #open({ operator, text }: Target, options?: { setsAside: boolean }): Promise<number> {
    const { sys, view } = this.#shell;
    if (operator === "<<") {
      const data = bytesOf(text);
      const [read, write] = sys.must(await sys.forShell({ call: "pipe", limit: data.length, ...options }));
      const written = await sys.forShell({ call: "write", fd: write, data });
      await sys.forShell({ call: "close", fd: write });
      if (written < 0) await sys.forShell({ call: "close", fd: read });
      sys.must(written);
      return read;
    }
    const mode = { "<": "r", ">": "w", ">>": "a" }[operator as string] ??
      (view.ruleSet === "linux" ? "r+" : "w+");
    const flags = operator === "<>" ? { creates: true } : undefined;
    // As 2, even for a moment, the terminal would become the screen for errors.
    const setsAside = options?.setsAside ?? text === TTY;
    const call: CallTo<"open"> = { call: "open", name: withoutDirectory(text), mode, flags, setsAside };
    return sys.must(await this.emptied.noteDuring(() => sys.forShell(call)));
  }
}

/** A `$(…)` has no thread of its own, so it must undo what `exec` does in it, unless something within it will. */
function captureThatLacks(fd: number, nearest: SetAside): SetAside | undefined {
  for (let each: SetAside | undefined = nearest; each && !each.saved.has(fd); each = each.outer) {
    if (each.isOfCapture) return each;
  }
}

/** The descriptor that is to be copied, or `-` if the target is to be closed. Undefined if something is opened. */
function sourceOf({ operator, text }: Target): number | "-" | undefined {
  if (operator === "<<") return undefined;
  if (!operator.endsWith("&")) {
    return STANDARD_NAMES.includes(text) ? STANDARD_NAMES.indexOf(text) : undefined;
  }
  if (text === "-") return text;
  if (!/^-?\d{1,9}$/.test(text)) throw new UsageError(`${quote(text)} is not the number of a descriptor`);
  if (Number(text) >= FIRST_ASIDE) throw new SystemError("EBADF", `descriptor ${text} is not open`);
  return Number(text);
}
