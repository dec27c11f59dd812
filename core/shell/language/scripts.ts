// From the text of a line or a program to commands that are ready to run.

import type { Frame } from "../context.ts";
import { Holders } from "../holders.ts";
import { refuseLacking } from "./lacking.ts";
import { parse, type ScriptOrigin } from "./parser.ts";
import type { List } from "./syntax.ts";

/** Parses and checks all of the text, and only then calls `run`. Throws BadSyntax. */
export async function withScript<T>(
  { text, origin }: { text: string; origin: ScriptOrigin },
  frame: Omit<Frame, "script">,
  run: (body: List, frame: Frame) => Promise<T>,
): Promise<T> {
  const parsed = parse(text, origin);
  refuseLacking(parsed, frame);
  const memory = frame.shell.budget.reserve();
  memory.resize(parsed.size);
  const script = new Holders(() => memory.resize(0));
  const release = script.hold();
  try {
    return await run(parsed.body, { ...frame, script });
  } finally {
    release();
  }
}
