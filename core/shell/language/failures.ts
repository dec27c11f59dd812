// How errors are reported, and how a program leaves what it is doing.

import { SystemError } from "../../fs/errors.ts";
import { STDERR, STDOUT } from "../../kernel/terminal.ts";
import { escapeLine } from "../../text/mod.ts";
import type { Frame } from "../context.ts";
import { BrokenPipe, causeOf, Jump, LimitError, Status, UsageError } from "../errors.ts";
import { printForCall, writeTo } from "../io.ts";
import { BadSyntax } from "./scanner.ts";
import type { Place } from "./syntax.ts";

/** Whose error it is. */
export interface Blame {
  place: Place;
  command?: { name: string; isSystemCall?: boolean };
}

type Expected = SystemError | UsageError;

function isExpected(error: unknown): error is Expected {
  return error instanceof SystemError || error instanceof UsageError;
}

function stopsAll(error: Expected): boolean {
  return error instanceof LimitError || (error instanceof SystemError && error.code === "EINTR");
}

/** Whether it ends only the command that it happened in. */
export function isOrdinary(error: unknown): error is Expected {
  return isExpected(error) && !stopsAll(error);
}

/** How a message begins, such as `mytest: line 3: cat: `. */
export function labelOf({ place: { name, line }, command }: Blame): string {
  if (name === undefined) return `${command?.name ?? "shell"}: `;
  return `${escapeLine(name)}: line ${line}: ${command ? `${command.name}: ` : ""}`;
}

/** Tells the user, and returns the status that the error stands for. */
export async function report(error: Expected, frame: Frame, blame: Blame): Promise<number> {
  const { shell } = frame;
  if (shell.view.hasEnded) return statusOf(error);
  const label = error instanceof BadSyntax ? syntaxLabelOf(error) : labelOf(blame);
  const message = `${label}${causeOf(error, () => shell.view.names())}\n`;
  const { isSystemCall, name } = blame.command ?? {};
  // What `read` prints is a file's bytes, which a -1 must not pass for.
  if (isSystemCall) {
    await isPrinted(printForCall(frame, { fd: STDOUT, chunk: "-1\n", isNoData: name === "read" }));
  }
  // What stops everything is no command's output, and must be seen whatever is redirected.
  if (stopsAll(error)) shell.explainStop(message);
  else {
    const printing = isSystemCall
      ? printForCall(frame, { fd: STDERR, chunk: message })
      : writeTo(frame, STDERR, message);
    if (!await isPrinted(printing)) shell.inform(message);
  }
  return statusOf(error);
}

/** A message that has nowhere to go counts as printed. One that its file has no room for does not. */
async function isPrinted(printing: Promise<void>): Promise<boolean> {
  try {
    await printing;
    return true;
  } catch (failure) {
    if (failure instanceof BrokenPipe) return true;
    if (!isExpected(failure)) throw failure;
    return failure instanceof SystemError && failure.code === "EBADF";
  }
}

/** As `report`, for anything that was thrown. What is no ordinary error goes on its way. */
export function reportOrdinary(error: unknown, frame: Frame, blame: Blame): Promise<number> {
  if (!isOrdinary(error)) throw error;
  return report(error, frame, blame);
}

/** Reports an error that a program cannot go on from, and returns what to throw in its place. */
export async function jumpFor(error: unknown, frame: Frame, blame: Blame): Promise<unknown> {
  if (!isExpected(error)) return error;
  const status = await report(error, frame, blame);
  return new Jump(stopsAll(error) ? "stop" : "abort", status === Status.failed ? Status.usage : status);
}

/** The status with which a subshell ends because of what was thrown. Only `stop` and bugs go further. */
export function exitStatusFor(thrown: unknown): number {
  if (thrown instanceof Jump && thrown.kind !== "stop") return thrown.status;
  throw thrown;
}

function syntaxLabelOf({ place }: BadSyntax): string {
  return labelOf({ place: place.line > 1 ? { ...place, name: place.name ?? "shell" } : place });
}

function statusOf(error: Expected): number {
  if (error instanceof UsageError) return error.status;
  return error.code === "EINTR" ? Status.interrupted : Status.failed;
}
