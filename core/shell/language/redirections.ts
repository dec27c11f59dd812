// Runs a command with its redirections, and afterwards writes the files of its `>` and `>>`.

import { SystemError } from "../../fs/errors.ts";
import { fileName } from "../../fs/names.ts";
import { readFile } from "../../kernel/syslib.ts";
import { quote } from "../../text/mod.ts";
import type { Frame, ShellContext, Task } from "../context.ts";
import { Status, UsageError } from "../errors.ts";
import type { Release } from "../holders.ts";
import { withoutDirectory } from "../paths.ts";
import { bytesOf } from "../raw_text.ts";
import { FileOutput, FixedInput } from "../streams/buffers.ts";
import { DEVICES, NOWHERE, STDIN_DEVICE, throughDescriptor } from "../streams/devices.ts";
import { type Input, OutputClosed, type OutputStream, type Streams } from "../streams/streams.ts";
import { ErrorTrail } from "./error_trail.ts";
import type { Expander } from "./expand.ts";
import { type Blame, Jump, reportOrdinary } from "./failures.ts";
import type { Redirection } from "./syntax.ts";

/** A redirection whose target has been expanded. */
export type Target = Pick<Redirection, "fd" | "operator"> & { text: string };

/** What a command must know if it is a stage of a pipeline. */
export interface Stage {
  /** The streams around the pipeline. */
  surroundings: Streams;
  /** Stops reading, and says whether a stage before this one has failed with an error. */
  finishInput(): Promise<boolean>;
}

export async function targetsOf(redirections: Redirection[], expander: Expander): Promise<Target[]> {
  const targets = [];
  for (const { fd, operator, target } of redirections) {
    targets.push({ fd, operator, text: await expander.text(target) });
  }
  return targets;
}

/** An ordinary error of the task or of a redirection is reported, and becomes the status. */
export async function runRedirected(
  task: Task,
  outer: Frame,
  { targets, blame, stage }: { targets: Target[]; blame: Blame; stage?: Stage },
): Promise<number> {
  const redirected = new Redirected(outer);
  const { frame } = redirected;
  let hasInputFailed = false;
  const run = async () => {
    try {
      for (const target of targets) await redirected.open(target);
    } catch (error) {
      const status = await reportOrdinary(error, frame, blame);
      return blame.place.name !== undefined ? Status.usage : status;
    }
    const status = await task(frame);
    hasInputFailed = await stage?.finishInput() ?? false;
    return status;
  };
  const save = async (status: number) => {
    const { errors, streams: { stdout, stderr } } = frame;
    const hasFailed = status !== Status.ok;
    // An error that an inner command throws away was expected.
    const expected = stderr === NOWHERE ? undefined : NOWHERE;
    for (const file of redirected.files) {
      // A file that takes the messages must be written, or they would be lost.
      const isSpoiled = hasFailed && file !== stderr && errors.hasErrorBesides(file, expected);
      if (isSpoiled || (hasInputFailed && file === stdout)) {
        outer.shell.audience?.remark(`nothing was written to ${quote(file.name)}`);
        status ||= Status.failed;
        continue;
      }
      status = await file.save(outer.shell).then(
        () => status,
        (error) => reportOrdinary(error, outer, blame),
      );
    }
    return status;
  };

  try {
    return await save(await run().catch((error) => reportOrdinary(error, frame, blame)));
  } catch (thrown) {
    // A file that overflows says so when it is to be saved.
    if (thrown instanceof OutputClosed && redirected.owns(thrown.output)) return await save(Status.failed);
    if (thrown instanceof Jump && thrown.kind !== "stop") await save(thrown.status);
    throw thrown;
  } finally {
    redirected.close();
  }
}

/** The streams of one command, as its redirections change them from left to right. */
class Redirected {
  readonly frame: Frame & { errors: ErrorTrail };
  readonly files: FileOutput[] = [];
  readonly #shell: ShellContext;
  readonly #streams: Streams;
  readonly #releases: Release[] = [];

  constructor(outer: Frame) {
    this.#shell = outer.shell;
    this.#streams = { ...outer.streams };
    this.frame = { ...outer, streams: this.#streams, errors: new ErrorTrail(outer.errors) };
  }

  async open(target: Target): Promise<void> {
    const streams = this.#streams;
    const opened = target.fd === 0
      ? streams.stdin = await this.#input(target)
      : streams[target.fd === 1 ? "stdout" : "stderr"] = this.#output(target);
    if (opened.holders) this.#releases.push(opened.holders.hold());
  }

  owns(output: OutputStream): boolean {
    return this.files.some((file) => file === output);
  }

  close(): void {
    for (const file of this.files) file.close();
    for (const release of this.#releases) release();
  }

  async #input({ operator, text }: Target): Promise<Input> {
    const { sys, budget } = this.#shell;
    if (operator === "<&") return text === "0" ? this.#streams.stdin : this.#descriptor(text);
    if (operator === "<" && text === STDIN_DEVICE) return this.#streams.stdin;
    if (operator === "<<") return new FixedInput(bytesOf(text), budget.reserve());
    return DEVICES.get(text) ??
      new FixedInput(await readFile(sys, withoutDirectory(text)), budget.reserve());
  }

  #output({ operator, text }: Target): OutputStream {
    const { view, budget } = this.#shell;
    if (operator === ">&" ? text === "1" : text === "/dev/stdout") return this.#streams.stdout;
    if (operator === ">&" ? text === "2" : text === "/dev/stderr") return this.#streams.stderr;
    if (operator === ">&") return this.#descriptor(text);
    if (DEVICES.has(text)) return NOWHERE;
    const name = fileName(withoutDirectory(text));
    view.requireWriter();
    const same = this.files.find((file) => file.name === name);
    if (same) return same;
    const file = new FileOutput({ name, append: operator === ">>" }, budget.reserve());
    this.files.push(file);
    this.frame.errors.isRead = true;
    return file;
  }

  #descriptor(text: string): Input & OutputStream {
    if (!/^-?\d{1,9}$/.test(text)) throw new UsageError(`${quote(text)} is not the number of a descriptor`);
    const fd = Number(text);
    if (this.#shell.view.descriptor(fd)) return throughDescriptor(fd);
    const why = fd >= 0 && fd <= 2
      ? "goes the other way: 0 can only be read, and 1 and 2 only written"
      : "is not open";
    throw new SystemError("EBADF", `descriptor ${fd} ${why}`);
  }
}
