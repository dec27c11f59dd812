// A real server in this process, on a free port and a new folder.

import { afterEach } from "#bdd";
import { join } from "node:path";
import { startServer as start } from "../../server/server.ts";
import { denoFiles } from "../../server/storage/host_files.ts";
import { recover } from "../../server/storage/recovery.ts";
import { Client } from "./client.ts";
import { namesOn } from "./kernel.ts";

/** Takes the server's own options, and `image` for a disk to begin with. */
export async function startServer({ image, ...options }: any = {}) {
  const dir = await Deno.makeTempDir({ prefix: "threados-" });
  const disk = join(dir, "DISK");
  if (image) await Deno.writeFile(disk, image);
  let server = await start({ port: 0, disk, ...options });
  const { port, links } = server;
  const url = `http://127.0.0.1:${port}/`;
  return {
    dir,
    disk,
    port,
    url,
    operatorLink: links.operator,
    joinLink: links.join,
    viewerLink: links.viewer,
    get rooms() {
      return server.rooms;
    },
    get pacer() {
      return server.pacer;
    },
    connect: (hello?) => Client.connect(url + new URL(links.join).hash, hello),
    operator: (hello?) => Client.connect(url + new URL(links.operator).hash, hello),
    /** Resolves once the server has checked the key of the request that `send` begins. */
    async hasAdmitted(send) {
      const { rooms } = server;
      const { mainKeys } = rooms;
      await new Promise<void>((resolve) => {
        rooms.mainKeys = () => mainKeys.call(rooms).finally(() => setTimeout(resolve));
        send();
      });
      rooms.mainKeys = mainKeys;
    },
    /** `meanwhile` runs while the server is down. */
    async restart(meanwhile?) {
      await server.stop();
      await meanwhile?.();
      server = await start({ disk, ...options, port });
    },
    async stop() {
      await server.stop();
      await Deno.remove(dir, { recursive: true }).catch(() => {});
    },
  };
}

/** The files that the next start would find if the server were killed now. */
export async function namesAfterCrash(disk) {
  return namesOn((await recover(disk, denoFiles)).image);
}

/** Call it in a `describe`. What `start` makes there is stopped after each test. */
export function stoppedAfterEach(start: (...args) => any = startServer) {
  const running = [];
  afterEach(async () => {
    for (const server of running.splice(0)) await server.stop();
  });
  return async (...args) => {
    const server = await start(...args);
    running.push(server);
    return server;
  };
}
