// How commands name files, and how they read and print: with `read` and `write`, on whatever descriptors 0, 1 and 2
// lead to.

import { MAX_FILE_SIZE } from "../fs/inode.ts";
import type { Slot } from "../inspect/kernel_view.ts";
import { isTerminal, TERMINAL } from "../kernel/channels.ts";
import { CLOSED } from "../kernel/descriptor_table.ts";
import { PIPE_CAPACITY } from "../kernel/pipe.ts";
import { threadHasEnded } from "../kernel/tcb.ts";
import { STDERR, STDOUT } from "../kernel/terminal.ts";
import type { Chunk, Frame, OutputFd, SetAside, ShellContext } from "./context.ts";
import { BrokenPipe, LimitError } from "./errors.ts";
import { bytesOf } from "./raw_text.ts";

export const NULL_DEVICE = "/dev/null";

/** The names that stand for a thread's own descriptors. */
export const STANDARD_NAMES: readonly string[] = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];

/** There is one directory, so `./notes` is `notes`. The kernel itself knows no dot. */
export function withoutDirectory(path: string): string {
  return path.replace(/^\.\/(?=.)/, "");
}

/** The name that `/notes` or `./notes` has in a listing. */
export function listedName(path: string): string {
  return path.replace(/^\.?\//, "");
}

/** Some bytes, but at most `most`. It gives none only at the end. */
export async function readFrom({ sys }: ShellContext, fd: number, most: number): Promise<Uint8Array> {
  return sys.must(await sys.forShell({ call: "read", fd, length: Math.min(most, PIPE_CAPACITY) }));
}

/** Throws BrokenPipe if nobody reads there any more. */
export async function writeTo(frame: Frame, fd: number, chunk: Chunk): Promise<void> {
  const [{ shell, shell: { sys, view, scheduler } }, data] = [frame, bytesOf(chunk)];
  const slot = view.slot(fd);
  // What is private goes into no file. Nor does it go down with its thread, since a key that has been made cannot be printed again.
  if (frame.isPrivate && slot.name !== NULL_DEVICE && (view.hasEnded || !isTerminal(slot))) {
    return shell.print(fd === STDOUT ? STDOUT : STDERR, data);
  }
  if (view.hasEnded) throw threadHasEnded();
  frame.overhearer?.(slot.id, data);
  // What appears on a screen is no step of the room's history. Only a race needs it as a call.
  if (isTerminal(slot) && slot.id !== TERMINAL[0].id && !scheduler) return shell.print(screenOf(slot), data);
  const most = isTerminal(slot) ? MAX_FILE_SIZE : Infinity;
  for (let at = 0; at < data.length; at += most) {
    if (await sys.forShell({ call: "write", fd, data: data.subarray(at, at + most) }) >= 0) continue;
    const { code, message } = sys.error!;
    throw code === "EPIPE" ? new BrokenPipe() : code === "E2BIG" ? new LimitError(message) : sys.error;
  }
}

/**
 * Prints a system call's result, or its error. That goes where the shell's redirections lead. If the thread has moved
 * the descriptor by calls of its own, it goes to the screen, and so never into a file that the user is working on.
 * With `isNoData` it goes into no file or pipe at all.
 */
export async function printForCall(
  frame: Frame,
  { fd, chunk, isNoData }: { fd: OutputFd; chunk: Chunk; isNoData?: boolean },
): Promise<void> {
  const { shell, shell: { view, scheduler }, outlets } = frame;
  const outlet = outlets ? outlets[fd] : fd;
  if (outlet === null || view.hasEnded || chunk.length === 0) return;
  if (typeof outlet !== "number") return await outlet.print(chunk, frame);
  const wanted = shell.redirected[outlet] ?? view.slot(outlet);
  if (wanted.id === CLOSED || wanted.name === NULL_DEVICE) return;
  const screen = isTerminal(wanted) ? screenOf(wanted) : fd;
  const isReturnValue = typeof chunk === "string" && fd === STDOUT;
  const isThere = wanted.id === view.slot(outlet).id && !(isNoData && !isTerminal(wanted));
  if (isThere && !(isReturnValue && wanted.id === TERMINAL[STDOUT].id)) {
    return await writeTo(frame, outlet, chunk);
  }

  const data = bytesOf(chunk);
  frame.overhearer?.(TERMINAL[screen].id, data);
  // Whoever orders the calls is given a return value, since printing that is no call of its own.
  if (scheduler && isReturnValue) return scheduler.noteResult(chunk);
  await scheduler?.beforeCall({ call: "print", fd: screen, data });
  if (!view.hasEnded) shell.print(screen, data);
}

/** Makes `to` lead where the shell's own descriptor `fd` does, and closes that. */
export async function move({ sys }: ShellContext, fd: number, to: number): Promise<void> {
  if (fd === to) return;
  const copy = await sys.forShell({ call: "dup2", fd, to });
  await sys.forShell({ call: "close", fd });
  sys.must(copy);
}

/** The nearest redirections around a frame that will put this descriptor back. */
export function keeperOf(fd: number, { setAside }: Frame): SetAside | undefined {
  while (setAside && !setAside.saved.has(fd)) setAside = setAside.outer;
  return setAside;
}

/** The user's own thread has put something else in the terminal's place, by `exec` or by calls, and not for one command. */
export function isMovedForGood(fd: number, frame: Frame): boolean {
  const { view } = frame.shell;
  return !isTerminal(view.slot(fd)) && !view.self.endsWithParent && !keeperOf(fd, frame);
}

function screenOf({ id }: Slot): OutputFd {
  return id === TERMINAL[STDERR].id ? STDERR : STDOUT;
}
