// Gives the bystanders of a timeline that is to be published neutral names: user-1, user-2 and so on.

import { isMadeUp } from "../inspect/views.ts";
import type { ThreadRow } from "../kernel/step.ts";
import { escapeLine } from "../text/mod.ts";
import type { Timeline } from "./timeline.ts";

interface Bystander {
  neutral: string;
  tids: Set<number>;
  /** Finds the real name, also where it is wrapped, or has been escaped once more. */
  pattern: RegExp;
}

/** It changes the timeline. The threads in `named` keep their names, and so do their jobs, which have the same. */
export function giveNeutralNames(timeline: Timeline, named: ReadonlySet<number>): void {
  const { state, steps, transcript = [] } = timeline;
  const changes = steps.flatMap(({ tables }) => tables.filter((change) => change.table === "threads"));
  const rows = [...Object.values(state.threads), ...changes.flatMap(({ before, after }) => [before, after])];
  const bystanders = bystandersAmong(rows.filter((row) => row !== undefined), named);
  const neutral = (name: string) => bystanders.get(name)?.neutral ?? name;
  const renamed = <Row extends ThreadRow | undefined>(row: Row) =>
    (row && { ...row, name: neutral(row.name) }) as Row;
  const inText = renamerOfTexts([...bystanders.values()]);

  for (const row of Object.values(state.threads)) state.threads[row.tid] = renamed(row);
  for (const change of changes) {
    [change.before, change.after] = [renamed(change.before), renamed(change.after)];
  }
  for (const step of steps) {
    step.by = neutral(step.by);
    if (step.call === "exec") step.args = step.args.map((name) => neutral(String(name)));
    step.notice &&= inText(step.notice);
    if (step.error) step.error.message = inText(step.error.message);
  }
  for (const shown of transcript) shown.text = inText(shown.text);
}

/** By their real names. */
function bystandersAmong(rows: ThreadRow[], named: ReadonlySet<number>): Map<string, Bystander> {
  const others = [...Map.groupBy(rows, ({ name }) => name)]
    .filter(([name, rows]) => !isMadeUp(name) && !rows.some(({ tid }) => named.has(tid)));
  return new Map(others.map(([name, rows], i) => [name, {
    neutral: `user-${i + 1}`,
    tids: new Set(rows.map(({ tid }) => tid)),
    pattern: new RegExp(
      `(?<![\\p{L}\\p{N}])(?:${[escapeLine(name), name].map(patternOf).join("|")})(?![\\p{L}\\p{N}])`,
      "gu",
    ),
  }]));
}

/**
 * Wherever we print a thread's name, its number is beside it. A text without that number is left as it is, or a
 * student who took the name `hello` would change what `read` has printed.
 */
function renamerOfTexts(bystanders: Bystander[]): (text: string) => string {
  const withTids = bystanders.flatMap((bystander) => [...bystander.tids].map((tid) => ({ tid, bystander })));
  const byTid = Map.groupBy(withTids, ({ tid }) => String(tid));
  return (text) => {
    const numbers = [...new Set(text.match(/\b\d+\b/g))];
    const meant = new Set(
      numbers.flatMap((number) => byTid.get(number) ?? []).map(({ bystander }) => bystander),
    );
    // The longest first, so that nothing is left of Ada Lovelace when Ada is here too.
    return [...meant].sort((a, b) => b.pattern.source.length - a.pattern.source.length)
      .reduce((text, { pattern, neutral }) => text.replace(pattern, neutral), text);
  };
}

function patternOf(name: string): string {
  return name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/ +/g, "\\s+");
}
