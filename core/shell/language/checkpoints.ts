// Between two commands of a list, and between two rounds of a loop, a thread is easy to describe: it is as it was
// when that list or loop began, but for its position, its scope and little else. A race uses this to know a state again.

import type { Slot } from "../../inspect/kernel_view.ts";
import type { Frame, ShellContext } from "../context.ts";
import { isTracing } from "../tracing.ts";
import type { Scope } from "./scope.ts";
import { type List, literalOf, type Statement } from "./syntax.ts";

export interface Checkpoints {
  /** For what runs within the list or the loop. */
  frame: Frame;
  /** In a `list`, the position is the index of the next command. */
  pass(position: number | string, list?: List): void;
}

/** They know of no variable but those in their words, IFS and PS4, and do not jump. */
const PLAIN_COMMANDS = ["seek", "read", "cat"];
const LOOKAHEAD = 4;

/** For one run of a list, or of a loop with its body. Undefined unless the thread has a scheduler. */
export function checkpointsIn(outer: Frame, round?: () => number): Checkpoints | undefined {
  const { shell, shell: { scheduler }, scope, depth = 0 } = outer;
  // A `$(…)` holds results that are in no pipe and no scope.
  if (!scheduler || (outer.capture && !outer.capture.hasPipe)) return undefined;
  const [frame, { functionChanges }] = [{ ...outer, depth: depth + 1 }, scope];
  return {
    frame,
    pass: (position, list = []) =>
      scheduler.atCheckpoint?.(frame, () => {
        // What a loop has read in its last round would tell states apart that have the same future.
        const stale = overwrittenIn(list.slice(Number(position), Number(position) + LOOKAHEAD), scope);
        if (stale && scope.get(stale)) scope.set(stale, "");
        const fingerprint = scope.functionChanges === functionChanges ? scope.fingerprint : undefined;
        return fingerprint && JSON.stringify([depth, round?.(), position, besideScope(shell)]) + fingerprint;
      }),
  };
}

/** What else a thread's commands know without a call. */
function besideScope(shell: ShellContext): unknown[] {
  const { view, watched, redirected } = shell;
  const slots = view.slots();
  // The ids of entries depend on what other threads have done, so each is known by its first descriptor.
  const placeOf = ({ id }: Slot) => id > 0 ? slots.find((slot) => slot.id === id)?.fd : `${id}`;
  const descriptors = slots.map((slot) => [slot.fd, placeOf(slot), slot.mode, slot.name?.replace(/\d+/, "")]);
  return [view.self.name, descriptors, redirected.map(placeOf), view.health, isTracing(shell), [...watched]];
}

/** A variable that the list gives a new value before anything can use the old one, as n in `seek 3 0; n=$(read 3 1)`. */
function overwrittenIn(list: List, scope: Scope, used = new Set(["IFS", "PS4"])): string | undefined {
  /** The name of a command whose words are only text and variables. It notes those as used. */
  const nameOf = (statement: Statement | undefined) => {
    if (statement?.kind !== "simple" || statement.assignments.length > 0) return undefined;
    for (const part of statement.words.flat()) {
      if (part.kind === "parameter" && !part.operator) used.add(part.name);
      else if (part.kind !== "text") return undefined;
    }
    return literalOf(statement.words[0]);
  };
  const isPlain = (name = "") => PLAIN_COMMANDS.includes(name) && !scope.function(name);
  const statement = list.values().map(soleStatementOf).find((each) => !isPlain(nameOf(each)));
  if (statement?.kind === "group") return overwrittenIn(statement.body, scope, used);
  if (statement?.kind !== "simple") return undefined;
  if (statement.words.length > 0) {
    const body = scope.function(nameOf(statement) ?? "")?.body;
    const call = `${nameOf(statement)}()`; // it may call itself
    return body && !used.has(call) ? overwrittenIn(body, scope, used.add(call)) : undefined;
  }
  const [{ name, value }] = statement.assignments;
  const isFresh = value.every((part) =>
    part.kind === "output" && part.body.every((chain) => isPlain(nameOf(soleStatementOf(chain))))
  );
  return isFresh && !used.has(name) ? name : undefined;
}

function soleStatementOf({ pipelines, job }: List[number]): Statement | undefined {
  const [statement, another] = pipelines.flatMap(({ stages }) => stages);
  return another || job !== undefined || statement.redirections.length > 0 ? undefined : statement;
}
