// Files and disk images, up and down.

import { type Context, Hono } from "hono";
import { inTurns } from "../../core/base/work.ts";
import { BLOCK_SIZE, DEFAULT_BLOCKS } from "../../core/disk/block_device.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { MAX_FILE_SIZE } from "../../core/fs/inode.ts";
import { fileName } from "../../core/fs/names.ts";
import { examining, MAX_IMAGE_SIZE } from "../../core/fsck/mod.ts";
import { quote } from "../../core/text/mod.ts";
import type { Config } from "../config.ts";
import type { Account } from "../pacing/pacer.ts";
import { Serial } from "../storage/serial.ts";
import type { Authenticator } from "./authenticator.ts";
import { entityTag, requireExpected } from "./preconditions.ts";
import { Transfer } from "./transfer.ts";

/** About the most that fsck's notes on a small image take. */
const BYTES_OF_CHECK = 8 * 1024 * 1024;

/** A user's images are checked one after the other, so that only one check holds memory. */
const checks = new WeakMap<Account, Serial>();

export function transferRoutes(authenticator: Authenticator, { blocks = DEFAULT_BLOCKS }: Config): Hono {
  const run = (c: Context, action: (transfer: Transfer) => Response | Promise<Response>) =>
    Transfer.run(c, { authenticator, action });

  return new Hono()
    .get("/file", (c) =>
      run(c, (transfer) => {
        const { room: { kernel }, role } = transfer.caller;
        const name = fileName(c.req.query("name") ?? "");
        // A new file is nothing wrong to an editor, but a browser logs each 404 as an error.
        if (c.req.query("optional") === "1" && !kernel.fs.find(name)) {
          return c.body(null, 204, { "Cache-Control": "no-store" });
        }
        const inode = kernel.fs.lookUp(name);
        const hasWriter = [...kernel.fs.fileTable.entriesOn(inode)].some(({ mode }) => mode !== "r");
        if (hasWriter && kernel.sharing === "exclusive" && role !== "viewer") throw busy(name);
        const bytes = kernel.fs.readAll(inode);
        c.header("ETag", entityTag(bytes));
        return transfer.attachment(name, bytes);
      }))
    .put("/file", (c) =>
      run(c, async (transfer) => {
        const name = fileName(c.req.query("name") ?? "");
        transfer.caller.room.kernel.requireWriter(transfer.caller);
        const bytes = await transfer.receive({ most: MAX_FILE_SIZE, of: "a file" });
        await transfer.takeTurnToWrite();
        // Nothing may wait between here and the end of `put`, or another write could come after the checks.
        const { room, room: { kernel: { fs, openQueue } } } = transfer.caller;
        requireExpected(c.req, { fs, name });
        const mayReplace = c.req.query("replace") === "1" || c.req.header("if-match") !== undefined;
        if (!mayReplace && fs.find(name)) {
          throw new SystemError("EEXIST", `there is already a file ${quote(name)}`);
        }
        const sys = transfer.enterKernel();
        if (openQueue.mustWait({ thread: sys.tcb, name, mode: "w" })) throw busy(name);
        const size = sys.must(await room.behindTerminal(() => sys.put(name, bytes)));
        return c.json({ name, size }, 200, { ETag: entityTag(bytes) });
      }))
    .get("/disk", (c) =>
      run(c, (transfer) => {
        const { kernel } = transfer.caller.room;
        kernel.requireOperator(transfer.caller, "download the disk");
        return transfer.attachment("DISK", kernel.image.slice());
      }))
    .put("/disk", (c) =>
      run(c, async (transfer) => {
        const { room, admission, account } = transfer.caller;
        room.kernel.requireDiskWriter(transfer.caller, "replace the disk");
        // Anyone can be the operator of a new room, and a large disk takes much memory.
        const most = admission === "server key"
          ? MAX_IMAGE_SIZE
          : Math.max(blocks, DEFAULT_BLOCKS) * BLOCK_SIZE;
        const image = await transfer.receive({ most, of: "a disk image here" });
        if (!checks.has(account)) checks.set(account, new Serial());
        return c.json({ verdict: await checks.get(account)!.run(() => load(transfer, image)) });
      }));
}

/** Checks the image in turns, loads it, and returns fsck's verdict. */
async function load(transfer: Transfer, image: Uint8Array): Promise<string> {
  const memory = transfer.caller.account.memory.reserve();
  memory.resize(BYTES_OF_CHECK + image.length);
  try {
    await transfer.takeTurn();
    const examination = await inTurns(examining(image), () => transfer.takeTurn());
    await transfer.takeTurnToWrite();
    const sys = transfer.enterKernel();
    sys.must(transfer.caller.room.behindTerminal(() => sys.load(image, { examination })));
    return examination.report.verdict;
  } finally {
    memory.resize(0);
  }
}

/** A transfer does not queue under exclusive sharing, since nobody could see it wait or cancel it. */
function busy(name: string): SystemError {
  return new SystemError("EBUSY", `${quote(name)} is open, and sharing is exclusive; lsof says who has it`);
}
