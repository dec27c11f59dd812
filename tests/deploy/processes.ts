// Real processes for tests: their output is gathered, and they can be signalled.

import { TASK_ARGS } from "../../server/packaging/program.ts";
import { ROOT } from "../../server/packaging/tools.ts";
import { until } from "../support/client.ts";

export class Process {
  output = "";
  hasEnded = false;
  status;
  #child;

  constructor([program, ...args]: string[]) {
    const options = { args, cwd: ROOT, stdin: "null", stdout: "piped", stderr: "piped" } as const;
    this.#child = new Deno.Command(program, options).spawn();
    const gather = async (stream) => {
      for await (const text of stream.pipeThrough(new TextDecoderStream())) this.output += text;
    };
    this.status = Promise.all([this.#child.status, gather(this.#child.stdout), gather(this.#child.stderr)])
      .then(([{ code }]) => {
        this.hasEnded = true;
        return code;
      });
  }

  /** Waits for the output to match, and returns the match. */
  async said(pattern) {
    await until(() => this.hasEnded || pattern.test(this.output), pattern);
    const match = this.output.match(pattern);
    if (!match) throw new Error(`The process ended without ${pattern}:\n${this.output}`);
    return match;
  }

  signal(signal) {
    if (!this.hasEnded) this.#child.kill(signal);
  }

  /** Returns the exit status. */
  stop(signal = "SIGTERM") {
    this.signal(signal);
    return this.status;
  }
}

/** The command line of `threados serve`, with the task's permissions. */
export function serveCommand(flags) {
  return [Deno.execPath(), ...TASK_ARGS, "server/main.ts", "serve", ...flags.map(String)];
}

export function freePorts(count) {
  const listeners = Array.from({ length: count }, () => Deno.listen({ hostname: "127.0.0.1", port: 0 }));
  const ports = listeners.map(({ addr }) => addr.port);
  for (const listener of listeners) listener.close();
  return ports;
}
