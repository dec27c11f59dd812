// Runs the command of a question for real, and notes what it printed and why.

import type { Revelation } from "../../cards.ts";
import { concat } from "../../disk/bytes.ts";
import type { Step } from "../../kernel/step.ts";
import type { Frame } from "../../shell/context.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { TYPED } from "../../shell/language/parser.ts";
import { withScript } from "../../shell/language/scripts.ts";
import { type Output, writeTo } from "../../shell/streams/streams.ts";
import { escapeLines } from "../../text.ts";
import { explain } from "../../timeline/explain.ts";

/** Of each stream. A card has no room for more. */
const BYTES_KEPT = 1000;

/** How far back the cause is looked for, in steps. */
const LOOK_BACK = 2000;

const MOST_SENTENCES = 2;

/** Throws BadSyntax, so that a mistake shows before the class has answered. */
export function checkSyntax(command: string, frame: Frame): Promise<void> {
  return withScript({ text: command, origin: TYPED }, frame, () => Promise.resolve());
}

export async function runAndWatch(command: string, invocation: Invocation): Promise<Revelation> {
  const { shell, frame, room: { history }, view } = invocation;
  const [stdout, stderr] = [new Copy(frame.streams.stdout), new Copy(frame.streams.stderr)];
  const [first, { tid }] = [history.last + 1, view.self];
  await withScript(
    { text: command, origin: TYPED },
    { ...frame, streams: { ...frame.streams, stdout, stderr }, isTested: true },
    (body, frame) => shell.execute(body, frame),
  );
  const last = history.last;
  const [earlier, calls]: Step[][] = [[], []];
  const threads = new Set([tid]);
  for (const steps of history.stepsAfter(Math.max(first - 1 - LOOK_BACK, last - 2 * LOOK_BACK))) {
    for (const [number, step] of steps) {
      if (number < first) earlier.push(step);
      else if (threads.has(step.tid) && step.call === "exec") threads.add(step.value);
      else if (threads.has(step.tid) && step.isSystemCall) calls.push(step);
    }
    await shell.pace();
  }
  const stretch = calls.length > 0 ? { first, last, tid } : undefined;
  return { stdout: stdout.text, stderr: stderr.text, why: reasons(calls, earlier), stretch };
}

/** A surprise mostly comes from the latest call that touched the same entry or the same file. */
function reasons(calls: Step[], earlier: Step[]): string[] {
  const telling = calls.filter(({ call, error }) => error || !["close", "wait", "exit"].includes(call));
  const shown = (telling.length > 0 ? telling : calls).slice(-MOST_SENTENCES);
  const entries = new Set(shown.flatMap(entriesOf));
  const cause = earlier.findLast((step) =>
    entriesOf(step).some((entry) => entries.has(entry)) ||
    step.files.some(({ file }) => shown.some((call) => call.file === file))
  );
  return [...shown.map(explain), ...cause ? [`Before that, ${explain(cause)}`] : []];
}

function entriesOf({ tables }: Step): number[] {
  return tables.flatMap((change) => change.table === "entries" ? (change.after ?? change.before)!.id : []);
}

/** Passes bytes on, and keeps the first of them. */
class Copy implements Output {
  readonly #output: Output;
  #kept: Uint8Array = new Uint8Array();
  #isCut = false;

  constructor(output: Output) {
    this.#output = output;
  }

  get text(): string {
    return escapeLines(this.#kept) + (this.#isCut ? "…" : "");
  }

  write(...[bytes, user]: Parameters<Output["write"]>): void | Promise<void> {
    const room = BYTES_KEPT - this.#kept.length;
    if (room > 0) this.#kept = concat([this.#kept, bytes.subarray(0, room)]);
    this.#isCut ||= bytes.length > room;
    return writeTo(this.#output, bytes, user);
  }
}
