// Timelines for the page, which steps through them by itself.

import { Hono } from "hono";
import { inTurns } from "../../core/base/work.ts";
import { SystemError } from "../../core/fs/errors.ts";
import { takeTurn } from "../pacing/pacer.ts";
import { attachment } from "./attachment.ts";
import type { Authenticator } from "./authenticator.ts";
import { callerOf } from "./caller.ts";

export function timelineRoutes(authenticator: Authenticator): Hono {
  return new Hono()
    .get("/history", async (c) => {
      const { room, role, account, session } = await callerOf(c, authenticator);
      const [pace, memory] = [account.newTask(), account.memory.reserve()];
      await takeTurn(pace);
      room.requireOpen();
      const { history, kernel, machine: { store } } = room;
      const after = c.req.query("id") === history.view.id ? Number(c.req.query("after")) : undefined;
      // A key tells nothing of when its holder came, so it gives the present, and what was presented.
      const sight = history.sightFrom(role === "operator" ? 0 : session?.arrival ?? history.last);
      memory.resize(kernel.image.length + history.size);
      try {
        const packing = history.packed({ title: room.name, role }, { after, sight });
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
      const { session, account } = await callerOf(c, authenticator);
      const bytes = session?.terminal.offered;
      if (bytes) return attachment(c, { name: "timeline", bytes, account });
      throw new SystemError("ENOENT", "this thread has no run to step through; run the command again");
    });
}
