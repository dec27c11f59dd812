// What the subcommands print.

import { escapeText, toBytes } from "../../core/text/mod.ts";

/** Writes all of it at once, so that nothing is lost when the program exits. */
export function print(
  data: string | Uint8Array,
  stream: { writeSync(bytes: Uint8Array): number } = Deno.stdout,
): void {
  const bytes = toBytes(data);
  try {
    for (let at = 0; at < bytes.length;) at += stream.writeSync(bytes.subarray(at));
  } catch (error) {
    // A reader such as `head` has had enough.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

export function warn(message: string): void {
  print(`threados: ${escapeText(message)}\n`, Deno.stderr);
}

/** JSON leaves the controls above ASCII as they are, and a terminal would obey them. */
export function printJson(value: object): void {
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  print(`${JSON.stringify(value).replace(/[^ -~]/g, escape)}\n`);
}
