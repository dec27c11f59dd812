// Starts and stops a server: the rooms, the Hono app and the sockets, on Node's HTTP server.

import { dirname } from "node:path";
import { SystemError } from "../core/fs/errors.ts";
import { Pacer } from "../core/room/pacing/pacer.ts";
import { type Links, linksOf, MAIN_ROOM } from "../core/room/site.ts";
import { DENO_CLOCK } from "./clock.ts";
import { type Config, isLoopback, LIMITS, type ServerLimits } from "./config.ts";
import { createApp } from "./http/app.ts";
import { Authenticator } from "./http/authenticator.ts";
import { ConnectionTable } from "./http/connection_table.ts";
import { Listener } from "./http/listener.ts";
import { Rooms } from "./rooms/rooms.ts";
import { Descriptors } from "./storage/descriptors.ts";
import { realPath } from "./storage/paths.ts";
import { patient } from "./storage/patient_files.ts";
import { makeFolder } from "./storage/safe_writes.ts";

export type ServerOptions = Partial<Omit<Config, "limits" | "needsJoinKey">> & {
  limits?: Partial<ServerLimits>;
};

export interface Server {
  port: number;
  links: Required<Links>;
  rooms: Rooms;
  pacer: Pacer;
  /** Closes the sockets and writes the disks. Returns whether all of them could be written. */
  stop(): Promise<boolean>;
}

export const DEFAULTS = { port: 8430, host: "127.0.0.1", disk: "data/DISK" } as const;

/** A guesser is hardly slowed, since a right key from the same address must get in at once. */
const SHORTEST_OPERATOR_KEY = 16;

export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const config = await configure(options);
  const descriptors = new Descriptors();
  const { limits } = config;
  const pacer = new Pacer(DENO_CLOCK, limits);
  const rooms = new Rooms(config, { descriptors, pacer });
  const authenticator = new Authenticator(rooms, limits);
  const connections = new ConnectionTable({ authenticator, pacer, limits });
  const app = createApp({ config, rooms, pacer, authenticator, connections });
  const listener = new Listener(app, { config, descriptors });

  let stopping: Promise<boolean> | undefined;
  const stop = () =>
    stopping ??= (async () => {
      listener.close();
      await connections.close();
      const isSaved = await rooms.close();
      listener.closeAllConnections();
      return isSaved;
    })();

  try {
    await prepareFolder(config);
    const keys = await rooms.start();
    const port = await listener.open();
    rooms.url = config.publicUrl?.href ?? `http://${hostForLinks(config.host)}:${port}/`;
    return { port, links: linksOf(rooms, { name: MAIN_ROOM, keys }), rooms, pacer, stop };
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
  const othersCanConnect = !isLoopback(host) || options.publicUrl !== undefined;
  if (othersCanConnect && (fixedKeys.operator?.length ?? Infinity) < SHORTEST_OPERATOR_KEY) {
    throw new SystemError(
      "EINVAL",
      `THREADOS_OPERATOR_KEY is short enough to guess: when others can connect, it needs at least ` +
        `${SHORTEST_OPERATOR_KEY} random characters; unset it to get a key from the server`,
    );
  }
  return {
    ...options,
    ...{ port, host, shared, fixedKeys, disk: await realPath(disk) },
    needsJoinKey: fixedKeys.member !== undefined || othersCanConnect,
    limits: { ...LIMITS, ...options.limits },
  };
}

async function prepareFolder({ disk, shared, files }: Config): Promise<void> {
  await makeFolder(dirname(disk), patient(files));
  // A shared server opens no disk until it is asked, but should not start if it never could.
  if (shared) await Deno.remove(await Deno.makeTempFile({ dir: dirname(disk) }));
}

/** A server that listens everywhere is reached at the machine's own network address. */
function hostForLinks(host: string): string {
  if (host !== "0.0.0.0" && host !== "::") return host.includes(":") ? `[${host}]` : host;
  const isUsable = ({ family, address }: Deno.NetworkInterfaceInfo) =>
    family === "IPv4" && !isLoopback(address) && !address.startsWith("169.254.");
  return Deno.networkInterfaces().find(isUsable)?.address ?? DEFAULTS.host;
}
