// Runs the command of a question for real, and notes what it printed and why.

import { concat } from "../../base/bytes.ts";
import { explain } from "../../inspect/explain.ts";
import type { Stretch } from "../../inspect/views.ts";
import { TERMINAL } from "../../kernel/channels.ts";
import { FIRST_ASIDE } from "../../kernel/descriptor_table.ts";
import { hasTrait } from "../../kernel/perform.ts";
import type { Step } from "../../kernel/step.ts";
import { STDERR, STDOUT } from "../../kernel/terminal.ts";
import type { Overhearer } from "../../shell/context.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { isMovedForGood } from "../../shell/io.ts";
import { Jump } from "../../shell/errors.ts";
import { TYPED } from "../../shell/language/parser.ts";
import { withScript } from "../../shell/language/scripts.ts";
import { escapeLines } from "../../text/mod.ts";
import { familyTest } from "../../timeline/timeline.ts";
import type { Revelation } from "./cards.ts";
import { causeOf, type StepsAround } from "./cause.ts";
import type { Asked } from "./rehearsal.ts";

/** Of each stream. A card has no room for more. */
const BYTES_KEPT = 1000;

/** How far back the cause is looked for, in steps. */
const LOOK_BACK = 6000;

const MOST_SENTENCES = 2;

export async function runAndWatch(command: string, invocation: Invocation): Promise<Revelation> {
  // The command may change its own variables, and a rehearsal must start with the same.
  const scope = invocation.frame.scope.copy(invocation.reserve());
  return await watch({ command, scope }, invocation).finally(() => scope.close());
}

async function watch({ command, scope }: Asked, invocation: Invocation): Promise<Revelation> {
  const { shell, frame, room: { history }, view } = invocation;
  const [printed, stderr] = [new OutputCopy(), new OutputCopy()];
  // What goes into a file that the thread has put in the terminal's place is not printed.
  const [out, errors] = [STDOUT, STDERR].map((fd) =>
    (isMovedForGood(fd, frame) ? TERMINAL[fd] : shell.redirected[fd]).id
  );
  const overhearer: Overhearer = (entry, bytes) => {
    if (entry === out || entry === errors) printed.add(bytes);
    if (entry === errors && entry !== out) stderr.add(bytes);
  };
  const [first, { tid }] = [history.last + 1, view.self];
  await withScript(
    { text: command, origin: TYPED },
    { ...frame, overhearer, isTested: true },
    // An error that would end a typed line is a result like any other.
    (body, frame) =>
      shell.execute(body, frame).catch((thrown) =>
        thrown instanceof Jump && thrown.kind === "abort" ? thrown.status : Promise.reject(thrown)
      ),
  );
  const stretch = { first, last: history.last, tid };
  const { calls, earlier } = await stepsAround(stretch, invocation);
  const telling = calls.filter((step) => step.error || !(hasTrait(step.call, "minor") || usesAside(step)));
  const shown = (telling.length > 0 ? telling : calls).slice(-MOST_SENTENCES);
  const [cause, causingStep] = await causeOf({ command, scope }, { calls, earlier }, invocation) ?? [];
  return {
    printed: printed.text,
    stderr: stderr.text,
    why: [...shown.map(explain), ...causingStep ? [`Before that, ${explain(causingStep)}`] : []],
    stretch: calls.length > 0 ? stretch : undefined,
    cause,
  };
}

/** The shell keeps a descriptor there during a redirection. */
function usesAside({ call, args, value }: Step): boolean {
  return ["dup", "dup2", "close"].includes(call) && Math.max(Number(args[0]), value) >= FIRST_ASIDE;
}

/** The system calls of the command and of its children, and the numbered steps before them. */
async function stepsAround(
  { first, last, tid }: Stretch,
  { room: { history }, shell }: Invocation,
): Promise<StepsAround> {
  const [calls, earlier, isOwn] = [[] as Step[], [] as [number, Step][], familyTest(tid)];
  for (const steps of history.stepsAfter(last - LOOK_BACK)) {
    for (const [number, step] of steps) {
      if (number < first) earlier.push([number, step]);
      else if (isOwn(step) && step.isSystemCall && step.call !== "exec") calls.push(step);
    }
    await shell.pace();
  }
  return { calls, earlier };
}

/** Keeps the first of the bytes that are printed. */
class OutputCopy {
  #kept: Uint8Array = new Uint8Array();
  #isCut = false;

  get text(): string {
    return escapeLines(this.#kept) + (this.#isCut ? "…" : "");
  }

  add(bytes: Uint8Array): void {
    const room = BYTES_KEPT - this.#kept.length;
    if (room > 0) this.#kept = concat([this.#kept, bytes.subarray(0, room)]);
    this.#isCut ||= bytes.length > room;
  }
}
