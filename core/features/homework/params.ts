// What the `lab` commands have in common.

import { PARTICIPANT } from "../../room/room.ts";
import { UsageError } from "../../shell/errors.ts";
import type { Invocation } from "../../shell/invocation.ts";
import { one, type Param } from "../../shell/params.ts";
import { plainWord } from "../../text/lookalikes.ts";
import { quote } from "../../text/mod.ts";
import { paragraph } from "../../text/wrap.ts";
import { zoneOr } from "./deadline.ts";
import { HOMEWORK, type Homework } from "./homework.ts";
import { LAB_NAME } from "./records.ts";

export const name: Param<string> = one("NAME", (text) => {
  const name = plainWord(text).toLowerCase();
  if (LAB_NAME.test(name)) return name;
  throw new UsageError(
    `${quote(text)} is no name for a lab: it has up to 32 letters, digits, hyphens and underscores`,
  );
});

/** A name, or anything by which the roster knows them. */
export const student: Param<string> = {
  label: "STUDENT",
  least: 1,
  most: Infinity,
  parse: (words) => words.join(" "),
};

export function homeworkOf(invocation: Invocation): Homework {
  const homework = invocation.service(PARTICIPANT).room.services.find(HOMEWORK);
  if (homework) return homework;
  throw new UsageError("homework needs a server, which keeps the records");
}

export function homeworkForOperator(invocation: Invocation, action: string): Homework {
  invocation.view.requireOperator(action);
  return homeworkOf(invocation);
}

export function zoneOf(invocation: Invocation): string {
  return zoneOr(invocation.service(PARTICIPANT).session.zone);
}

export function said(sentences: (string | false | undefined)[], { columns }: Invocation): string {
  return paragraph(sentences.filter(Boolean).join(" "), { columns });
}
