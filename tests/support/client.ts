// A client that gathers what it hears, so that tests can wait for conditions.

import { WebSocket } from "ws";
import { PATIENCE_MS } from "./wait.ts";

export { until } from "./wait.ts";

/** The `key` or `parent` in a link's fragment, as fields of a hello. */
export function credentialsOf(link) {
  return Object.fromEntries(new URLSearchParams(new URL(link).hash.slice(1)));
}

export class Client {
  socket;
  closed;
  messages = [];
  lastId = 0;
  #waiters = new Set<any>();

  /** Opens the socket of the page at `link`, without a hello. */
  static async open(link, options?) {
    const url = new URL("ws", link);
    const client = new Client(new WebSocket(url.href.replace(/^http/, "ws"), options));
    await new Promise((resolve, reject) => client.socket.once("open", resolve).once("error", reject));
    return client;
  }

  /** Says hello with the link's credentials. Rejects with the server's error if it is refused. */
  static async connect(link, hello = {}, options?) {
    const client = await Client.open(link, options);
    client.send({ type: "hello", ...credentialsOf(link), ...hello });
    const answer = await client.next(({ type }) => type === "welcome" || type === "error");
    if (answer.type === "error") throw Object.assign(new Error(answer.message), { code: answer.code });
    return Object.assign(client, { welcome: answer, tid: answer.tid, lastId: answer.lastId });
  }

  constructor(socket) {
    this.socket = socket;
    socket.on("error", () => {});
    socket.on("message", (data) => {
      const message = JSON.parse(data);
      this.messages.push(message);
      for (const waiter of this.#waiters) waiter(message);
    });
    this.closed = new Promise((resolve) =>
      socket.on("close", (code, why) => resolve({ code, reason: String(why) }))
    );
    this.closed.then(() => this.#waiters.forEach((waiter) => waiter(undefined)));
  }

  get changes() {
    return this.messages.flatMap((message) => message.changes ?? []);
  }

  send(message) {
    this.socket.send(typeof message === "string" ? message : JSON.stringify(message));
  }

  /** The first message from index `from` on, heard already or yet to come, that `matches` accepts. */
  next(matches, from = 0) {
    const heard = this.messages.slice(from).find(matches);
    if (heard) return Promise.resolve(heard);
    if (this.socket.readyState === WebSocket.CLOSED) return Promise.reject(new Error("The socket is closed"));
    return new Promise((resolve, reject) => {
      const settle = (how, value) => {
        clearTimeout(timer);
        this.#waiters.delete(waiter);
        how(value);
      };
      const timer = setTimeout(
        () => settle(reject, new Error(`No message came for ${matches}`)),
        PATIENCE_MS,
      );
      const waiter = (message) => {
        if (!message) settle(reject, new Error("The socket is closed"));
        else if (matches(message)) settle(resolve, message);
      };
      this.#waiters.add(waiter);
    });
  }

  /** Sends a frame, and waits for the next one of a type. */
  ask(message, type) {
    this.send(message);
    return this.next((answer) => answer.type === type, this.messages.length);
  }

  call(call, fields = {}) {
    const id = ++this.lastId;
    this.send({ type: "syscall", id, call, ...fields });
    return this.next((message) => message.id === id, this.messages.length);
  }

  async run(line) {
    const [id, from] = [++this.lastId, this.messages.length];
    this.send({ type: "command", id, line });
    const last = await this.next(
      (message) => message.id === id && (message.status !== undefined || message.code),
      from,
    );
    if (last.type === "error") throw new Error(last.message);
    const frames = this.messages.slice(from).filter((message) => message.id === id);
    const joined = (stream) => frames.map((frame) => frame[stream] ?? "").join("");
    return { stdout: joined("stdout"), stderr: joined("stderr"), status: last.status };
  }

  /** The output of a line that must succeed. */
  async out(line) {
    const { stdout, stderr, status } = await this.run(line);
    if (status !== 0) throw new Error(`${line} ended with status ${status}: ${stderr}`);
    return stdout;
  }

  close(code = 1000) {
    this.socket.close(code);
    return this.closed;
  }

  /** Loses the connection, as a network does. */
  drop() {
    this.socket.terminate();
    return this.closed;
  }
}
