// Homework over HTTP: what a student's page asks with the key of its link, and the operator's report.

import * as z from "zod/mini";
import { SystemError } from "../../fs/errors.ts";
import { parseJson } from "../../protocol/checks.ts";
import type { Answer, Exchange, Route } from "../../room/routes/exchange.ts";
import { UsageError } from "../../shell/errors.ts";
import { utf8 } from "../../text/mod.ts";
import { packTimeline } from "../../timeline/timeline.ts";
import { SHEETS } from "./frames.ts";
import { HOMEWORK, type Homework } from "./homework.ts";
import { hostForRequest } from "./hosts.ts";
import { studentName } from "./names.ts";
import { answersOf, reportOn } from "./report.ts";
import { sheetOf } from "./sheets.ts";
import { Sitting } from "./sitting.ts";
import { holderOf, rollOf, studentWith } from "./students.ts";

/** It becomes a file's name. */
const STUDENT_ID = /^[\da-f]{32}$/;

const Newcomer = z.object({ name: z.string(), ticket: z.string().check(z.minLength(32)) });

export const HOMEWORK_ROUTES: Route[] = [
  { method: "PUT", path: "homework/name", hasOwnKeys: true, answer: signUp },
  forStudent("GET", "question", async (sitting) => ({ json: await sitting.next() })),
  forStudent("GET", "answer", async (sitting, attempt) => ({ json: await sitting.review(attempt) })),
  // It has no body, which could come long after the request has met the deadline.
  forStudent("PUT", "answer", async (sitting, attempt, { request: { query, arrival } }) => ({
    json: await sitting.answer(attempt, { typed: query.text ?? "", at: arrival }),
  })),
  forStudent("GET", "picture", async (sitting, attempt) => ({
    name: "picture",
    bytes: packTimeline(await sitting.picture(attempt)),
  })),
  { method: "GET", path: "report", answer: giveReport },
];

function homeworkIn({ sender: { room } }: Exchange): Homework {
  return room.services.find(HOMEWORK)!;
}

function forStudent(
  method: Route["method"],
  path: string,
  answer: (sitting: Sitting, attempt: number, exchange: Exchange) => Promise<Answer>,
): Route {
  return {
    method,
    path: `homework/${path}`,
    hasOwnKeys: true,
    async answer(exchange) {
      const [homework, host] = [homeworkIn(exchange), hostForRequest(exchange)];
      const { lab, student } = await holderOf(exchange.request.key ?? "", homework.labs);
      if (!student) return { json: { needsName: lab.name } };
      const attempt = Number(exchange.request.query.attempt);
      return await answer(new Sitting(homework, lab, student, host), attempt, exchange)
        .finally(host.releaseMemory);
    },
  };
}

async function signUp(exchange: Exchange): Promise<Answer> {
  const body = await exchange.receive({ most: 2000, of: "a name" });
  await exchange.takeTurnToWrite();
  const homework = homeworkIn(exchange);
  const { lab, student } = await holderOf(exchange.request.key ?? "", homework.labs);
  const { data } = Newcomer.safeParse(parseJson(new TextDecoder().decode(body)));
  if (student || !data) throw new SystemError("EINVAL", "this needs the class's link, a name and a ticket");
  const name = await Promise.try(studentName, data.name).catch((error) => {
    throw error instanceof UsageError ? new SystemError("EINVAL", error.message) : error;
  });
  return { json: { key: await homework.signUp(lab, name, data.ticket) } };
}

async function giveReport(exchange: Exchange): Promise<Answer> {
  exchange.requireOperator("have the report");
  const homework = homeworkIn(exchange);
  const { lab: name, format = "csv", student: id } = exchange.request.query;
  if (name === undefined) return { json: await homework.labs.names() };
  const sheet = SHEETS.find((each) => each === format);
  if (!sheet && format !== "json") {
    throw new SystemError("EINVAL", `the format is ${SHEETS.join(", ")} or json`);
  }
  const lab = await homework.labs.lab(name.toLowerCase());
  if (id !== undefined) {
    const student = STUDENT_ID.test(id) && await studentWith(id, lab, homework.labs);
    if (student) return { json: answersOf(student, lab) };
    throw new SystemError("ENOENT", "there is no such student");
  }
  const roll = await rollOf(lab, homework.labs);
  const text = sheet ? sheetOf(sheet, { homework, lab, roll }) : JSON.stringify(reportOn(lab, roll));
  return { name: `${lab.name}.${sheet ? "csv" : "json"}`, bytes: utf8(text) };
}
