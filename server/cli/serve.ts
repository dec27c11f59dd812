// `threados serve`

import { dirname, resolve } from "node:path";
import { DEFAULT_BLOCKS, MAX_BLOCKS } from "../../core/disk/block_device.ts";
import { MAX_INODES } from "../../core/fs/directory.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { blocksToFormat, DEFAULT_INODES } from "../../core/fs/format.ts";
import { type Sharing, SHARINGS } from "../../core/kernel/rules.ts";
import { showLinks } from "../../core/room/commands.ts";
import { log, logBug } from "../../core/room/log.ts";
import { type Subcommand, subcommand } from "../../core/shell/command.ts";
import { UsageError } from "../../core/shell/errors.ts";
import {
  choice,
  flag,
  numberIn,
  numberOption,
  one,
  option,
  type Param,
  wordOption,
} from "../../core/shell/params.ts";
import { quote } from "../../core/text/mod.ts";
import { isLoopback, LIMITS } from "../config.ts";
import { explain, isHostError, remedyFor } from "../failures.ts";
import { DEFAULTS, startServer } from "../server.ts";
import { print } from "./print.ts";

export const sharing: Param<Sharing | undefined> = option("--sharing", {
  ...choice(SHARINGS),
  help: "exclusive: a file has many readers or one writer",
});

export const serve: Subcommand = subcommand({
  name: "serve",
  summary: "run the server, and print its links",
  params: {
    port: numberOption("--port", [0, 65_535], `default ${DEFAULTS.port}; 0 picks a free one`),
    host: wordOption("--host", "ADDRESS", `default ${DEFAULTS.host}; 0.0.0.0 lets others in`),
    disk: wordOption("--disk", "FILE", `default ${DEFAULTS.disk}; all else that is stored goes beside it`),
    blocks: wordOption("--blocks", "N", `the size of new disks; default ${DEFAULT_BLOCKS}`),
    inodes: numberOption(
      "--inodes",
      [1, MAX_INODES],
      `the inodes of new disks; default ${DEFAULT_INODES}, and the directory takes one`,
    ),
    publicUrl: option("--public-url", {
      ...one("URL", pageUrl),
      help: "the address that users see behind a proxy, sub-path included",
    }),
    sharing,
    shared: flag("--shared", "other servers use the same folder, so lock each room only while it is in use"),
    connections: numberOption("--max-connections", [1, 1_000_000], `default ${LIMITS.connections}`),
    rooms: numberOption("--max-rooms", [0, 1_000_000], `default ${LIMITS.rooms}`),
  },
  async run({ connections = LIMITS.connections, rooms = LIMITS.rooms, host = DEFAULTS.host, ...given }) {
    const disk = resolve(given.disk ?? DEFAULTS.disk);
    const leastBlocks = blocksToFormat(given.inodes ?? DEFAULT_INODES);
    const blocks = given.blocks === undefined
      ? undefined
      : numberIn("--blocks", given.blocks, [leastBlocks, MAX_BLOCKS]);
    const [operator, member] = ["THREADOS_OPERATOR_KEY", "THREADOS_JOIN_KEY"].map((name) =>
      Deno.env.get(name)
    );
    const fixedKeys = { ...operator && { operator }, ...member && { member } };
    const options = { ...given, host, disk, blocks, fixedKeys, limits: { connections, rooms } };
    const signalled = firstSignal();
    const server = await startServer(options).catch((error) => {
      if (!isHostError(error)) throw error;
      const remedy = remedyFor(error)
        ? "--disk says where the disk goes"
        : "choose a folder that can be written, with --disk";
      throw new SystemError(
        "EIO",
        `cannot use the folder ${dirname(disk)}: ${explain(error)}; ${remedy}`,
      );
    });
    outliveBugs();
    print(showLinks({ operator: server.links.operator, join: server.links.join }));
    if (isLoopback(host) && !given.publicUrl) {
      print("Only this machine can connect. To let others in, start with --host 0.0.0.0.\n");
    }
    log(`listening on ${host} port ${server.port}, with the disk ${disk}`);

    await signalled;
    const isSaved = await server.stop();
    log(isSaved ? "stopped; the disk is written" : "stopped, without writing every disk file");
    return isSaved ? 0 : 1;
  },
});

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

function pageUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol)) return new URL(url.origin + url.pathname.replace(/\/*$/, "/"));
  throw new UsageError(
    `--public-url is an address such as https://example.edu/threados/, not ${quote(text)}`,
  );
}
