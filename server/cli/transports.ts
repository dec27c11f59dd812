// The ways from `threados shell` to its thread: a socket to a server, or a room of its own on an image.

import { once } from "node:events";
import { unescape } from "node:querystring";
// @ts-types="@types/ws"
import { WebSocket } from "ws";
import { FEATURES } from "../../core/features.ts";
import { messageOf, SystemError } from "../../core/fs/errors.ts";
import { CloseCode, type Credentials, credentialsIn } from "../../core/protocol/frames.ts";
import type { Transport, TransportEvents } from "../../core/protocol/transport.ts";
import { localTransport } from "../../core/room/local_transport.ts";
import { Pacer } from "../../core/room/pacing/pacer.ts";
import { MAIN_ROOM } from "../../core/room/site.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { linkIn } from "../../core/text/links.ts";
import { quote } from "../../core/text/mod.ts";
import { DENO_CLOCK } from "../clock.ts";
import { LIMITS } from "../config.ts";
import { mountImage } from "./images.ts";

const CONNECT_MS = 10_000;

/** A transport that is open already, and what to say in the hello. */
export interface OpenTransport extends Transport {
  readonly credentials: Credentials;
  /** Ends the thread, and resolves when nothing is left open. */
  close(): Promise<void>;
}

/** `target` is a link as the server prints it, with or without its label, or the path of an image. */
export function openTransport(target: string): Promise<OpenTransport> {
  if (/^[\w.-]+:\d+(\/|#|$)/.test(target)) return connectToServer(`http://${target}`);
  const isLink = /(^|[\s<"“])(http|ws)s?:\/\//i.test(target);
  return isLink ? connectToServer(linkIn(target) ?? target) : openImage(target);
}

async function connectToServer(link: string): Promise<OpenTransport> {
  if (!URL.canParse(link)) throw new UsageError(`${quote(link.split("#")[0])} is no address`);
  const { origin, pathname, hash, protocol, username, password } = new URL(link);
  const isSocketUrl = protocol.startsWith("ws") && pathname.endsWith("/ws");
  const address = origin.replace(/^http/, "ws") + (isSocketUrl ? pathname : pathname.replace(/\/?$/, "/ws"));
  // For a proxy that has a password of its own.
  const auth = username ? unescape(`${username}:${password}`) : undefined;
  const socket = new WebSocket(address, { handshakeTimeout: CONNECT_MS, auth });
  // A server that is full closes the socket at once, maybe before anyone has dialled.
  const closed = new Promise<[number, string]>((resolve) =>
    socket.once("close", (code, reason) => resolve([code, String(reason)]))
  );
  await once(socket.on("error", () => {}), "open").catch((error) => {
    const cause = messageOf(error).replace("Unexpected server response: 404", "there is no such room");
    throw new SystemError("EIO", `cannot connect to ${origin}${pathname}: ${cause}`);
  });

  let events: TransportEvents | undefined;
  socket.on("message", (data) => events?.onFrame(String(data)));
  return {
    redials: false,
    credentials: credentialsIn(hash),
    dial(listener) {
      events = listener;
      closed.then(([code, reason]) => events?.onClose(code, reason));
      listener.onOpen();
    },
    send: (frame) => socket.send(frame),
    hangUp: () => events = undefined,
    async close() {
      socket.close(CloseCode.exited);
      await closed;
    },
  };
}

async function openImage(path: string): Promise<OpenTransport> {
  const room = FEATURES.openRoom(MAIN_ROOM, {
    storage: await mountImage(path),
    pacer: new Pacer(DENO_CLOCK, LIMITS),
  });
  const key = room.settings.keys.operator;
  return { ...localTransport(room, key), credentials: { key }, close: () => room.close() };
}
