// What the benchmarks share: servers, lean clients, and measuring in turns.

import { fileURLToPath } from "node:url";
import { WebSocket as NpmWebSocket } from "ws";
import { lines } from "../../core/shell/lines.ts";
import { credentialsOf } from "../support/client.ts";
import { serveProcess, temporaryFolder } from "../support/process.ts";

const ROUNDS = 15;
const WARM_UP_ROUNDS = 3;

const cleanups = [];

export function later(cleanup) {
  cleanups.push(cleanup);
}

export async function cleaningUp(run) {
  try {
    return await run();
  } finally {
    while (cleanups.length > 0) await cleanups.pop()();
  }
}

export function percentile(numbers, share) {
  return numbers.toSorted((a, b) => a - b)[Math.min(numbers.length - 1, Math.floor(numbers.length * share))];
}

export const median = (numbers) => percentile(numbers, 0.5);

export const rounded = (number) => Number(number.toPrecision(3)).toLocaleString("en");

/** Measures both in turns, after some rounds to warm up. The figure is the median of the rounds' ratios. */
export async function inTurns({ ours, theirs, unit, rounds: count = ROUNDS }) {
  const rounds = [];
  for (let round = 0; round < WARM_UP_ROUNDS + count; round++) rounds.push([await ours(), await theirs()]);
  rounds.splice(0, WARM_UP_ROUNDS);
  const ratios = rounds.map(([a, b]) => a / b);
  const [a, b] = [0, 1].map((side) => rounded(median(rounds.map((round) => round[side]))));
  const spread = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  return { figure: median(ratios), detail: `${a} against ${b} ${unit}; rounds gave ${spread}` };
}

/** The median time of `action`, in µs, over a quarter of a second. */
export async function latency(action) {
  const times = [];
  for (const end = performance.now() + 250; performance.now() < end;) {
    const start = performance.now();
    await action();
    times.push((performance.now() - start) * 1000);
  }
  return median(times);
}

/** How many actions a second the clients finish together, each doing one at a time, by default over half a second. */
export async function throughput(clients, action, milliseconds = 500) {
  const start = performance.now();
  let done = 0;
  await Promise.all(clients.map(async (client) => {
    for (; performance.now() < start + milliseconds; done++) await action(client);
  }));
  return done / (performance.now() - start) * 1000;
}

export async function threadosServer(flags = [], options = {}) {
  const folder = await temporaryFolder();
  later(folder.stop);
  const server = await serveProcess(["--disk", folder.disk, ...flags], options);
  later(server.stop);
  return server;
}

/** Runs a script beside this one, and yields the lines that it prints. */
export async function* startScript(name, ...args) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  const child = new Deno.Command(Deno.execPath(), { args: ["run", "-qA", script, ...args], stdout: "piped" })
    .spawn();
  later(() => (child.kill("SIGKILL"), child.status));
  for await (const line of lines(child.stdout)) yield new TextDecoder().decode(line).trim();
}

/** Keeps nothing, so that it costs the same against every server. It parses all that it gets. */
export class LeanClient {
  socket;
  onBroadcast = (_message) => {};
  #answer;
  #lastId = 0;

  /** `socketOf` is "ws", the npm package, or "Deno", for Deno's own `WebSocket`. */
  static async open(link, socketOf = "ws") {
    const url = new URL("ws", link).href.replace(/^http/, "ws");
    if (socketOf === "Deno") {
      const socket = new WebSocket(url);
      later(() => socket.close());
      await new Promise((resolve, reject) => Object.assign(socket, { onopen: resolve, onerror: reject }));
      return new LeanClient(socket, (hear) => socket.onmessage = ({ data }) => hear(data));
    }
    const socket = new NpmWebSocket(url);
    later(() => socket.terminate());
    await new Promise((resolve, reject) => socket.once("open", resolve).on("error", reject));
    return new LeanClient(socket, (hear) => socket.on("message", hear));
  }

  static async hello(link, socketOf = "ws") {
    const client = await LeanClient.open(link, socketOf);
    await client.request({ type: "hello", ...credentialsOf(link) });
    return client;
  }

  constructor(socket, listen) {
    this.socket = socket;
    let stdout = "";
    listen((data) => {
      const message = JSON.parse(data);
      if (message.type === "changes") return this.onBroadcast(message);
      if (message.type === "error" || message.error || message.status > 0) throw new Error(`Failed: ${data}`);
      if (message.type === "notice" || message.type === "card") return;
      stdout += message.stdout ?? "";
      if (message.type === "output" && message.status === undefined) return;
      this.#answer(stdout);
      stdout = "";
    });
  }

  request(message) {
    this.socket.send(JSON.stringify({ id: ++this.#lastId, ...message }));
    return new Promise<string>((resolve) => this.#answer = resolve);
  }

  call(call, fields) {
    return this.request({ type: "syscall", call, ...fields });
  }

  run(line) {
    return this.request({ type: "command", line });
  }
}

/** Makes many of something, fifty at a time. */
export async function many(count, make) {
  const made = [];
  while (made.length < count) {
    const first = made.length;
    made.push(
      ...await Promise.all(Array.from({ length: Math.min(50, count - first) }, (_, i) => make(first + i))),
    );
  }
  return made;
}

export const fsize = (client) => client.call("fsize", { fd: 3 });

const SIXTY_FOUR_BYTES = new Uint8Array(64).fill(120).toBase64();

export const write64 = (client) => client.call("write", { fd: 3, data: SIXTY_FOUR_BYTES });

/** Clients that each have descriptor 3 open. `{}` in `line` stands for the client's number. */
export function clientsOf(link, { count, line = "open f a", socketOf = "ws" }) {
  return many(count, async (number) => {
    const client = await LeanClient.hello(link, socketOf);
    await client.run(line.replace("{}", number));
    return client;
  });
}

/** Connects 100 clients. Returns a function that measures their `fsize` calls a second. */
export async function callers({ server, socketOf }) {
  const clients = await clientsOf(server.joinLink, { count: 100, socketOf });
  return (milliseconds?) => throughput(clients, fsize, milliseconds);
}

/** A server with room for `durableWriters`. */
export async function writersServer(denoFlags = []) {
  const server = await threadosServer(["--blocks", "12000"], { denoFlags });
  await (await LeanClient.hello(server.operatorLink)).run("format 128; exit");
  return server;
}

/** Connects 100 clients. Returns a function that measures their writes of 64 bytes a second. */
export async function durableWriters({ server, socketOf }) {
  const clients = await clientsOf(server.operatorLink, { socketOf, count: 100, line: "open f{} w" });
  return async (milliseconds?) => {
    await Promise.all(clients.map((client, number) => client.run(`close 3; open f${number} w`)));
    return throughput(clients, write64, milliseconds);
  };
}
