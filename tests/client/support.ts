// A server that the test speaks for, and a terminal with no browser.

import "./unpooled_buffers.ts";
import { once } from "node:events";
import { UnicodeGraphemesAddon } from "@xterm/addon-unicode-graphemes";
import { WebSocketServer } from "ws";
import { expect } from "#expect";
import { SocketTransport } from "../../client/connection/socket_transport.ts";
import { Screen, TERMINAL_OPTIONS } from "../../client/terminal/screen.ts";
import { SafeStorage } from "../../client/ui/storage.ts";
import { ProtocolClient } from "../../core/protocol/client.ts";
import { tool } from "../support/tools.ts";
import { eventually } from "../support/wait.ts";

const headless = tool("@xterm/headless");

export function blockedStorage() {
  return new SafeStorage(() => {
    throw new DOMException("Access is denied", "SecurityError");
  });
}

export class ScriptedServer {
  /** What clients sent and the test has not yet taken, but for pings. */
  inbox = [];
  closeCodes = [];
  answersPings = true;
  socket;
  #server: any = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  #connections = [];

  async start() {
    this.#server.on("connection", (socket) => {
      this.socket = socket;
      socket.on("close", (code) => this.closeCodes.push(code));
      socket.on("message", (data) => {
        const message = JSON.parse(data);
        if (message.type !== "ping") this.inbox.push(message);
        else if (this.answersPings) this.send({ type: "pong" });
      });
    });
    await once(this.#server, "listening");
    return this;
  }

  connect({ timing, askIfReady, key, ...options }: any = {}) {
    const keys = { key, renewed: (key) => keys.key = key, refused: () => false };
    const url = `ws://127.0.0.1:${this.#server.address().port}`;
    const transport = new SocketTransport(url, { askIfReady, timing: { firstRetryMs: 2, ...timing } });
    const hello = { terminal: true, keyCounts: true, loaded: true };
    this.#connections.push(
      new ProtocolClient(transport, { keys, hello, replayMs: timing?.replayMs, ...options }),
    );
    return this.#connections.at(-1);
  }

  async next() {
    await eventually(() => expect(this.inbox.length).toBeGreaterThan(0));
    return this.inbox.shift();
  }

  send(...messages) {
    for (const message of messages) this.socket.send(JSON.stringify(message));
  }

  /** Answers the next hello, and returns it once the client is online. */
  async welcome(fields = {}) {
    const { zone, ...hello } = await this.next();
    expect(zone).toBe(Intl.DateTimeFormat().resolvedOptions().timeZone);
    expect(hello.type).toBe("hello");
    const thread = { tid: 3, pid: -1, name: "ann", role: "member", following: [] };
    this.send({
      type: "welcome",
      protocol: 1,
      room: "main",
      resume: "token",
      lastId: 0,
      resumed: false,
      ...thread,
      ...fields,
    });
    await this.reached("online");
    return hello;
  }

  reached(state) {
    return eventually(() => expect(this.#connections.at(-1).state.value).toBe(state));
  }

  drop() {
    this.socket.terminate();
    return this.reached("reconnecting");
  }

  /** Resolves once the client has handled all that was sent, and the server all that it sent meanwhile. */
  async sync() {
    const connection = this.#connections.at(-1);
    for (let trip = 0; trip < 2; trip++) {
      await new Promise((resolve) => {
        const stop = connection.listen(({ type }) => type === "pong" && resolve(stop()));
        connection.send({ type: "ping" });
      });
    }
  }

  async stop() {
    for (const connection of this.#connections) connection.close();
    for (const socket of this.#server.clients) socket.terminate();
    await new Promise((resolve) => this.#server.close(resolve));
  }
}

export class HeadlessScreen extends Screen {
  terminal;

  constructor(cols, rows) {
    const terminal = new headless.Terminal({ ...TERMINAL_OPTIONS, cols, rows });
    terminal.loadAddon(new UnicodeGraphemesAddon());
    super(terminal);
    this.terminal = terminal;
  }

  /** Every row, those scrolled away too, with `|` where the cursor is. */
  async rows() {
    await this.settled();
    const buffer = this.terminal.buffer.active;
    const rows = Array.from({ length: buffer.length }, (_, y) => {
      const row = buffer.getLine(y);
      if (y !== buffer.baseY + buffer.cursorY) return row.translateToString(true).trimEnd();
      const [before, after] = [[0, buffer.cursorX], [buffer.cursorX]].map((range) =>
        row.translateToString(false, ...range)
      );
      return `${before}|${after}`.trimEnd();
    });
    return rows.slice(0, rows.findLastIndex((row) => row !== "") + 1);
  }
}
