// The page's way to a room on a server: a socket for frames, and HTTP for routes. No other file uses the network.

import type { RouteOptions, Transport } from "../../core/protocol/transport.ts";
import type { PageSource } from "../page/workspace.ts";
import { ROOM_URL, SITE_URL } from "./address.ts";
import { granted } from "./routes.ts";
import { SocketTransport } from "./socket_transport.ts";

export const SERVER: PageSource = {
  playground: new URL("playground", SITE_URL).href,
  async player() {
    const path = document.querySelector<HTMLMetaElement>("meta[name=player]")!.content;
    const response = await request(path).catch(() => undefined);
    if (response?.ok) return await response.text();
    throw new Error("Cannot fetch the player from the server. Check the connection, and try again.");
  },
};

export function serverTransport(): Transport {
  const url = new URL("ws", ROOM_URL);
  url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
  const askIfReady = (signal: AbortSignal) => granted(request("ready", { signal }));
  return Object.assign(new SocketTransport(url, { askIfReady }), { request });
}

/** Asks one of the room's routes. */
export function request(path: string, options: RouteOptions = {}): Promise<Response> {
  const { body, method = body ? "PUT" : "GET", signal, onProgress } = options;
  const [url, headers] = [new URL(path, ROOM_URL), new Headers(options.headers)];
  if (body) headers.set("Content-Type", "application/octet-stream");
  if (!onProgress) return fetch(url, { method, headers, signal, body: body as BodyInit, cache: "no-store" });
  // `fetch` cannot say how far it has come.
  return new Promise<XMLHttpRequest>((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, url);
    for (const [name, value] of headers) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => total > 0 && onProgress(loaded / total);
    request.onload = () => resolve(request);
    request.onerror = request.onabort = reject;
    request.send(body as Uint8Array<ArrayBuffer>);
  }).then(({ responseText, status }) => new Response(responseText || null, { status }));
}
