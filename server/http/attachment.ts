// A response that a browser saves as a file, and that counts against its receiver's memory.

import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import type { Account } from "../pacing/pacer.ts";

export function attachment(
  c: Context,
  { name, bytes, account }: { name: string; bytes: Uint8Array; account: Account },
): Response {
  // It stays in memory until the client has read it, which the client may never do.
  const unread = account.memory.reserve();
  unread.resize(bytes.length);
  whenGone(c.env, () => unread.resize(0));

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

/** Calls back when the response is sent or its socket is lost. One that waits behind another never finishes. */
export function whenGone({ incoming: { socket }, outgoing }: HttpBindings, callback: () => void): void {
  if (socket.destroyed) return callback();
  socket.setMaxListeners(0).once("close", callback);
  outgoing.once("finish", () => {
    socket.off("close", callback);
    callback();
  });
}
