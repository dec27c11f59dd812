// Files and disk images, up and down. Each request is a short-lived thread with its sender's rights.

import type { HttpBindings } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { finished } from "node:stream";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../core/disk/block_device.ts";
import { concat } from "../../core/disk/bytes.ts";
import { SystemError } from "../../core/fs/errors.ts";
import type { Mode } from "../../core/fs/file_table.ts";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { fileName } from "../../core/fs/names.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { readFile, type SysLib } from "../../core/kernel/syslib.ts";
import type { Reservation } from "../../core/shell/terminal.ts";
import { grouped, quote } from "../../core/text.ts";
import type { Config } from "../config.ts";
import type { Admission } from "../rooms/session.ts";
import type { Authenticator } from "./authenticator.ts";
import { accountOf, takeTurn } from "./pacing.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

interface Limit {
  most: number;
  /** What the body is. */
  of: string;
}

/** What a route gets for one request. */
interface Transfer {
  sys: SysLib;
  admission: Admission;
  /** The request's body. It returns in the sender's turn, with their rights checked again. */
  receive(limit: Limit): Promise<Uint8Array>;
  /** A response that holds a file. */
  send(name: string, bytes: Uint8Array): Response;
}

export function transferRoutes(authenticator: Authenticator, { blocks = DEFAULT_BLOCKS }: Config): Hono {
  /** Answers only once what `action` did or saw is durable. */
  const asThread =
    (action: (c: Context, transfer: Transfer) => Response | Promise<Response>) => async (c: Context) => {
      const { sys, room, admission, account } = await authenticator.check(visitorOf(c), (room, serverKey) => {
        room.requireOpen();
        const { role, admission, name = "http", account = accountOf(c) } = room.access.identifyBearer(
          bearerOf(c),
          serverKey,
        );
        return { sys: room.kernel.spawn({ role, name }), room, admission, account };
      });
      room.chargeTo(account, sys.tcb);
      const [pace, memory] = [account.newTask(), account.memory.reserve()];
      const whenDurable = room.machine.rollback.watch(sys.tcb);

      async function receive(limit: Limit): Promise<Uint8Array> {
        const bytes = await readBody(c, { ...limit, memory });
        // A body may take any time to arrive, so the sender's key or token must still be good once it has.
        await authenticator.check(
          visitorOf(c),
          (room, serverKey) => room.access.identifyBearer(bearerOf(c), serverKey),
        );
        await takeTurn(pace);
        return bytes;
      }

      function send(name: string, bytes: Uint8Array): Response {
        // The response stays in memory until the client has read it, which it may never do.
        const unread = account.memory.reserve();
        unread.resize(bytes.length);
        finished((c.env as HttpBindings).outgoing, () => unread.resize(0));
        return attachment(c, { name, bytes });
      }

      try {
        await takeTurn(pace);
        const response = await action(c, { sys, admission, receive, send });
        const failure = await new Promise<string | undefined>(whenDurable);
        if (failure) throw new SystemError("EIO", failure);
        return response;
      } finally {
        memory.resize(0);
        room.kernel.threads.end(sys.tcb);
      }
    };

  return new Hono()
    .get(
      "/file",
      asThread(async (c, { sys, send }) => {
        const name = fileName(c.req.query("name") ?? "");
        requireFree(sys, { name, mode: "r" });
        return send(name, await readFile(sys, name));
      }),
    )
    .put(
      "/file",
      asThread(async (c, { sys, receive }) => {
        const name = fileName(c.req.query("name") ?? "");
        sys.kernel.requireWriter(sys.tcb);
        const bytes = await receive({ most: MAX_FILE_SIZE, of: "a file" });
        if (c.req.query("replace") !== "1" && sys.kernel.fs.find(name)) {
          throw new SystemError("EEXIST", `there is already a file ${quote(name)}`);
        }
        requireFree(sys, { name, mode: "w" });
        return c.json({ name, size: sys.must(await sys.put(name, bytes)) });
      }),
    )
    .get(
      "/disk",
      asThread((_, { sys: { kernel, tcb }, send }) => {
        tcb.requireAlive();
        kernel.requireOperator(tcb, "download the disk");
        return send("DISK", kernel.image.slice());
      }),
    )
    .put(
      "/disk",
      asThread(async (c, { sys, admission, receive }) => {
        sys.kernel.requireDiskWriter(sys.tcb, "replace the disk");
        // Anyone can be the operator of a new room, and a large damaged disk is slow to check.
        const most = admission === "server key"
          ? MAX_IMAGE_SIZE
          : Math.max(blocks, DEFAULT_BLOCKS) * BLOCK_SIZE;
        sys.must(sys.load(await receive({ most, of: "a disk image here" })));
        return c.json({ verdict: sys.kernel.report.verdict });
      }),
    );
}

/** A transfer does not queue under exclusive sharing, since nobody could see it wait or cancel it. */
function requireFree({ kernel, tcb }: SysLib, request: { name: string; mode: Mode }): void {
  if (!kernel.openQueue.mustWait({ thread: tcb, ...request })) return;
  throw new SystemError(
    "EBUSY",
    `${quote(request.name)} is open, and sharing is exclusive; lsof says who has it`,
  );
}

async function readBody(
  c: Context,
  { most, of, memory }: Limit & { memory: Reservation },
): Promise<Uint8Array> {
  const requireFit = (size: number) => {
    if (size > most) {
      throw new SystemError("EFBIG", `that is too large: the limit for ${of} is ${grouped(most)} bytes`);
    }
  };
  requireFit(Number(c.req.header("content-length") ?? 0));
  const chunks = [];
  let size = 0;
  try {
    for await (const chunk of c.req.raw.body ?? []) {
      size += chunk.length;
      requireFit(size);
      memory.resize(size);
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof SystemError ? error : new SystemError("EINTR", "the upload was cut off");
  }
  return concat(chunks);
}

function attachment(c: Context, { name, bytes }: { name: string; bytes: Uint8Array }): Response {
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16)}`,
  );
  return c.body(bytes as Uint8Array<ArrayBuffer>, 200, {
    "Content-Type": "application/octet-stream",
    "Content-Disposition": `attachment; filename*=UTF-8''${encoded}`,
    "Cache-Control": "no-store",
  });
}
