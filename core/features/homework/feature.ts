// Homework that checks itself.

import { SystemError } from "../../fs/errors.ts";
import type { Feature } from "../../room/feature.ts";
import type { Answer, Exchange } from "../../room/routes/exchange.ts";
import { utf8 } from "../../text/mod.ts";
import { homeworkCommands } from "./commands.ts";
import { LABS } from "./homework.ts";
import { LabFolder } from "./lab_folder.ts";
import { QUESTIONS } from "./questions.ts";
import { readReport, sheetOf } from "./report.ts";

export const homework: Feature = {
  commands: (services) => ({ Class: homeworkCommands(services.find(QUESTIONS)?.topics ?? []) }),
  open(room) {
    if (!room.server) return;
    const labs = new LabFolder(room.storage.folder("labs"));
    room.services.provide(LABS, labs);
    room.closers.push(() => labs.close());
  },
  routes: [{ method: "GET", path: "report", answer: giveReport }],
};

async function giveReport(exchange: Exchange): Promise<Answer> {
  exchange.requireOperator("have the report");
  const { lab = "", format = "csv" } = exchange.request.query;
  if (format !== "csv" && format !== "json") throw new SystemError("EINVAL", "the format is csv or json");
  const report = await readReport(exchange.sender.room.services.find(LABS)!, lab.toLowerCase());
  return {
    name: `${report.name}.${format}`,
    bytes: utf8(format === "csv" ? sheetOf(report) : JSON.stringify(report)),
  };
}
