import type { Frame } from "../context.ts";
import { NEWLINE } from "../lines.ts";
import { textOf } from "../raw_text.ts";
import { Capture } from "../streams/buffers.ts";
import { exitStatusFor } from "./failures.ts";
import type { List } from "./syntax.ts";

export async function substitute(body: List, outer: Frame): Promise<{ text: string; status: number }> {
  const { shell, streams } = outer;
  const scope = outer.scope.copy(shell.budget.reserve());
  const stdout = new Capture(shell.budget.reserve());
  try {
    const frame = { ...outer, scope, streams: { ...streams, stdout }, isTested: false };
    const status = await shell.execute(body, frame).catch(exitStatusFor);
    const printed = await stdout.bytes(shell);
    const bytes = printed.includes(0) ? printed.filter((byte) => byte !== 0) : printed;
    return { text: textOf(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== NEWLINE) + 1)), status };
  } finally {
    scope.close();
    stdout.close();
  }
}
