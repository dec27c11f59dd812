// `threados serve`

import { dirname, resolve } from "node:path";
import { DEFAULT_BLOCKS, MAX_BLOCKS } from "../../core/disk/block_device.ts";
import { MAX_INODES } from "../../core/fs/directory.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { blocksToFormat, DEFAULT_INODES } from "../../core/fs/format.ts";
import { showLinks } from "../../core/shell/commands/room.ts";
import { UsageError } from "../../core/shell/errors.ts";
import { quote } from "../../core/text/mod.ts";
import { isLoopback } from "../config.ts";
import { explain, isHostError, remedyFor } from "../failures.ts";
import { LIMITS } from "../limits.ts";
import { log, logBug } from "../log.ts";
import { DEFAULTS, type ServerOptions, startServer } from "../server.ts";
import { type Arguments, numberFlag, print, sharingFlag, type Subcommand } from "./subcommand.ts";

export const serve: Subcommand = {
  name: "serve",
  summary: "run the server, and print its links",
  operands: [],
  flags: {
    port: { value: "N", help: `default ${DEFAULTS.port}; 0 picks a free one` },
    host: { value: "ADDRESS", help: `default ${DEFAULTS.host}; 0.0.0.0 lets others in` },
    disk: { value: "FILE", help: `default ${DEFAULTS.disk}; all else that is stored goes beside it` },
    blocks: { value: "N", help: `the size of new disks; default ${DEFAULT_BLOCKS}` },
    inodes: {
      value: "N",
      help: `the inodes of new disks; default ${DEFAULT_INODES}, and the directory takes one`,
    },
    "public-url": { value: "URL", help: "the address that users see behind a proxy, sub-path included" },
    sharing: { value: "unix|exclusive", help: "exclusive: a file has many readers or one writer" },
    shared: { help: "other servers use the same folder, so lock each room only while it is in use" },
    "max-connections": { value: "N", help: `default ${LIMITS.connections}` },
    "max-rooms": { value: "N", help: `default ${LIMITS.rooms}` },
  },
  async run(args) {
    const options = optionsOf(args);
    const signalled = firstSignal();
    const server = await startServer(options).catch((error) => {
      if (!isHostError(error)) throw error;
      const remedy = remedyFor(error)
        ? "--disk says where the disk goes"
        : "choose a folder that can be written, with --disk";
      throw new SystemError(
        "EIO",
        `cannot use the folder ${dirname(options.disk)}: ${explain(error)}; ${remedy}`,
      );
    });
    outliveBugs();
    print(showLinks({ operator: server.links.operator, join: server.links.join }));
    if (isLoopback(options.host) && !options.publicUrl) {
      print("Only this machine can connect. To let others in, start with --host 0.0.0.0.\n");
    }
    log(`listening on ${options.host} port ${server.port}, with the disk ${options.disk}`);

    await signalled;
    const isSaved = await server.stop();
    log(isSaved ? "stopped; the disk is written" : "stopped, without writing every disk file");
    return isSaved ? 0 : 1;
  },
};

/** A bug in one request, room or timer must not take the server down for everyone. */
function outliveBugs(): void {
  addEventListener("unhandledrejection", (event) => {
    event.preventDefault();
    logBug(event.reason);
  });
  addEventListener("error", (event) => {
    event.preventDefault();
    logBug(event.error);
  });
}

/** The listeners stay, so a second signal does not cut the shutdown short. */
export function firstSignal(): Promise<void> {
  const signals = Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const;
  return new Promise((resolve) => signals.forEach((signal) => Deno.addSignalListener(signal, resolve)));
}

function optionsOf(args: Arguments): ServerOptions & { host: string; disk: string } {
  const { host = DEFAULTS.host, disk = DEFAULTS.disk, shared, "public-url": publicUrl } = args.flags;
  const [operator, member] = ["THREADOS_OPERATOR_KEY", "THREADOS_JOIN_KEY"].map((name) => Deno.env.get(name));
  const inodes = numberFlag(args, ["inodes", 1, MAX_INODES]);
  const leastBlocks = blocksToFormat(inodes ?? DEFAULT_INODES);
  return {
    host,
    port: numberFlag(args, ["port", 0, 65_535]),
    disk: resolve(disk),
    blocks: numberFlag(args, ["blocks", leastBlocks, MAX_BLOCKS]),
    inodes,
    publicUrl: publicUrl === undefined ? undefined : pageUrl(publicUrl),
    sharing: sharingFlag(args),
    shared: shared !== undefined,
    fixedKeys: { ...operator && { operator }, ...member && { member } },
    limits: {
      connections: numberFlag(args, ["max-connections", 1, 1_000_000]) ?? LIMITS.connections,
      rooms: numberFlag(args, ["max-rooms", 0, 1_000_000]) ?? LIMITS.rooms,
    },
  };
}

function pageUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol)) return new URL(url.origin + url.pathname.replace(/\/*$/, "/"));
  throw new UsageError(
    `--public-url is an address such as https://example.edu/threados/, not ${quote(text)}`,
  );
}
