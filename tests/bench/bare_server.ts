// The baselines: servers that parse each frame as JSON, do what their name says, and nothing else.

import { Buffer } from "node:buffer";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setImmediate } from "node:timers";
import { WebSocketServer } from "ws";

const [name, journalPath] = Deno.args;

/** ThreadOS, too, tells a busy room of its changes only this often. */
const BROADCAST_MS = 100;

const sockets = new Set<{ send(frame: string): void }>();

const announce = ({ port }) => console.log(`http://127.0.0.1:${port}/`);
const changeBy = (tid, size) => ({ kind: "write", file: `f${tid}`, size, tid, by: `guest-${tid}` });

/** Deno's own WebSocket. */
function serveOnDeno(hear) {
  Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: announce }, (request) => {
    const { socket, response } = Deno.upgradeWebSocket(request);
    const tid = sockets.add(socket).size;
    socket.onmessage = ({ data }) => hear(JSON.parse(data), socket, tid);
    return response;
  });
}

/** The `ws` package on Node's HTTP server, as ThreadOS has it. */
function serveOnWs(hear) {
  const server = createServer().listen(0, "127.0.0.1", () => announce(server.address() as AddressInfo));
  new WebSocketServer({ server }).on("connection", (socket) => {
    const tid = sockets.add(socket).size;
    socket.on("message", (data) => hear(JSON.parse(String(data)), socket, tid));
  });
}

function echo(message, socket) {
  socket.send(JSON.stringify(message));
}

function echoAndBroadcast(message, socket, tid) {
  echo(message, socket);
  const frame = JSON.stringify({ type: "changes", changes: [changeBy(tid, 64)] });
  for (const other of sockets) if (other !== socket) other.send(frame);
}

/**
 * Appends each write's bytes to a file, and answers after an fdatasync. The writes that come meanwhile share the next.
 * Everyone is told each writer's latest durable write.
 */
function durably() {
  const journal = Deno.openSync(journalPath, { append: true, create: true });
  const [sizes, news] = [new Map(), new Map()];
  let [waiting, isFlushing] = [[], false];

  async function flush() {
    isFlushing = true;
    while (waiting.length > 0) {
      const batch = waiting;
      waiting = [];
      const record = Buffer.concat(batch.map(({ bytes }) => bytes));
      for (let at = 0; at < record.length;) at += journal.writeSync(record.subarray(at));
      await journal.syncData();
      for (const { id, bytes, socket, tid } of batch) {
        socket.send(JSON.stringify({ type: "result", id, value: bytes.length }));
        sizes.set(tid, (sizes.get(tid) ?? 0) + bytes.length);
        news.set(tid, changeBy(tid, sizes.get(tid)));
      }
    }
    isFlushing = false;
  }

  setInterval(() => {
    if (news.size === 0) return;
    const frame = JSON.stringify({ type: "changes", changes: [...news.values()] });
    news.clear();
    for (const socket of sockets) socket.send(frame);
  }, BROADCAST_MS);

  return ({ id, data }, socket, tid) => {
    const isFirst = waiting.push({ id, bytes: Uint8Array.fromBase64(data), socket, tid }) === 1;
    // Frames that have already arrived join this batch.
    if (isFirst && !isFlushing) setImmediate(flush);
  };
}

const SERVERS = {
  "Deno's echo": () => serveOnDeno(echo),
  "Deno's broadcast": () => serveOnDeno(echoAndBroadcast),
  "the echo on ws": () => serveOnWs(echo),
  "the durable server on ws": () => serveOnWs(durably()),
};

SERVERS[name]();
