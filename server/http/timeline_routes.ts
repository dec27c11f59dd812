// Timelines for the page, which steps through them by itself. Unlike a transfer, fetching one starts no thread, so
// it leaves no step.

import { Hono } from "hono";
import { SystemError } from "../../core/fs/errors.ts";
import { inTurns } from "../../core/work.ts";
import { takeTurn } from "../pacing/pacer.ts";
import { attachment } from "./attachment.ts";
import type { Authenticator } from "./authenticator.ts";
import { callerOf } from "./caller.ts";
import { bearerOf } from "./visitor.ts";

export function timelineRoutes(authenticator: Authenticator): Hono {
  return new Hono()
    .get("/history", async (c) => {
      const { room, role, account } = await callerOf(c, authenticator);
      const [pace, memory] = [account.newTask(), account.memory.reserve()];
      await takeTurn(pace);
      room.requireOpen();
      const { history, kernel, machine: { store } } = room;
      const after = c.req.query("id") === history.view.id ? Number(c.req.query("after")) : undefined;
      memory.resize(kernel.image.length + history.size);
      try {
        const packing = history.packed({ title: room.name, role }, { after });
        // Nobody may see a change that a crash could undo.
        const failure = await new Promise<string | undefined>((resolve) => store.whenDurable(resolve));
        if (failure) throw new SystemError("EIO", failure);
        const bytes = await inTurns(packing, () => takeTurn(pace));
        memory.resize(0);
        return attachment(c, { name: "history", bytes, account });
      } finally {
        memory.resize(0);
      }
    })
    .get("/timeline", async (c) => {
      const { room, account } = await callerOf(c, authenticator);
      const bytes = room.access.sessionOfToken(bearerOf(c))?.terminal.offered;
      if (bytes) return attachment(c, { name: "timeline", bytes, account });
      throw new SystemError("ENOENT", "this thread has no run to step through; run the command again");
    });
}
