// For a class: the report on its homework, and a presented timeline that is not the room's own, which the
// lecturer's page hands in.

import { Hono } from "hono";
import { SystemError } from "../../core/fs/errors.ts";
import { utf8 } from "../../core/text/mod.ts";
import { readReport, sheetOf } from "../classroom/sheet.ts";
import { attachment } from "./attachment.ts";
import type { Authenticator } from "./authenticator.ts";
import { receiveBody } from "./body.ts";
import { callerOf } from "./caller.ts";

const MAX_PRESENTED_BYTES = 4 * 1024 * 1024;

export function classRoutes(authenticator: Authenticator): Hono {
  return new Hono()
    .get("/report", async (c) => {
      const caller = await callerOf(c, authenticator);
      caller.room.kernel.requireOperator(caller, "have the report");
      const { lab = "", format = "csv" } = c.req.query();
      if (format !== "csv" && format !== "json") throw new SystemError("EINVAL", "the format is csv or json");
      const report = await readReport(caller.room.labs!, lab.toLowerCase());
      const bytes = utf8(format === "csv" ? sheetOf(report) : JSON.stringify(report));
      return attachment(c, { name: `${report.name}.${format}`, bytes, account: caller.account });
    })
    .put("/presented", async (c) => {
      const caller = await callerOf(c, authenticator);
      caller.room.kernel.requireOperator(caller, "present");
      const body = caller.account.memory.reserve();
      const packed = await receiveBody(c, { most: MAX_PRESENTED_BYTES, of: "presented steps", memory: body })
        .finally(() => body.resize(0));
      const { room, account } = await callerOf(c, authenticator); // the links may have been renewed meanwhile
      const { presentation } = room.classroom;
      if (!presentation) throw new SystemError("EINVAL", "nobody is presenting; type present first");
      return c.json({ name: presentation.keepTimeline(packed, account.memory.reserve()) });
    })
    .get("/presented", async (c) => {
      const { room, account } = await callerOf(c, authenticator);
      const bytes = room.classroom.presentation?.timelineNamed(c.req.query("name"));
      if (bytes) return attachment(c, { name: "timeline", bytes, account });
      throw new SystemError("ENOENT", "the lecturer no longer presents those steps");
    });
}
