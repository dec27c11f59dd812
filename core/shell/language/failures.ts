// How errors are reported, and how a program leaves what it is doing.

import { SystemError } from "../../fs/errors.ts";
import { escapeLine } from "../../text/mod.ts";
import type { Frame } from "../context.ts";
import { causeOf, InputFailed, LimitError, Status, UsageError } from "../errors.ts";
import { bytesOf } from "../raw_text.ts";
import { NOWHERE, printResult, TERMINAL } from "../streams/devices.ts";
import { OutputClosed, type OutputStream, type Streams, writeTo } from "../streams/streams.ts";
import { BadSyntax } from "./scanner.ts";
import type { Place } from "./syntax.ts";

/**
 * It is thrown, and caught by whatever it ends:
 * - `break` and `continue` by a loop, and `return` by a function;
 * - `exit` by a program, a subshell or the user's own thread;
 * - `abort`, after an error that a program cannot go on from, like `exit`, but it ends only the user's line;
 * - `stop`, after Ctrl-C or at a limit, also ends all the programs and subshells around it.
 */
export class Jump {
  constructor(
    readonly kind: "break" | "continue" | "return" | "exit" | "abort" | "stop",
    readonly status: number,
    readonly loops: number = 0,
  ) {}
}

/** Whose error it is. */
export interface Blame {
  place: Place;
  command?: { name: string; isSystemCall?: boolean };
  /** The streams around the command. A system call prints its -1 there, so that it gets into no file. */
  surroundings?: Streams;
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
export async function report(
  error: Expected,
  { shell, streams, errors }: Frame,
  blame: Blame,
): Promise<number> {
  // What stops everything is no command's output, and must be seen whatever is redirected.
  const { stderr } = stopsAll(error) ? TERMINAL : streams;
  errors?.note(stderr);
  if (shell.view.hasEnded) return statusOf(error);

  const succeeds = async (write: () => void | Promise<void>) => {
    try {
      await write();
      return true;
    } catch (failure) {
      if (!isExpected(failure)) throw failure;
      return false;
    }
  };
  if (blame.command?.isSystemCall && streams.stdout !== NOWHERE) {
    await succeeds(() => printResult((blame.surroundings ?? streams).stdout, "-1\n", shell));
  }
  if (error instanceof InputFailed) return error.status;
  const label = error instanceof BadSyntax ? syntaxLabelOf(error) : labelOf(blame);
  const message = `${label}${causeOf(error, () => shell.view.names())}\n`;
  const tell = (output: OutputStream) => succeeds(() => writeTo(output, bytesOf(message), shell));
  if (error instanceof SystemError) stderr.expectError?.(error.code);
  if (stopsAll(error)) shell.explainStop(message);
  else if (!await tell(stderr)) await tell(TERMINAL.stderr);
  return statusOf(error);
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
  const isProgram = blame.place.name !== undefined && status === Status.failed;
  return new Jump(stopsAll(error) ? "stop" : "abort", isProgram ? Status.usage : status);
}

/** The status with which a subshell ends because of what was thrown. Only `stop` and bugs go further. */
export function exitStatusFor(thrown: unknown): number {
  if (thrown instanceof OutputClosed) return Status.brokenPipe;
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
