// The real program, with the permissions of its task.

import { fileURLToPath } from "node:url";
import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { until } from "./client.ts";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const PERMISSIONS = manifest.tasks.threados.match(/--(allow-\S+|no-prompt)/g);

export function command(args, { denoFlags = [], ...options }) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-q", ...denoFlags, ...PERMISSIONS, join(ROOT, "server/main.ts"), ...args],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  });
}

/** Options that make the program run `code` first. */
export function preloading(code) {
  return {
    denoFlags: ["--preload", `data:text/javascript;base64,${new TextEncoder().encode(code).toBase64()}`],
  };
}

/** Runs `threados ARGS` to its end. */
export async function threados(args, { input = "", ...options }: any = {}) {
  const child = command(args, options).spawn();
  const stream = input instanceof ReadableStream ? input : new Blob([input]).stream();
  const fed = stream.pipeTo(child.stdin).catch(() => {});
  const { code, stdout, stderr } = await child.output();
  await fed;
  return {
    code,
    bytes: stdout,
    stdout: new TextDecoder().decode(stdout),
    stderr: new TextDecoder().decode(stderr),
  };
}

/** Starts `threados serve` on a free port, and waits for its links. */
export async function serveProcess(args, options = {}) {
  const child = command(["serve", "--port", "0", ...args], { ...options, stdin: "null" }).spawn();
  const server: any = { pid: child.pid, output: "", hasEnded: false };
  const reading = [child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) server.output += text;
  });
  const ended = Promise.all([child.status, ...reading]).then(([{ code }]) => (server.hasEnded = true, code));
  server.signal = (signal) => {
    try {
      child.kill(signal);
    } catch { /* it has ended already */ }
    return ended;
  };
  server.stop = () => server.signal("SIGKILL");
  await until(() => /^Join link: \S+\n/m.test(server.output) || server.hasEnded);
  if (server.hasEnded) throw new Error(`The server did not start: ${server.output}`);
  [server.operatorLink, server.joinLink] = [...server.output.matchAll(/ link: (\S+)/g)].map(([, link]) =>
    link
  );
  return server;
}

/** A new folder, with the shape that `stoppedAfterEach` cleans up. */
export async function temporaryFolder() {
  const dir = await Deno.makeTempDir({ prefix: "threados-" });
  const names = () => [...Deno.readDirSync(dir)].map(({ name }) => name).sort();
  return { dir, disk: join(dir, "DISK"), names, stop: () => Deno.remove(dir, { recursive: true }) };
}
