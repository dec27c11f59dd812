// `threados shell`

import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { Status } from "../../core/shell/errors.ts";
import { startOf } from "../../core/shell/lines.ts";
import { optional, short, word, wordOption } from "../../core/shell/params.ts";
import { escapeLines, escapeText, StreamEscaper } from "../../core/text/mod.ts";
import { DEFAULTS } from "../server.ts";
import { CommandRunner, type Console } from "./command_runner.ts";
import { converse } from "./interactive.ts";
import { print } from "./print.ts";
import { commandsOf, linesOf } from "./script.ts";
import { firstSignal } from "./serve.ts";
import { type OpenTransport, openTransport } from "./transports.ts";

export const shell: Subcommand = subcommand({
  name: "shell",
  summary: "the same shell in this terminal, on a server's link or on an image",
  params: {
    target: optional(word("URL|IMAGE")),
    command: short(
      "-c",
      wordOption("--command", "LINE", "run this and exit; so does a script on standard input"),
    ),
    name: wordOption("--name", "NAME", "what others call you"),
  },
  async run({ target = `http://${DEFAULTS.host}:${DEFAULTS.port}/`, command, name }) {
    const transport = await openTransport(target);
    try {
      if (command !== undefined) {
        return await runScript(transport, { commands: [command], name, input: Deno.stdin.readable.values() });
      }
      if (Deno.stdin.isTerminal()) return await converse(transport, name);
      return await runScript(transport, { commands: commandsOf(Deno.stdin.readable), name });
    } finally {
      await transport.close();
    }
  },
});

interface ScriptRun {
  commands: Iterable<string> | AsyncIterable<string>;
  name?: string;
  input?: AsyncIterableIterator<Uint8Array>;
}

/** Returns the last command's status. A terminal gets escapes, and a pipe or a file gets the bytes. */
async function runScript(transport: OpenTransport, { commands, name, input }: ScriptRun): Promise<number> {
  const escaper = Deno.stdout.isTerminal() ? new StreamEscaper(escapeLines) : undefined;
  const lines = linesOf(input ?? []);
  const nextInput = async () => (await lines.next()).value ?? null;
  const unreadable = Promise.withResolvers<never>();
  const console: Console = {
    show({ data = "", stderr = "", status }) {
      const bytes = Uint8Array.fromBase64(data);
      print(escaper?.push(bytes) ?? bytes);
      if (escaper && (stderr || status !== undefined)) print(escaper.end());
      print(escapeText(stderr), Deno.stderr);
    },
    // After unreadable input the command gets no answer, since it would take the end of its input for the whole.
    ask: () => new Promise((answer) => nextInput().then(answer, unreadable.reject)),
    readAll: ({ most }) =>
      new Promise((answer) => startOf(input ?? [], most).then(answer, unreadable.reject)),
  };
  const runner = await CommandRunner.start(transport, {
    console,
    name,
    hello: { terminal: false, bytes: true },
  });
  const interrupted = firstSignal().then(() => Status.interrupted);
  return await Promise.race([runInOrder(runner, commands), interrupted, unreadable.promise]);
}

async function runInOrder(runner: CommandRunner, commands: ScriptRun["commands"]): Promise<number> {
  let status: number = Status.ok;
  for await (const line of commands) {
    const outcome = await runner.run(line);
    if (outcome === undefined) break;
    status = outcome;
    if (runner.hasGivenUp) break;
  }
  return status;
}
