// `threados shell`

import { Status } from "../../core/shell/errors.ts";
import { lines } from "../../core/shell/lines.ts";
import { escapeLines, escapeText, StreamEscaper } from "../../core/text.ts";
import { DEFAULTS } from "../server.ts";
import { converse } from "./interactive.ts";
import { type Link, linkTo } from "./link.ts";
import { commandsOf } from "./script.ts";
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
      return await runScript(link, { commands: commandsOf(Deno.stdin.readable), name });
    } finally {
      await link.close();
    }
  },
};

async function* inputLines(): AsyncGenerator<string> {
  for await (const line of lines(Deno.stdin.readable)) yield new TextDecoder().decode(line);
}

interface Script {
  commands: Iterable<string> | AsyncIterable<string>;
  name?: string;
  input?: AsyncIterator<string>;
}

/** Returns the last command's status. A terminal gets escapes, and a pipe or a file gets the bytes. */
async function runScript(link: Link, { commands, name, input }: Script): Promise<number> {
  const escaper = Deno.stdout.isTerminal() ? new StreamEscaper(escapeLines) : undefined;
  const client = new ShellClient(link, {
    show({ stdout = "", data = "", stderr = "", status }) {
      const bytes = Uint8Array.fromBase64(data);
      print(escaper?.push(bytes) ?? bytes);
      if (escaper && status !== undefined) print(escaper.end());
      print(escapeText(stdout)); // from a server that is too old to send bytes
      print(escapeText(stderr), Deno.stderr);
    },
    ask: async () => (await input?.next())?.value ?? null,
  });
  await client.start({ name, terminal: false, bytes: true });
  return await Promise.race([runInOrder(client, commands), firstSignal().then(() => Status.interrupted)]);
}

async function runInOrder(client: ShellClient, commands: Script["commands"]): Promise<number> {
  let status: number = Status.ok;
  for await (const line of commands) {
    const outcome = await client.run(line);
    if (outcome === undefined) break;
    status = outcome;
  }
  return status;
}
