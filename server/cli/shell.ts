// `threados shell`

import { concat } from "../../core/disk/bytes.ts";
import { Status } from "../../core/shell/errors.ts";
import { lines } from "../../core/shell/lines.ts";
import { escapeText } from "../../core/text.ts";
import { DEFAULTS } from "../server.ts";
import { converse } from "./interactive.ts";
import { type Link, linkTo } from "./link.ts";
import { commandsOf, decodeScript } from "./script.ts";
import { firstSignal } from "./serve.ts";
import { ShellClient } from "./shell_client.ts";
import { print, type Subcommand } from "./subcommand.ts";

export const shell: Subcommand = {
  name: "shell",
  summary: "the same shell in this terminal, on a server's link or on an image",
  operands: ["[URL|IMAGE]"],
  flags: {
    command: { short: "c", value: "LINE", help: "run this and exit; so does a script on standard input" },
    name: { value: "NAME", help: "what others call you" },
  },
  async run({ operands: [target = `http://${DEFAULTS.host}:${DEFAULTS.port}/`], flags: { command, name } }) {
    const link = linkTo(target);
    try {
      if (command !== undefined) {
        return await runScript(link, { commands: [command], name, input: inputLines() });
      }
      if (Deno.stdin.isTerminal()) return await converse(link, name);
      const script = decodeScript(concat(await Array.fromAsync(Deno.stdin.readable)));
      return await runScript(link, { commands: commandsOf(script), name });
    } finally {
      await link.close();
    }
  },
};

async function* inputLines(): AsyncGenerator<string> {
  for await (const line of lines(Deno.stdin.readable)) yield new TextDecoder().decode(line);
}

/** Plain output, and the last command's status. */
async function runScript(
  link: Link,
  { commands, name, input }: { commands: string[]; name?: string; input?: AsyncIterator<string> },
): Promise<number> {
  const client = new ShellClient(link, {
    show({ stdout = "", stderr = "" }) {
      print(escapeText(stdout));
      print(escapeText(stderr), Deno.stderr);
    },
    ask: async () => (await input?.next())?.value ?? null,
  });
  await client.start({ name, terminal: false });

  const interrupted = firstSignal().then(() => "interrupted" as const);
  let status: number = Status.ok;
  for (const line of commands) {
    const outcome = await Promise.race([client.run(line), interrupted]);
    if (outcome === "interrupted") return Status.interrupted;
    if (outcome === undefined) break;
    status = outcome;
  }
  return status;
}
