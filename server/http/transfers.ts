// Files and disk images, up and down. Each request is a short-lived thread with its sender's rights.

import { type Context, Hono } from "hono";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../core/disk/block_device.ts";
import { concat } from "../../core/disk/bytes.ts";
import { SystemError } from "../../core/fs/errors.ts";
import type { Mode } from "../../core/fs/file_table.ts";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { fileName } from "../../core/fs/names.ts";
import { MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { readFile, type SysLib } from "../../core/kernel/syslib.ts";
import { grouped, quote } from "../../core/text.ts";
import type { Config } from "../config.ts";
import type { Admission } from "../room/session.ts";
import type { Gate } from "./gate.ts";
import { bearerOf, visitorOf } from "./visitor.ts";

interface Limit {
  most: number;
  /** What the body is. */
  of: string;
}

export function transferRoutes(gate: Gate, { blocks = DEFAULT_BLOCKS }: Config): Hono {
  /** Answers only once what `action` did or saw is durable. */
  async function asThread<T>(
    c: Context,
    action: (sys: SysLib, admission: Admission) => T | Promise<T>,
  ): Promise<T> {
    const { sys, room, admission } = await gate.enter(visitorOf(c), (room, serverKey) => {
      room.requireOpen();
      const { role, admission, name = "http" } = room.door.passFor(bearerOf(c), serverKey);
      return { sys: room.kernel.spawn({ role, name }), room, admission };
    });
    const whyUndone = room.rollback.watch(sys.tcb);
    try {
      const value = await action(sys, admission);
      await room.store.settled();
      if (whyUndone()) throw new SystemError("EIO", whyUndone()!);
      return value;
    } finally {
      sys.kernel.threads.end(sys.tcb);
    }
  }

  /** A body may take any time to arrive, so the sender's key or token must still be good once it has. */
  async function receive(c: Context, limit: Limit): Promise<Uint8Array> {
    const bytes = await readBody(c, limit);
    await gate.enter(visitorOf(c), (room, serverKey) => room.door.passFor(bearerOf(c), serverKey));
    return bytes;
  }

  return new Hono()
    .get("/file", (c) =>
      asThread(c, async (sys) => {
        const name = fileName(c.req.query("name") ?? "");
        requireFree(sys, { name, mode: "r" });
        return attachment(c, { name, bytes: await readFile(sys, name) });
      }))
    .put("/file", (c) =>
      asThread(c, async (sys) => {
        const name = fileName(c.req.query("name") ?? "");
        sys.kernel.requireWriter(sys.tcb);
        const bytes = await receive(c, { most: MAX_FILE_SIZE, of: "a file" });
        if (c.req.query("replace") !== "1" && sys.kernel.fs.find(name)) {
          throw new SystemError("EEXIST", `there is already a file ${quote(name)}`);
        }
        requireFree(sys, { name, mode: "w" });
        return c.json({ name, size: sys.must(await sys.put(name, bytes)) });
      }))
    .get("/disk", (c) =>
      asThread(c, ({ kernel, tcb }) => {
        kernel.requireOperator(tcb, "download the disk");
        return attachment(c, { name: "DISK", bytes: kernel.image.slice() });
      }))
    .put("/disk", (c) =>
      asThread(c, async (sys, admission) => {
        sys.kernel.requireDiskWriter(sys.tcb, "replace the disk");
        // Anyone can be the operator of a new room, and a large damaged disk is slow to check.
        const most = admission === "server key"
          ? MAX_IMAGE_SIZE
          : Math.max(blocks, DEFAULT_BLOCKS) * BLOCK_SIZE;
        sys.must(sys.load(await receive(c, { most, of: "a disk image here" })));
        return c.json({ verdict: sys.kernel.report.verdict });
      }));
}

/** A transfer does not queue under exclusive sharing, since nobody could see it wait or cancel it. */
function requireFree({ kernel, tcb }: SysLib, request: { name: string; mode: Mode }): void {
  if (!kernel.openQueue.mustWait({ thread: tcb, ...request })) return;
  throw new SystemError(
    "EBUSY",
    `${quote(request.name)} is open, and sharing is exclusive; lsof says who has it`,
  );
}

async function readBody(c: Context, { most, of }: Limit): Promise<Uint8Array> {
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
      requireFit(size += chunk.length);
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
