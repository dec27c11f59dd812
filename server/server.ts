// Starts and stops a server: the rooms, the Hono app and the sockets, on Node's HTTP server.

import { createAdaptorServer } from "@hono/node-server";
import type { Server as HttpServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname } from "node:path";
import { SystemError } from "../core/fs/errors.ts";
import type { Links } from "../core/shell/host.ts";
import { type Config, isLoopback } from "./config.ts";
import { createApp } from "./http/app.ts";
import { Gate } from "./http/gate.ts";
import { createSocketServer } from "./http/socket.ts";
import { LIMITS, type Limits } from "./limits.ts";
import { MAIN_ROOM } from "./room/site.ts";
import { Rooms } from "./rooms.ts";
import { makeFolder } from "./storage/host_files.ts";
import { realPath } from "./storage/machine.ts";

export type ServerOptions = Partial<Omit<Config, "limits" | "needsJoinKey">> & { limits?: Partial<Limits> };

export interface Server {
  port: number;
  links: Required<Links>;
  rooms: Rooms;
  /** Closes the sockets and writes the disks. Returns whether all of them could be written. */
  stop(): Promise<boolean>;
}

export const DEFAULTS = { port: 8430, host: "127.0.0.1", disk: "data/DISK" } as const;

export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const config = await configure(options);
  const rooms = new Rooms(config);
  const gate = new Gate(rooms, config.limits);
  const http = createAdaptorServer({
    fetch: createApp({ config, rooms, gate }).fetch,
    websocket: { server: createSocketServer() },
    overrideGlobalObjects: false,
  }) as HttpServer;

  // Beyond the sockets, which the gate counts, there is room for as many plain requests.
  http.maxConnections = 2 * config.limits.connections + 64;

  let stopping: Promise<boolean> | undefined;
  const stop = () =>
    stopping ??= (async () => {
      http.close();
      await gate.close();
      const isSaved = await rooms.close();
      http.closeAllConnections();
      return isSaved;
    })();

  try {
    await (config.shared ? requireWritable(dirname(config.disk)) : rooms.use(MAIN_ROOM));
    const keys = await rooms.mainKeys();
    const port = await listen(http, config);
    rooms.url = config.publicUrl?.href ?? `http://${hostForLinks(config.host)}:${port}/`;
    return { port, links: rooms.linksOf(MAIN_ROOM, keys), rooms, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function configure(options: ServerOptions): Promise<Config> {
  const { port = DEFAULTS.port, host = DEFAULTS.host, disk = DEFAULTS.disk, shared = false, fixedKeys = {} } =
    options;
  if (fixedKeys.member !== undefined && fixedKeys.member === fixedKeys.operator) {
    throw new SystemError("EINVAL", "THREADOS_JOIN_KEY and THREADOS_OPERATOR_KEY must differ");
  }
  return {
    ...options,
    ...{ port, host, shared, fixedKeys, disk: await realPath(disk) },
    needsJoinKey: fixedKeys.member !== undefined || !isLoopback(host) || options.publicUrl !== undefined,
    limits: { ...LIMITS, ...options.limits },
  };
}

/** A shared server opens no disk until it is asked, but should not start if it never could. */
async function requireWritable(folder: string): Promise<void> {
  await makeFolder(folder);
  await Deno.remove(await Deno.makeTempFile({ dir: folder }));
}

function listen(http: HttpServer, { port, host, limits }: Config): Promise<number> {
  return new Promise((resolve, reject) => {
    http.once("error", (error: Error & { code?: string }) => {
      const cause = error.code === "EADDRINUSE"
        ? "the port is in use; choose another with --port"
        : error.message;
      reject(new SystemError("EBUSY", `cannot listen on ${host} port ${port}: ${cause}`));
    });
    // A whole class may connect in the same second.
    http.listen(
      { port, host, backlog: limits.connections },
      () => resolve((http.address() as AddressInfo).port),
    );
  });
}

/** A server that listens everywhere is reached at the machine's own network address. */
function hostForLinks(host: string): string {
  if (host !== "0.0.0.0" && host !== "::") return host.includes(":") ? `[${host}]` : host;
  const isUsable = ({ family, address }: Deno.NetworkInterfaceInfo) =>
    family === "IPv4" && !isLoopback(address) && !address.startsWith("169.254.");
  return Deno.networkInterfaces().find(isUsable)?.address ?? DEFAULTS.host;
}
