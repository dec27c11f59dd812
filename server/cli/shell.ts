// `threados shell`

import { Status } from "../../core/shell/errors.ts";
import { lines } from "../../core/shell/lines.ts";
import { escapeText } from "../../core/text.ts";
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

/** Plain output, and the last command's status. */
async function runScript(link: Link, { commands, name, input }: Script): Promise<number> {
  const client = new ShellClient(link, {
    show({ stdout = "", stderr = "" }) {
      print(escapeText(stdout));
      print(escapeText(stderr), Deno.stderr);
    },
    ask: async () => (await input?.next())?.value ?? null,
  });
  await client.start({ name, terminal: false });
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
